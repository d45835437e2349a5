"""The linear algebra under the methods."""

from chemolib.linalg._rank import RankEstimate, estimate_rank

__all__ = ["RankEstimate", "estimate_rank"]
