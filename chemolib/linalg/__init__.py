"""The linear algebra under the methods."""

from chemolib.linalg._constrained import nnls, unimodal_fit
from chemolib.linalg._rank import RankEstimate, estimate_rank

__all__ = ["RankEstimate", "estimate_rank", "nnls", "unimodal_fit"]
