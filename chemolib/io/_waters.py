"""Waters Empower ``.arw`` exports."""

from dataclasses import replace

from chemolib.io._common import Options
from chemolib.io._grid import Grid
from chemolib.io._table import read_table
from chemolib.run import Run


def find_header(lines: list[str]) -> int | None:
    """The index of Empower's "Wavelength" row, which a lone "Time" follows."""
    for i, (text, following) in enumerate(zip(lines[:200], lines[1:201], strict=False)):
        if text.lstrip('"').startswith("Wavelength") and following.strip('" \t,;') == "Time":
            return i
    return None


def read_empower(lines: list[str], header: int, options: Options) -> Run:
    # The fields above the table are free text, and may mention times or units of their own.
    return read_table(Grid(lines[header:], replace(options, rows="time"), first_line=header + 1))
