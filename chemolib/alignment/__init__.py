"""Bring runs onto a common axis."""

from chemolib.alignment._landscape import residual_variance
from chemolib.alignment._rac import rac, rac_series
from chemolib.alignment._rac_result import RacResult
from chemolib.alignment._window import WindowAlignment, align_window

__all__ = ["RacResult", "WindowAlignment", "align_window", "rac", "rac_series", "residual_variance"]
