"""From measured runs to the profiles and spectra of their components."""

from chemolib.resolution._parafac import ParafacResult, TrilinearModel, dtld, parafac
from chemolib.resolution._tmca import TmcaResult, tmca

__all__ = ["ParafacResult", "TmcaResult", "TrilinearModel", "dtld", "parafac", "tmca"]
