"""Whole analyses, built from the methods of the other subpackages."""

from chemolib.analysis._choose_cutoff import CutoffChoice, choose_cutoff
from chemolib.analysis._cutoff import (
    CutoffScan,
    IntensityErrors,
    ReweightedResult,
    cutoff_weights,
    error_by_intensity,
    reweighted_parafac,
    scan_cutoffs,
)

__all__ = [
    "CutoffChoice",
    "CutoffScan",
    "IntensityErrors",
    "ReweightedResult",
    "choose_cutoff",
    "cutoff_weights",
    "error_by_intensity",
    "reweighted_parafac",
    "scan_cutoffs",
]
