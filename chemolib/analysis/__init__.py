"""Whole analyses, built from the methods of the other subpackages."""

from chemolib.analysis._batch import quantify_many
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
from chemolib.analysis._table import csv_report

__all__ = [
    "CalibrationLine",
    "CutoffChoice",
    "CutoffScan",
    "IntensityErrors",
    "Peak",
    "QuantifyResult",
    "ReweightedResult",
    "choose_cutoff",
    "csv_report",
    "cutoff_weights",
    "error_by_intensity",
    "find_peaks",
    "quantify",
    "quantify_many",
    "reweighted_parafac",
    "scan_cutoffs",
]
