"""Bring runs onto a common axis."""

from chemolib.alignment._window import WindowAlignment, align_window

__all__ = ["WindowAlignment", "align_window"]
