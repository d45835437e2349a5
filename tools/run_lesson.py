"""Work through a lesson as a thorough reader would: python -m tools.run_lesson 04 [FOLDER]

Runs every cell, moves every slider to both ends, answers every exercise wrongly and then with its
folded solution, and prints what it did as JSON. With a FOLDER, it saves every picture there.
"""

import contextlib
import io
import json
import re
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import IPython.display

from tools import lessons


class Reader:
    """Runs one lesson in this process, and collects what it displays."""

    def __init__(self, source: Path) -> None:
        self.cells = lessons.read(source).cells
        self.namespace: dict[str, Any] = {"__name__": "__main__"}
        self.shown: list[Any] = []
        self.pictures: list[bytes] = []
        self.redraw_seconds: list[float] = []
        self.reading_seconds = 0.0

    def display(self, *items: Any, **_: Any) -> None:
        self.shown.extend(items)

    def read(self) -> None:
        from chemolib.teaching import Explorer

        for number, cell in enumerate(self.cells):
            first, began = len(self.shown), time.perf_counter()
            if cell.cell_type == "code":
                exec(compile(cell.source, f"<cell {number}>", "exec"), self.namespace)
                self.reading_seconds += time.perf_counter() - began
            else:
                self.solve(cell.source)
            for item in self.shown[first:]:
                if isinstance(item, Explorer):
                    self.move_sliders(item)
                elif isinstance(item, dict) and "image/png" in item:
                    self.pictures.append(item["image/png"])

    def move_sliders(self, explorer: Any) -> None:
        self.pictures.append(bytes(explorer.picture.value))
        for name, control in explorer.sliders.items():
            start, ends = control.index, []
            for end in (0, len(control.options) - 1):
                began, moves = time.perf_counter(), control.index != end
                control.index = end
                ends.append(bytes(explorer.picture.value))
                if moves:
                    self.redraw_seconds.append(time.perf_counter() - began)
                    self.pictures.append(ends[-1])
            assert ends[0] != ends[1], f"the slider {name} does not change its figure"
            control.index = start

    def solve(self, markdown: str) -> None:
        if "<summary>Solution</summary>" in markdown:
            # A copy, because the rest of the lesson must not depend on a solution.
            scope = dict(self.namespace)
            for code in re.findall(r"```python\n(.*?)```", markdown, re.DOTALL):
                exec(compile(code, "<solution>", "exec"), scope)

    def exercises(self) -> Iterator[tuple[str, Any]]:
        from chemolib.teaching import Exercise

        return ((name, item) for name, item in self.namespace.items() if isinstance(item, Exercise))

    def check_exercises(self) -> None:
        for name, exercise in self.exercises():
            assert exercise.solved, f"the folded solution of {name} is missing or wrong"
            exercise.check(-987.654)
            reply = repr(self.shown[-1])
            assert not exercise.solved and len(reply) > 30, f"{name} answers nonsense with {reply}"


def main(prefix: str, folder: str | None = None) -> None:
    source = lessons.sources([prefix])[0]
    reader = Reader(source)
    with (
        contextlib.chdir(source.parent),
        mock.patch.object(IPython.display, "display", reader.display),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        reader.read()
        reader.check_exercises()
    if folder:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for number, picture in enumerate(reader.pictures, 1):
            Path(folder, f"{source.stem[:2]}_{number:02}.png").write_bytes(picture)
    report = {
        "seconds": round(reader.reading_seconds, 2),
        "redraw_seconds": [round(seconds, 3) for seconds in reader.redraw_seconds],
        "exercises": len(list(reader.exercises())),
        "pictures": len(reader.pictures),
        "simulated": any(repr(item).startswith("SIMULATED DATA.") for item in reader.shown),
    }
    print(json.dumps(report))


if __name__ == "__main__":
    main(*sys.argv[1:])
