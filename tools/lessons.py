"""Find the lessons and read their sources."""

from pathlib import Path

import jupytext
from nbformat import NotebookNode

ROOT = Path(__file__).parents[1]


def sources(prefixes: list[str] | None = None) -> list[Path]:
    """The lessons' ``.py`` files, or those whose names start with one of ``prefixes``."""
    paths = sorted((ROOT / "notebooks").glob("[0-9][0-9]_*.py"))
    chosen = [path for path in paths if path.name.startswith(tuple(prefixes or [""]))]
    if not chosen:
        raise SystemExit(f"No lesson starts with {' or '.join(prefixes or [])}.")
    return chosen


def read(path: Path) -> NotebookNode:
    return jupytext.read(path)
