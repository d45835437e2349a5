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
from chemolib.analysis._peaks import Peak, find_peaks
from chemolib.analysis._quantify import quantify
from chemolib.analysis._quantify_result import CalibrationLine, QuantifyResult

__all__ = [
    "CalibrationLine",
    "CutoffChoice",
    "CutoffScan",
    "IntensityErrors",
    "Peak",
    "QuantifyResult",
    "ReweightedResult",
    "choose_cutoff",
    "cutoff_weights",
    "error_by_intensity",
    "find_peaks",
    "quantify",
    "reweighted_parafac",
    "scan_cutoffs",
]
