"""The ``chemolib`` command. See docs/command-line.md."""

import argparse
import contextlib
import glob
import io
import os
import re
import shutil
import sys
import tempfile
import textwrap
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from chemolib import ChemolibWarning, __version__
from chemolib.analysis import _table, csv_report, quantify_many
from chemolib.analysis._routes import ROUTES
from chemolib.io._common import PER_MINUTE
from chemolib.io._labels import ROW_CHOICES
from chemolib.simulate import _exports

OK, UNRELIABLE, BAD_INPUT, SAMPLE_FAILED, INTERRUPTED, BROKEN_PIPE = 0, 1, 2, 3, 130, 141

_EPILOG = """\
examples:
  chemolib quantify standard.csv sample_*.csv --concentration 10 --report report.html
  chemolib quantify std10.csv river.csv -c 10 --standard std5.csv 5 --window 4.7 5.4

exit codes:
  0  every result is reliable ("not detected" is a result)
  1  some result is not reliable
  2  a bad option, standard or blank, or an output that cannot be written
  3  some sample could not be read or analysed; the others were
"""
_WRAPPING: dict[str, Any] = {
    "subsequent_indent": "  ",
    "break_long_words": False,
    "break_on_hyphens": False,
}
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}
_READER: dict[str, dict[str, Any]] = {
    "rows": {"choices": list(ROW_CHOICES), "help": "what runs down a table's rows"},
    "time_unit": {"choices": list(PER_MINUTE), "help": "the unit of a table's times"},
    "decimal": {"choices": [".", ","], "metavar": "MARK", "help": "the decimal mark: . or ,"},
    "delimiter": {
        "type": lambda text: _DELIMITERS.get(text, text),
        "metavar": "MARK",
        "help": "between columns: , ; | tab or space",
    },
    "encoding": {"metavar": "NAME", "help": "of a text file, such as cp1252"},
    "sheet": {"metavar": "NAME", "help": "of a workbook"},
    "variable": {"metavar": "NAME", "help": "the matrix in a .mat or .npz file"},
    "index": {"type": int, "metavar": "N", "help": "the run in a stack, counted from 0"},
    "max_values": {"type": int, "metavar": "N", "help": "refuse a file with more values"},
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console may lack σ, or a file's letters
            stream.reconfigure(errors="backslashreplace")
    try:
        arguments = _parser().parse_args(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", ChemolibWarning)
            warnings.showwarning = lambda message, *_, **__: _complain("warning", str(message))
            code: int = arguments.run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        _complain("error", "Interrupted.")
        return INTERRUPTED
    except BrokenPipeError:  # as after `| head`; Python would complain again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except Exception as error:
        _complain("error", _table.explain(error))
        return BAD_INPUT
    return code


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="chemolib",
        description="Quantify an analyte under unknown interferents, from HPLC-DAD exports.",
        epilog="Start with 'chemolib demo', then see 'chemolib quantify --help'.",
    )
    parser.add_argument("--version", action="version", version=f"chemolib {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    _add_quantify(
        commands.add_parser(
            "quantify",
            help="concentrations from a standard and samples",
            usage="%(prog)s STANDARD SAMPLE... --concentration C [options]",
            description="Find the standard's analyte in each sample, and report its concentration,"
            "\na 95 % interval, the detection limit and whether to trust the result.",
            epilog=_EPILOG,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
    )
    text = "simulate a standard and four samples, and quantify them"
    demo = commands.add_parser("demo", help=text, description=text.capitalize() + ", offline.")
    text = "keep the exports, results.csv and report.html here (default: keep nothing)"
    demo.add_argument("folder", nargs="?", metavar="FOLDER", help=text)
    demo.add_argument("--overwrite", action="store_true", help="replace these files if they exist")
    demo.set_defaults(run=_demo)
    return parser


def _add_quantify(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=_quantify)
    parser.add_argument("standard", metavar="STANDARD", help="a run of the pure analyte")
    parser.add_argument("samples", metavar="SAMPLE", nargs="+", help="files, or .D folders")
    add = parser.add_argument_group("analysis").add_argument
    text = "the standard's, in any unit; the results are in the same"
    add("-c", "--concentration", type=_positive, required=True, metavar="C", help=text)
    text = "minutes around the analyte's peak; needed if the standard has several"
    add("--window", type=float, nargs=2, metavar=("A", "B"), help=text)
    text = "a further standard, for a calibration line; may be repeated"
    add("--standard", dest="further", nargs=2, action="append", metavar=("FILE", "C"), help=text)
    add("--blank", metavar="FILE", help="a run without sample, subtracted from all others")
    add("--spiked", action="store_true", help="STANDARD is the one SAMPLE with C added to it")
    add("--method", choices=["auto", *ROUTES], default="auto", help="default: auto")
    add("--jobs", type=_jobs, metavar="N", help="processes; -1 for all cores (default: 1)")
    add = parser.add_argument_group("output").add_argument
    add("--csv", metavar="FILE", help="write every number to a table")
    add("--report", metavar="FILE.html", help="write a self-contained report with figures")
    add("--overwrite", action="store_true", help="replace existing outputs, but never an input")
    text = "For every file. Needed only if an error message asks for one."
    add = parser.add_argument_group("reading", text).add_argument
    for name, options in _READER.items():
        add(_flag(name), **options)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _positive(text: str) -> float:
    try:
        if 0 < float(text) < float("inf"):
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number, such as 2.5 (no unit)")


def _jobs(text: str) -> int:
    if not re.fullmatch(r"-1|[1-9]\d*", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of processes, or -1")
    return int(text)


def _quantify(arguments: argparse.Namespace) -> int:
    from chemolib.plot._report import html_report, report_figure  # --help needs no matplotlib

    standards, known = [arguments.standard], [arguments.concentration]
    for path, text in arguments.further or []:
        try:
            known.append(_positive(text))
        except argparse.ArgumentTypeError as error:
            raise ValueError(f"--standard takes a file and its concentration: {error}.") from None
        standards.append(path)
    samples = [path for pattern in arguments.samples for path in _expanded(pattern)]
    outputs = [path for path in (arguments.csv, arguments.report) if path is not None]
    inputs = [*standards, *samples, *filter(None, [arguments.blank])]
    _check_outputs(_paths(outputs), _paths(inputs), arguments.overwrite)

    reading = {name: value for name in _READER if (value := getattr(arguments, name)) is not None}
    table = quantify_many(
        standards,
        samples,
        known,
        n_jobs=arguments.jobs and min(arguments.jobs, len(samples)),
        progress=sys.stderr.isatty(),
        read_options=reading,
        extra=report_figure if arguments.report else None,
        window=arguments.window and tuple(arguments.window),
        blank=arguments.blank,
        spiked=arguments.spiked,
        method=arguments.method,
    )
    table["error"] = table["error"].map(_with_flags)
    try:  # the files first, so that a closed pipe cannot lose them
        if arguments.csv:
            csv_report(table, arguments.csv, overwrite=arguments.overwrite)
        if arguments.report:
            listing = "; ".join(f"{p} at {c:g}" for p, c in zip(standards, known, strict=True))
            settings = {"spiked sample" if arguments.spiked else "standard": listing}
            settings |= ({"blank": arguments.blank} if arguments.blank else {}) | reading
            html_report(table, arguments.report, settings=settings, overwrite=arguments.overwrite)
    finally:
        _print_rows(table.to_dict("records"))
    for path in outputs:
        print(f"Wrote {path}")
    if (table["error"] != "").any():
        return SAMPLE_FAILED
    return OK if table["reliable"].all() else UNRELIABLE


def _paths(names: Sequence[str]) -> list[Path]:
    return [Path(os.path.expanduser(name)) for name in names]


def _expanded(pattern: str) -> list[str]:
    """Windows shells leave wildcards to the program."""
    path = os.path.expanduser(pattern)
    return [pattern] if os.path.exists(path) else sorted(glob.glob(path)) or [pattern]


def _check_outputs(outputs: list[Path], inputs: list[Path], overwrite: bool) -> None:
    for number, path in enumerate(outputs):
        if path.is_dir():
            raise ValueError(f"{path} is a folder. Give the output a file name.")
        places = [path, *(path.resolve().parents if path.exists() else [])]  # .D folders too
        if any(_same(place, source) for place in places for source in inputs):
            raise ValueError(f"{path} is an input, and is never overwritten. Choose another name.")
        if any(_same(path, other) for other in outputs[:number]):
            raise ValueError(f"{path} is given for two outputs. Give each its own name.")
        if os.path.lexists(path) and not overwrite:
            raise ValueError(f"{path} exists. Pass --overwrite to replace it.")
        if not path.parent.is_dir():
            raise ValueError(f"Cannot write {path}: there is no folder {path.parent}.")
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise ValueError(f"Cannot write {path}: permission denied.")


def _same(first: Path, second: Path) -> bool:
    if os.path.exists(first) and os.path.exists(second):
        return first.samefile(second)
    return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))


def _print_rows(rows: list[_table.Row]) -> None:
    from chemolib.plot._report import HEADINGS, cells, tally

    lines = [[_plain(first), *rest] for first, _, *rest in [HEADINGS, *map(cells, rows)]]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(map(str.ljust, line, widths)).rstrip())
    width = max(40, shutil.get_terminal_size().columns)
    for row in rows:
        if remarks := " ".join(row[key] for key in ("error", "reasons", "notes") if row[key]):
            text = _plain(f"{row['sample']}: {remarks}")
            print("", textwrap.fill(text, width, **_WRAPPING), sep="\n")
    print("", tally(rows), sep="\n")


def _plain(text: str) -> str:
    """Without control characters, which a terminal would act on."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def _with_flags(message: str) -> str:
    """The library's advice, such as ``Pass rows='time'``, in the command's spelling."""
    message = re.sub(r"\b(spiked|overwrite)=True", r"--\1", message)
    message = re.sub(
        rf"(?<!\S)({'|'.join(_READER)})=(?=['\d])", lambda m: _flag(m[1]) + " ", message
    )
    message = re.sub(rf"(?<!\S)({'|'.join(_READER)})=(?=[ .,]|$)", lambda m: _flag(m[1]), message)
    return message.replace("Give a window", "Give a --window")


def _complain(kind: str, message: str) -> None:
    print(f"chemolib: {kind}: {_plain(_with_flags(message))}", file=sys.stderr)


def _demo(arguments: argparse.Namespace) -> int:
    if arguments.folder is not None:
        outputs = {"--csv": "results.csv", "--report": "report.html"}
        _run_demo(Path(arguments.folder).expanduser(), outputs, arguments.overwrite)
        return OK
    with tempfile.TemporaryDirectory() as folder:
        _run_demo(Path(folder), {}, False)
    print("'chemolib demo FOLDER' keeps the files, and adds a report with figures.")
    return OK


def _run_demo(folder: Path, outputs: dict[str, str], overwrite: bool) -> None:
    exports = _exports.example_paths(folder)
    folder.mkdir(parents=True, exist_ok=True)
    _check_outputs([*exports, *(folder / name for name in outputs.values())], [], overwrite)
    _exports.write_examples(folder, overwrite=overwrite)
    print(f"Simulated exports in {folder}. The true concentrations:")
    for stem, truth in _exports.TRUTH.items():
        print(f"  {stem}.csv  {truth:<4g} {_exports.STORIES[stem]}")
    words = ["quantify", *(path.name for path in exports), "-c", f"{_exports.STANDARD:g}"]
    words += [word for pair in outputs.items() for word in pair] + ["--overwrite"] * overwrite
    print("\n$ chemolib", *words, end="\n\n")
    with contextlib.chdir(folder):
        _quantify(_parser().parse_args(words))
