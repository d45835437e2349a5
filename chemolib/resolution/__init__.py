"""From measured runs to the profiles and spectra of their components."""

from chemolib.resolution._diagnostics import SplitHalfResult, core_consistency, split_half
from chemolib.resolution._parafac import ParafacResult, TrilinearModel, dtld, parafac
from chemolib.resolution._tmca import TmcaResult, tmca

__all__ = [
    "ParafacResult",
    "SplitHalfResult",
    "TmcaResult",
    "TrilinearModel",
    "core_consistency",
    "dtld",
    "parafac",
    "split_half",
    "tmca",
]
