"""Excel ``.xlsx`` workbooks."""

import warnings
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from chemolib.io._common import BadFile, Options
from chemolib.io._grid import Grid
from chemolib.io._numbers import find_notation
from chemolib.io._table import read_table
from chemolib.run import Run

_Rows = list[tuple[Any, ...]]


def read_workbook(path: Path, archive: zipfile.ZipFile, options: Options) -> Run:
    for member in archive.infolist():
        # A cell takes some 25 bytes of XML. Every part but a sheet is loaded whole.
        streamed = member.filename.startswith("xl/worksheets/")
        if member.file_size > 1e6:
            options.check_size(member.file_size / 25 if streamed else member.file_size * 5)
    sheets = _load(path, options)
    tables = {name: rows for name, rows in sheets.items() if _holds_a_table(rows)} or sheets
    if len(tables) > 1 and any(map(_holds_a_table, tables.values())):
        raise BadFile(
            f"several sheets hold tables: {', '.join(map(repr, tables))}. Pick one with sheet=."
        )
    name, rows = max(tables.items(), key=lambda item: len(item[1]))
    try:
        return read_table(_grid(rows, options))
    except BadFile as error:
        raise BadFile(f"in sheet {name!r}, {error}", error.line) from None


def _load(path: Path, options: Options) -> dict[str, _Rows]:
    import openpyxl  # slow to import

    # An open file, because openpyxl would judge a path by its extension.
    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        if options.sheet is not None:
            if options.sheet not in sheets:
                raise BadFile(f"it has no sheet {options.sheet!r}, only {list(sheets)}.")
            sheets = {options.sheet: sheets[options.sheet]}
        return {name: _rows(sheet, options) for name, sheet in sheets.items()}


def _rows(sheet: Any, options: Options) -> _Rows:
    options.check_size(((sheet.max_row or 1) - 1) * ((sheet.max_column or 1) - 1))
    sheet.reset_dimensions()  # some programs declare too few, and the rest would be dropped
    rows, width = [], 1
    for row in sheet.iter_rows(values_only=True):
        rows.append(tuple(row))
        width = max(width, len(row))
        options.check_size((len(rows) - 1) * (width - 1))
    return rows


def _holds_a_table(rows: _Rows) -> bool:
    def numeric(cell: Any) -> bool:
        return cell is not None and str(cell).lstrip("-")[:1].isdigit()

    return sum(sum(map(numeric, row)) >= 3 for row in rows) >= 2


def _grid(rows: _Rows, options: Options) -> Grid:
    """The sheet as tabbed text. Numbers take the decimal mark of any that are stored as text."""
    texts = ((n, c.strip()) for n, row in enumerate(rows, 1) for c in row if isinstance(c, str))
    decimal = find_notation(texts, options.decimal).decimal

    def text(cell: Any) -> str:
        if isinstance(cell, float):
            return repr(cell).replace(".", decimal)
        return "" if cell is None else " ".join(str(cell).replace('"', "").split())

    width = max(map(len, rows), default=0)
    lines = ["\t".join(map(text, row)) + "\t" * (width - max(len(row), 1)) for row in rows]
    stated = options.decimal or ("," if decimal == "," else None)
    return Grid([*lines, ""], replace(options, delimiter="\t", decimal=stated))
