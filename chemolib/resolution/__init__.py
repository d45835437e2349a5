"""From measured runs to the profiles and spectra of their components."""

from chemolib.resolution._tmca import TmcaResult, tmca

__all__ = ["TmcaResult", "tmca"]
