"""Numbers as people write them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from chemolib.io._common import BadFile

MISSING = frozenset({"", "nan", "na", "n/a", "#n/a"})
_LOOSE = re.compile(r"[-+−]?(?:\d[\d.,'’\xa0\u202f]*(?<=[\d.])|[.,]\d+)(?:[eE][-+−]?\d+)?")
_STRICT = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_GROUPED = {
    decimal: re.compile(
        rf"[-+]?[1-9]\d{{0,2}}(?:[{marks}'’ \xa0\u202f]\d{{3}})+(?:[{decimal}]\d*)?"
    )
    for decimal, marks in ((".", ","), (",", "."))
}


def is_number(cell: str) -> bool:
    """Whether a cell is a number in any notation."""
    return bool(_LOOSE.fullmatch(cell) or _GROUPED[","].fullmatch(cell))


class Notation(NamedTuple):
    decimal: str = "."
    grouped: bool = False  # whether the other mark is known to separate thousands

    def parse_label(self, cell: str, line: int) -> float:
        """As ``parse``, but an axis may have points beside values with decimal commas."""
        pointed = "," not in cell and not (self.grouped and _GROUPED[","].fullmatch(cell))
        return (Notation() if pointed else self).parse(cell, line, 1)

    def parse(self, cell: str, line: int, column: int) -> float:
        """A cell's value; NaN if it is empty."""
        if cell.lower() in MISSING:
            return float("nan")
        if cell.isdecimal() and len(cell) < 300:
            return float(cell)
        text, other = cell.replace("−", "-"), "," if self.decimal == "." else "."
        if (self.grouped or other not in text) and _GROUPED[self.decimal].fullmatch(text):
            text = re.sub(rf"[^-+\d{self.decimal}]", "", text)
        if other not in text and _STRICT.fullmatch(text := text.replace(",", ".")):
            if abs(value := float(text)) < float("inf"):
                return value
        elif is_number(cell):
            raise BadFile(
                f"{cell!r} in column {column} does not fit the decimal mark {self.decimal!r} of "
                "this table. Use one mark throughout, or state it with decimal=.",
                line,
            )
        raise BadFile(f"column {column} holds the text {cell[:40]!r} among the numbers.", line)


def find_notation(cells: Iterable[tuple[int, str]], stated: str | None) -> Notation:
    """The decimal mark, from (line, cell) pairs. It is never guessed from ``1,234`` alone."""
    if stated:
        return Notation(stated, grouped=True)
    doubtful, comma = None, False
    for line, cell in cells:
        if "," not in cell or not is_number(cell):
            continue
        if "." in cell or cell.count(",") > 1:
            return Notation("," if cell.rfind(",") > cell.rfind(".") >= 0 else ".", grouped=True)
        if _GROUPED["."].fullmatch(cell.replace("−", "-")):
            doubtful = doubtful or (line, cell)
        else:
            comma = True
    if doubtful and not comma:
        raise BadFile(
            f"{doubtful[1]!r} is ambiguous: its comma may mark decimals or thousands. "
            "Pass decimal=',' for decimals, or decimal='.' for thousands.",
            doubtful[0],
        )
    return Notation("," if comma else ".")
