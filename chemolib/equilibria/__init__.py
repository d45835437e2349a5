"""Speciation in solution, and formation constants from spectrophotometric titrations."""

from chemolib.equilibria._fit import Titration, TitrationFit, fit_titrations
from chemolib.equilibria._model import Model
from chemolib.equilibria._speciate import Speciation, dilute, speciate

__all__ = [
    "Model",
    "Speciation",
    "Titration",
    "TitrationFit",
    "dilute",
    "fit_titrations",
    "speciate",
]
