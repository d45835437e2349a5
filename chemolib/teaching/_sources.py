"""The publications that the course reproduces, and the kinds of reproduction."""

from chemolib._checks import check_choice
from chemolib._dataset import Dataset

SOURCES = {
    "faber1994": "Faber et al. (1994)",
    "reis2000": "Reis et al. (2000)",
    "andersson1999": "Andersson et al. (1999)",
    "comas2004": "Comas (2004)",
    "maeder2002": "Maeder et al. (2002)",
}
KINDS = ("same data", "same recipe", "twin", "demonstration", "recomputed", "schematic")


def kind_of(kind: str | Dataset) -> str:
    """A data set stands for "same data" if it is measured, and for "twin" if it is not."""
    if isinstance(kind, Dataset):
        return "same data" if kind.measured else "twin"
    check_choice(kind, "kind", KINDS)
    return kind


def cite(source: str, item: str) -> str:
    check_choice(source, "source", SOURCES)
    return f"{SOURCES[source]}, {item}"
