"""From one standard and one sample to the ratio of their concentrations."""

from chemolib.calibration._eigen import li_transform
from chemolib.calibration._gram import GramResult, gram
from chemolib.calibration._nbra import NbraResult, nbra
from chemolib.calibration._rafa import RafaResult, rafa
from chemolib.calibration._rbl import RblResult, rbl
from chemolib.calibration._scores import ScoreCalibration, calibrate_scores
from chemolib.calibration._validation import SubmatrixValidation, submatrix_validation

__all__ = [
    "GramResult",
    "NbraResult",
    "RafaResult",
    "RblResult",
    "ScoreCalibration",
    "SubmatrixValidation",
    "calibrate_scores",
    "gram",
    "li_transform",
    "nbra",
    "rafa",
    "rbl",
    "submatrix_validation",
]
