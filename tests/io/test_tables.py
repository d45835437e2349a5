import csv
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from chemolib import ChemolibWarning, Run, read

CLEAN = "time,200,210,220\n0.0,1.5,2.5,3.5\n0.1,4.5,5.5,6.5\n0.2,7.5,8.5,9.5\n"
VALUES = 1.5 + np.arange(9).reshape(3, 3)


@pytest.fixture
def parse(tmp_path):
    def run(content, **options):
        path = tmp_path / "run.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read(path, **options)

    return run


def random_table(rng):
    """A run, and its cells as one of many people might lay them out."""

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    seconds = np.cumsum(rng.integers(1, 30, rng.integers(2, 25))) / 4
    channels = 200 + np.cumsum(rng.integers(1, 9, rng.integers(2, 9))) * pick(1, 0.5)
    signal = (rng.normal(size=(seconds.size, channels.size)) * pick(1, 3000)).round(pick(2, 4))
    run = Run(signal, seconds / 60, channels)

    mark, suffix = pick(".", ","), pick("", "nm", " nm")
    name, time = pick(("Time (s)", seconds), ("time [min]", run.time), ("RT", run.time))
    down, across = (
        pick(slice(None), slice(None, None, -1)),
        pick(slice(None), slice(None, None, -1)),
    )
    time, channels, signal = time[down], channels[across], signal[down, across]

    def text(values, suffix=""):
        return [repr(float(v)).removesuffix(".0").replace(".", mark) + suffix for v in values]

    layout = pick("wide", "wide", "turned", "long")
    if layout == "wide":
        rows = [[name, *text(channels, suffix)]]
        rows += pick([], [["min" if name != "Time (s)" else "s"] + ["mAU"] * channels.size])
        rows += [text([t, *row]) for t, row in zip(time, signal, strict=True)]
    elif layout == "turned":
        rows = [[f"Wavelength \\ {name}", *text(time)]]
        rows += [text([c], suffix) + text(row) for c, row in zip(channels, signal.T, strict=True)]
    else:
        order = rng.permutation(3)
        points = [text([time[i], channels[j], signal[i, j]]) for i, j in np.ndindex(signal.shape)]
        rows = [[row[k] for k in order] for row in [[name, "Wavelength (nm)", "Signal"], *points]]
    titles = pick([], [["Phénol, 5 µg/L"]], [["Exported", "2024-03-01"], [], ["Vial", "12"]])
    rows = titles + rows
    if pick(True, False):
        rows.insert(rng.integers(len(rows)), [])
    return run, rows, pick


def assert_same(found, run):
    assert np.array_equal(found.signal, run.signal)
    assert np.allclose(found.time, run.time, rtol=1e-14, atol=0)
    assert np.array_equal(found.channels, run.channels)
    assert (found.time_label, found.channel_label) == ("time (min)", "wavelength (nm)")


@pytest.mark.parametrize("batch", range(10))
def test_random_runs_in_random_dialects_read_back_equal(parse, batch):
    for seed in range(60 * batch, 60 * batch + 60):
        run, rows, pick = random_table(np.random.default_rng(seed))
        delimiter, end = pick(",", ";", "\t", " "), pick("\n", "\r\n", "\r")
        if delimiter != " ":
            trailing = pick([], [""], ["", ""])
            rows = [row + trailing for row in rows]
        quoting = pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
        file = io.StringIO(newline="")
        csv.writer(file, delimiter=delimiter, lineterminator=end, quoting=quoting).writerows(rows)
        encoding = pick("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
        print("seed", seed, file.getvalue().replace("\r", "\n")[:400])
        assert_same(parse(file.getvalue().encode(encoding)), run)


def test_random_workbooks_read_back_equal(tmp_path):
    for seed in range(25):
        run, rows, pick = random_table(np.random.default_rng(seed))
        book, margin = openpyxl.Workbook(), pick([], [None])
        book.active.append(["notes only"])
        sheet = book.create_sheet("data")
        for row in rows:
            numeric = [c.replace(".", "").lstrip("-").isdigit() and len(c) < 12 for c in row]
            sheet.append(margin + [float(c) if n else c for c, n in zip(row, numeric, strict=True)])
        book.save(tmp_path / "RUN.DAT")
        assert_same(read(tmp_path / "RUN.DAT"), run)


def test_a_workbook_with_two_tables_asks_which(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        for name, scale in ("first", 1), ("second", 2):
            pd.DataFrame(scale * VALUES, [0, 1, 2], [200, 210, 220]).to_excel(book, sheet_name=name)
    with pytest.raises(ValueError, match="'first', 'second'.*sheet="):
        read(tmp_path / "a.xlsx")
    assert np.array_equal(read(tmp_path / "a.xlsx", sheet="second").signal, 2 * VALUES)


@pytest.mark.parametrize(
    "header",
    [
        ",200,210,220",
        "200,210,220",
        "0,200,210,220",
        "# time,A200,A210,A220",
        "Wavelength,200,210,220",
        "sep=,\nRange,200,400\nIntegration time (ms),20\nt,200,210,220",
        "Channel,1,2,3\nTime,200 nm (mAU),210 nm (mAU),220 nm (mAU)",
    ],
)
def test_other_headers(parse, header):
    run = parse(CLEAN.replace("time,200,210,220", header) + "End of report\n")
    assert_same(run, Run(VALUES, [0, 0.1, 0.2], [200, 210, 220]))


@pytest.mark.parametrize(
    "header",
    [
        "Time (s) 200 nm 210 nm 220 nm",
        "Retention time (sec) 200 210 220",
        "Time in seconds\ntime 200 210 220",
        "time 200 210 220\ns mAU mAU mAU",
        "time_s 200 210 220",
    ],
)
def test_seconds_in_space_separated_headers(parse, header):
    run = parse(CLEAN.replace("time,200,210,220", header).replace(",", "   "))
    assert_same(run, Run(VALUES, np.array([0, 0.1, 0.2]) / 60, [200, 210, 220]))


@pytest.mark.parametrize(
    "table",
    [
        "Emission (nm) \\ Excitation (nm),250,260\n300,1,2\n310,3,4\n",
        "Ex/Em,300,310\n250,1,3\n260,2,4\n",
        "Emission wavelength,250 nm,260 nm\n300,1,2\n310,3,4\n",
        "nm,Ex 250,Ex 260\n300,1,2\n310,3,4\n",
        "excitation,emission,intensity\n250,300,1\n250,310,3\n260,300,2\n260,310,4\n",
    ],
)
def test_fluorescence_keeps_its_axes(parse, table):
    run = parse(table)
    assert (run.time_label, run.channel_label) == ("emission (nm)", "excitation (nm)")
    assert (run.time.tolist(), run.signal.tolist()) == ([300, 310], [[1, 2], [3, 4]])


def test_ambiguity_names_the_option_that_settles_it(parse):
    thousands = "time;200;210\n0;1,234;2,345\n1;3,456;4,567\n"
    with pytest.raises(ValueError, match="line 2.*'1,234' is ambiguous.*decimal="):
        parse(thousands)
    assert parse(thousands, decimal=",").signal[0, 0] == 1.234
    assert parse(thousands, decimal=".").signal[0, 0] == 1234
    assert parse(thousands.replace("4,567", "4,567.5")).signal[0, 0] == 1234

    for unlabelled in ",0,1\n200,1,2\n210,3,4\n", ",250,260\n300,1,2\n310,3,4\n":
        with pytest.raises(ValueError, match="orientation.*rows="):
            parse(unlabelled)
        assert parse(unlabelled, rows="wavelength").signal.tolist() == [[1, 3], [2, 4]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("\n,,\n", "empty"),
        ("time,200,210\n", "line 1.*no data"),
        (CLEAN[:-6], "line 4.*cut off"),
        (CLEAN[:-4], "line 4.*cut off"),
        ((CLEAN + "0.3,1.5,2.5,3.5\n0.4,1.5,2.5,31"), "line 6.*cut off"),
        (CLEAN.encode("utf-16")[:-3], "cut off"),
        (CLEAN.replace("5.5,", ""), "line 3.*ragged"),
        (CLEAN.replace("5.5", "5,5"), "line 3.*ragged"),
        (CLEAN.replace("\n", ",\n").replace("5.5,", ""), "line 3.*ragged"),
        (CLEAN.replace(",220", ""), "line 2.*ragged"),
        (CLEAN.replace("5.5", "OVER"), "line 3.*text 'OVER'"),
        (CLEAN.replace("5.5", "inf"), "line 3.*text 'inf'"),
        (CLEAN.replace("0.0,", "start,"), "line 2.*text 'start'"),
        (CLEAN.replace("0.0,", ","), "line 2.*empty"),
        (CLEAN.replace("0.2,", "0.1,"), "line 4.*time 0.1 is repeated"),
        (CLEAN.replace("0.1,", "0.3,"), "line 4.*out of order"),
        (CLEAN.replace("210", "200"), "line 1.*wavelength 200 is repeated"),
        (CLEAN.replace("210", "blue"), "line 1.*'blue'"),
        (CLEAN.replace("time", "time (days)"), "time_unit="),
        (CLEAN.replace(",", ";").replace("5.5", "5,5"), "decimal mark"),
        ("time,wavelength,value\nx,200,1\n0,210,2\n1,200,3\n1,210,4\n", "line 2.*text 'x'"),
        (CLEAN.split("\n", 1)[1], "no header"),
        (",254\n0,1\n1,2\n", "full-spectrum"),
        ("time,signal\n0,1\n1,2\n", "full-spectrum"),
        ("time,wavelength,value\n0,254,1\n1,254,2\n", "full-spectrum"),
        ("time,wavelength,value\n0,200,1\n0,210,2\n1,200,3\n", "line 4.*no row"),
        ("time,wavelength,value\n0,200,1\n0,200,2\n", "line 3.*repeated"),
        ("Dear colleague,\nthe runs are attached.\n", "not a table"),
        (bytes(range(256)) * 4, "not a table"),
    ],
)
def test_bad_input_gives_the_file_the_line_and_the_cause(parse, content, message):
    with pytest.raises(ValueError, match=f"run.csv.*{message}"):
        parse(content)


@pytest.mark.parametrize("delimiter", [",", "\t"])
def test_empty_cells_become_nan_and_are_counted(parse, delimiter):
    with pytest.warns(ChemolibWarning, match="2 empty"):
        run = parse(CLEAN.replace("5.5", "").replace("3.5", "").replace(",", delimiter))
    assert np.argwhere(np.isnan(run.signal)).tolist() == [[0, 2], [1, 1]]


def test_extra_columns_of_a_data_frame(parse):
    run = Run(VALUES, [0, 0.1, 0.2], [200, 210, 220])
    wide = pd.read_csv(io.StringIO(CLEAN))
    long = wide.melt("time", var_name="wavelength", value_name="absorbance")
    for table in wide, long, long.assign(sample="A 1"):
        assert_same(parse(table.to_csv()), run)
    assert_same(parse(long.to_csv(index=False, header=False)), run)


@pytest.mark.parametrize("fault", ["", "1.5,", "1.5,x,", "1.5,1.5,1.5,", "1.5,True,", "1.5,1\0.5,"])
def test_a_large_table_is_checked_as_strictly_as_a_small_one(parse, fault):
    lines = ["time,200,210,220"] + [f"{i / 8},1.5,2.5,3.5" for i in range(10_000)]
    assert parse("\n".join(lines)).signal.sum() == 75_000
    lines[5000] = lines[5000].replace("1.5,2.5,", fault)
    with pytest.raises(ValueError, match="line 5001"):
        parse("\n".join(lines))


def test_the_size_limit(parse):
    assert parse(CLEAN, max_values=9).shape == (3, 3)
    with pytest.raises(ValueError, match="too large"):
        parse(CLEAN, max_values=8)
    diagonal = "time,wavelength,value\n" + "".join(f"{i},{200 + i},1\n" for i in range(30_000))
    with pytest.raises(ValueError, match="900,000,000 values"):
        parse(diagonal)


@pytest.mark.filterwarnings("ignore:.*read as NaN")
@pytest.mark.parametrize("shape", [(7, 4), (1, 3), (3, 1), (1, 1)])
@pytest.mark.parametrize("labels", [{}, {"time_unit": "s", "time_name": "=A1", "unit": "µAU"}])
def test_to_csv_is_plain_and_exact(tmp_path, shape, labels):
    rng = np.random.default_rng(0)
    signal = rng.normal(size=shape) * 10.0 ** rng.integers(-20, 20, shape)
    signal[1:2, :1] = np.nan
    axes = [np.cumsum(rng.random(n)) for n in shape] if labels else []
    run = Run(signal, *axes, name='=1+1;"a",(b) | 5%\n', **labels)
    run.to_csv(tmp_path / "a.csv")
    for key, value in vars(read(tmp_path / "a.csv")).items():
        np.testing.assert_array_equal(value, getattr(run, key))
    assert pd.read_csv(tmp_path / "a.csv", index_col=0).shape == shape
    with pytest.raises(FileExistsError, match="overwrite"):
        run.to_csv(tmp_path / "a.csv")


def test_the_first_stored_format_still_opens(parse):
    run = parse("rows: time (s) | columns: m/z () | values: (mV) | name: (a%2Cb),5.0\n1.0,2.0\n")
    assert repr(run) == "Run 'a,b': 1 × 1, time 1–1 s, m/z 5–5, in mV"


@pytest.mark.parametrize("corner", ["timeS", "Temps (secondes)", "Units: seconds\ntime", "tsec"])
def test_other_ways_to_say_seconds(parse, corner):
    assert parse(CLEAN.replace("time", corner)).time[-1] == 0.2 / 60


@pytest.mark.parametrize("corner", ["Sample S1", "H2O", "counts/s"])
def test_stray_letters_are_not_time_units(parse, corner):
    assert parse(CLEAN.replace("time", corner)).time[-1] == 0.2


@pytest.mark.parametrize(
    "header",
    [
        "Ex/Em,250,260",
        "EmEx,250,260",
        "Excitation,250,260",
        "Excitation,250,260\nEmission,,",
        "Wavelength,S_EX_250,S_EX_260",
    ],
)
def test_fluorescence_corners_are_written_both_ways_round(parse, header):
    run = parse(header + "\n300,1,2\n310,3,4\n")
    assert (run.time_name, run.time.tolist()) == ("emission", [300, 310])


def test_upconversion_follows_its_label(parse):
    assert parse("Em/Ex,970,980\n540,1,2\n550,3,4\n").time.tolist() == [540, 550]


@pytest.mark.parametrize("header", ["Time\\Wavelength,12,13", "Time,12,13\nWavelength (nm),,"])
def test_a_turned_table_that_starts_late(parse, header):
    assert parse(header + "\n300,1,2\n310,3,4\n").time.tolist() == [12, 13]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("time", "time_us"), "time_unit="),
        (CLEAN.replace("time", "t (d)"), "time_unit="),
        (CLEAN.replace("220\n", "220\nµs,AU,AU,AU\n"), "time_unit="),
        ("Time,12,13\n300,1,2\n310,3,4\n", "rows="),
        (CLEAN + "#REF!,#REF!,#REF!,#REF!\n", "line 5.*#REF!"),
        (CLEAN.replace("220\n", "220\n###,###,###,###\n"), "line 2.*###"),
        ("nm,0,1\n200 nm,ERR,ERR\n210 nm,1,2\n220 nm,3,4\n", "line 2.*ERR"),
    ],
)
def test_what_could_be_misread_is_refused(parse, content, message):
    with pytest.raises(ValueError, match=message):
        parse(content)


def test_row_numbers_and_prefixed_labels(parse):
    run = parse("No.,Time,A_254,OD280\n1,0.5,1,2\n2,0.7,3,4\n")
    assert_same(run, Run([[1, 2], [3, 4]], [0.5, 0.7], [254, 280]))


@pytest.mark.parametrize(
    "title",
    [
        "Operator,T. Smith",
        "Comment,second injection",
        "Flow,mL/min",
        "Instrument,LC-MS",
        "Mode,Time",
        "Sample: AU-12",
        "Sample,mAbs",
    ],
)
def test_a_title_that_only_sounds_like_an_axis_or_a_unit_changes_nothing(parse, title):
    run = parse(f"{title}\n{CLEAN}")
    assert np.array_equal(run.signal, VALUES) and run.time[-1] == 0.2 and run.unit == ""


@pytest.mark.parametrize(
    ("stated", "unit"),
    [("Abs", "AU"), ("OD", "AU"), ("mAbs", "mAU"), ("mAu", "mAU"), ("milli-AU", "mAU")],
)
def test_spellings_of_the_absorbance_unit(parse, stated, unit):
    assert parse(f"Units: {stated}\n{CLEAN}").unit == unit


@pytest.mark.parametrize(
    ("start", "per_minute"),
    [
        ("LC-MS RT (min)", 1),
        ("MS time", 1),
        ("time of second run", 1),
        ("time of second vial", 1),
        ("Time (s) 1/10/2026", 60),
        ("TIME (MS)", 60_000),
        ("X units: Seconds\ntime", 60),
        ("Absorbance vs. time in seconds\ntime", 60),
    ],
)
def test_where_the_time_unit_is_found(parse, start, per_minute):
    assert parse(CLEAN.replace("time", start)).time[-1] == pytest.approx(0.2 / per_minute)


def test_a_fraction_of_a_time_unit_and_a_first_row_of_error_codes_are_refused(parse):
    with pytest.raises(ValueError, match="'1/100 s' is not known"):
        parse(CLEAN.replace("time", "Time (1/100 s)"))
    with pytest.raises(ValueError, match="line 2.*'ERR'"):
        parse(CLEAN.replace("0.0,1.5,2.5,3.5", "ERR,ERR,ERR,ERR"))


def test_second_alone_in_a_unit_row_is_a_unit(parse):
    assert parse(CLEAN.replace("\n", "\nsecond,mAU,mAU,mAU\n", 1)).time[-1] == pytest.approx(
        0.2 / 60
    )
