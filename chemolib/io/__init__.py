"""Reading instrument files and tables. See docs/formats.md."""

from chemolib.io._read import read

__all__ = ["read"]
