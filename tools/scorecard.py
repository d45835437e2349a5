"""docs/reproductions.md, from the comparisons saved in the notebooks: python -m tools.scorecard"""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from chemolib.teaching._sources import SOURCES
from tools import lessons

PAGE = lessons.ROOT / "docs" / "reproductions.md"

# Every numbered figure and table of each source, as (section, figures, tables).
CONTENTS = {
    "faber1994": [],
    "reis2000": [("", range(1, 11), [1])],
    "andersson1999": [("", range(1, 14), [1])],
    "comas2004": [
        ("2.2", [1], [1, 2]),
        ("2.3", [], [3]),
        ("2.4", [2], []),
        ("2.5", [3], []),
        ("3.2.3", [4, 5], []),
        ("3.2", range(1, 6), [1, 2]),
        ("3.3", range(1, 8), [1, 2]),
        ("3.4.1", range(1, 15), []),
        ("3.4.2", range(1, 9), []),
        ("4.2", range(1, 4), [1, 2]),
        ("4.3", range(1, 7), range(1, 6)),
    ],
    "maeder2002": [("", range(1, 11), [1])],
}
IN_NO_LESSON = {
    ("comas2004", "2.5 Fig. 3"): (
        "A drawing of how GRAM, PARAFAC and MCR-ALS arrange their data.",
        "A schematic; lessons 2, 6 and 13 build each arrangement in code.",
    ),
}
INTRODUCTION = """# Reproductions

Every figure and table of the five sources, and the claims that they make without one. `make docs`
writes this page from the results saved in the lessons; each lesson explains its own verdicts.
[Contributing](contributing.md#kinds-of-reproduction) defines the kinds, and
[Misprints](misprints.md) lists what had to be corrected. `make figures` saves the figures.

Only Reis's measurements are public. A twin can show a published effect but never its digits, so its
numbers are listed as "not comparable". No simulation was tuned to agree. Where several rows come
from one comparison, its tolerance and the reason for any difference stand in the last of them.
"""


class Row(NamedTuple):
    source: str
    item: str
    entry: str
    lesson: str
    kind: str
    published: str
    ours: str
    verdict: str
    note: str


def rows() -> Iterator[Row]:
    for path in lessons.sources():
        link = f"[{int(path.stem[:2])}](../notebooks/{path.stem}.ipynb)"
        for cell in lessons.read(path.with_suffix(".ipynb")).cells:
            for output in cell.get("outputs", []):
                if record := output.get("metadata", {}).get("chemolib"):
                    yield from _from_record(record, link)
    for (source, item), (what, why) in IN_NO_LESSON.items():
        yield Row(source, item, "", "", "not reproduced", what, why, "not reproduced", "")


def _from_record(record: dict, lesson: str) -> Iterator[Row]:
    if not record["note"] and any(row[3] == "differs" for row in record["rows"]):
        raise SystemExit(f"Lesson {lesson}: {record['item']} differs, and no note says why.")
    judged = record["rule"].startswith("Agreement")
    note = f"{record['rule'] if judged else ''} {record['note']}".strip()
    for number, (key, published, ours, verdict) in enumerate(record["rows"], 1):
        entry, is_last = "" if key == "claim" else key, number == len(record["rows"])
        yield Row(
            record["source"], record["item"], entry, lesson, record["kind"],
            published, ours, verdict, note if is_last else "",
        )  # fmt: skip


def missing(found: list[Row]) -> list[str]:
    """The sources' figures and tables that no row accounts for."""
    covered = {(row.source, row.item) for row in found}
    return [
        f"{source} {item}"
        for source, sections in CONTENTS.items()
        for section, figures, tables in sections
        for word, numbers in (("Fig.", figures), ("Table", tables))
        for number in numbers
        if (source, item := f"{section} {word} {number}".strip()) not in covered
    ]


def _order(row: Row) -> tuple:
    """By section, then figures, tables and the rest, then by number."""
    section, name = re.fullmatch(r"([\d.]* )?(.*)", row.item).groups()
    group = {"Fig.": 0, "Table": 1}.get(name.split()[0], 2)
    return section or "", group, [part.zfill(3) for part in re.split(r"(\d+)", name)]


def _line(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def page() -> str:
    found = list(dict.fromkeys(rows()))
    if gaps := missing(found):
        raise SystemExit(f"No lesson accounts for {', '.join(gaps)}.")
    verdicts = ["agrees", "differs", "not comparable", "not reproduced"]
    summary, sections = [_line("entries", *verdicts), "|---" * 5 + "|"], []
    for source, title in SOURCES.items():
        own = sorted((row for row in found if row.source == source), key=_order)
        counts = Counter(next(v for v in verdicts if row.verdict.startswith(v)) for row in own)
        summary.append(_line(title, *(str(counts[verdict]) for verdict in verdicts)))
        sections += ["", f"## {title}", ""]
        sections += [
            _line("item", "lesson", "kind", "published", "ours", "verdict"),
            "|---" * 6 + "|",
        ]
        for row in own:
            item = f"{row.item}: {row.entry}" if row.entry else row.item
            verdict = "**differs**" if row.verdict == "differs" else row.verdict
            verdict += f". {row.note}" if row.note else ""
            sections.append(_line(item, row.lesson, row.kind, row.published, row.ours, verdict))
    return "\n".join([INTRODUCTION, *summary, *sections, ""])


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
