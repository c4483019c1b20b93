"""The same spelling of a number, a date, a unit or a label gives the same result in every reader that has one."""

import json
from datetime import datetime

import numpy as np
import pytest

import flanklab
from flanklab import InputError
from flanklab.readers import SourceFile
from flanklab.readers.tolerance_tables import read_tables
from tests import bevel_measurements as bevel
from tests.klingelnberg_files import mew, mka, rising
from tests.result_files import chr_file, dfq_file, exported, graded, hdr_file
from tests.support import ROLL_MM, SPUR, codes, encoded, profile
from tests.table_files import PLAIN, pitch_rows, profile_rows, text, xlsx

PART = SPUR | {"tolerance": {"class": 11}}
BEVEL_CASE = json.dumps(bevel.CASE).encode()
RUNOUT = {"Fr": ("", 25)}


def read(*files, part=None):
    return flanklab.read([each if isinstance(each, bytes) else each.encode() for each in files], part)


def bevel_table(first=0.5, heading="deviation_um", titles=()):
    places = [(side, *place) for side in ("convex", "concave") for place in np.ndindex(bevel.SMALL_UM.shape)]
    rows = [[side, row + 1, column + 1, round(bevel.SMALL_UM[row, column])] for side, row, column in places]
    rows[0][-1] = first
    return read(BEVEL_CASE, text([*titles, ["flank", "row", "column", heading], *rows], ";"))


def runout_rows(first=0.5, heading="runout_um"):
    return [["tooth", heading], [1, first], *([tooth, tooth % 2] for tooth in range(2, 25))]


def with_sample(word):
    rows = profile_rows()
    rows[40][-1] = word
    return rows


def own_export(word):
    return read(exported(graded(dfq_file(RUNOUT, [12.5]))).replace("12.5", word))


def machine_value(name):
    return lambda found: next(each.value_um for each in found.machine_values if each.name == name)


# How each reader is given a word where a number belongs, and where that number ends up.
NUMBERS = {
    "mka": (
        lambda word: read(mka(left_profile=[*rising(-5)[:60], word, *rising(-5)[61:]], undefined="-7777")),
        lambda found: -found.traces[2].deviation_um[60],
    ),
    "mew": (lambda word: read(mew({20111: ("fHa links 1", word)})), machine_value("profile_slope")),
    "gear pro": (
        lambda word: read(chr_file(top="@").replace(".", "," if "," in word else ".").replace("@", word)),
        lambda found: found.machine_values[2].value_um / 1000,
    ),
    "q-das": (lambda word: read(dfq_file({"fHa left": (-9, 9)}, [f"K0001/1 {word}"])), machine_value("profile_slope")),
    "pitch table": (lambda word: read(text(runout_rows(word), ";"), part=PART), lambda found: found.runout_um[0]),
    "trace table": (
        lambda word: read(text(with_sample(word), ";"), part=PART),
        lambda found: found.traces[0].deviation_um[39],
    ),
    "bevel table": (bevel_table, lambda found: found.deviation_um["convex"][0, 0]),
}


@pytest.mark.parametrize("reader", NUMBERS)
@pytest.mark.parametrize(
    ("word", "number"), [("0,5", 0.5), ("+.5", 0.5), ("−0.25", -0.25), ("–1", -1), ("5E-1", 0.5), ("2,5e-001", 0.25)]
)
def test_numbers(reader, word, number):
    measured, value_in = NUMBERS[reader]
    assert value_in(measured(word)) == pytest.approx(number)


@pytest.mark.parametrize("word", ["2,5", "+2.5", "25E-1"])
def test_numbers_in_an_export_and_a_tolerance_table(word):
    assert own_export(word).machine_values[0].value_um == 2.5
    table = read_tables(SourceFile("plant.csv", f"name;class;tolerance_um\nrunout;7;{word}\n".encode()))
    assert table.cells[0].tolerance_um == 2.5


@pytest.mark.parametrize(
    ("reader", "word"),
    [
        *((reader, word) for reader in NUMBERS for word in ("-9999", "-9999.000", "-2147483.648")),
        # Among a curve file's samples, words are stray text.
        *((reader, word) for reader in NUMBERS if reader != "mka" for word in ("***", "inf", "-1.#IND", "undefined")),
    ],
)
def test_a_mark_of_failure_is_missing_and_never_passes(reader, word):
    measured, _ = NUMBERS[reader]
    assert flanklab.evaluate(measured("0.001")).verdict == "pass"
    assert flanklab.evaluate(measured(word)).verdict == "incomplete"


@pytest.mark.parametrize("reader", ["mew", "gear pro", "q-das", "pitch table", "bevel table"])
@pytest.mark.parametrize("word", ["", "-", "NaN", "n/a", "#NV", "k.A."])
def test_a_blank_is_missing(reader, word):
    measured, _ = NUMBERS[reader]
    assert flanklab.evaluate(measured(word)).verdict == "incomplete"


def test_a_mark_of_failure_in_a_document_or_a_workbook():
    marked = profile(lambda roll_mm: np.where(roll_mm == ROLL_MM[150], -9999, 0))
    grid_um = np.where(bevel.SMALL_UM.max() == bevel.SMALL_UM, -9999, bevel.SMALL_UM)
    whole_column = [PLAIN, *([*row[:3], -9999] for row in pitch_rows()[1:])]
    for files, part in (
        ([encoded(PART, profiles=[marked])], None),
        ([bevel.document(bevel.both(grid_um))], None),
        ([xlsx({"A": whole_column})], PART),
    ):
        evaluation = flanklab.evaluate(read(*files, part=part))
        assert (evaluation.verdict, "no_value" in codes(evaluation)) == ("incomplete", True)


@pytest.mark.parametrize(
    ("refused", "cause"),
    [
        (lambda: own_export("-9999"), "the value is missing"),
        (lambda: read("x_mm;y_mm;z_mm\n0;36;10\n1;-9999;10\n", part=PART), "line 3: the point lacks a coordinate"),
        (lambda: read("[B]\n1;0;36;10;\n2;1;-9999;10;\n", part=PART), "line 3: expected 'number; x; y; z;'"),
        (lambda: read_tables(SourceFile("plant.csv", b"name;class;tolerance_um\nrunout;7;-9999\n")), "not a number"),
    ],
)
def test_a_mark_of_failure_is_refused_where_nothing_may_be_missing(refused, cause):
    with pytest.raises(InputError, match=cause):
        refused()


def test_an_angle_may_be_minus_9999():
    rows = [[-9999 + 3600 * step, step % 3] for step in range(361)]
    found = read(text([["angle_arcsec", "deviation_left_um"], *rows]), part=PART)
    assert (len(found.rolls["left"].angle_rad), found.notices) == (361, ())


DATES = {
    "mka": lambda date: read(mka({2: f"Day..: {date}", 3: "Clock..: 06:41:00 / 06:50:00"})),
    "gear pro": lambda date: read(chr_file(), hdr_file(date=date)),
    "table": lambda date: read(text(pitch_rows(["Date", f"{date} 06:41"], PLAIN)), part=PART),
    "bevel table": lambda date: bevel_table(titles=[["Date", f"{date} 06:41"]]),
    "q-das": lambda date: read(dfq_file(RUNOUT, [5]).replace("02.03.2026/06:01", f"{date}/06:41")),
}


def dated(reader, date):
    found = DATES[reader](date)
    return found.measured_at, [each.code for each in found.notices if each.code.startswith("date_")]


@pytest.mark.parametrize("reader", DATES)
def test_clear_dates_and_impossible_ones(reader):
    for date in ("13.04.2026", "13.4.26", "2026-04-13", "2026/04/13", "13/04/2026", "4/13/26", "13-04-2026"):
        assert dated(reader, date) == (datetime(2026, 4, 13, 6, 41), [])
    for date in ("31.04.2026", "13.04.1026", "Monday"):
        assert dated(reader, date) == (None, ["date_ignored"])


@pytest.mark.parametrize("reader", [reader for reader in DATES if reader != "q-das"])
def test_an_ambiguous_date_is_not_guessed(reader):
    for date in ("03-04-2026", "03/04/2026", "26-04-13"):
        assert dated(reader, date) == (None, ["date_ambiguous"])
    assert dated(reader, "25/12/26") == (datetime(2026, 12, 25, 6, 41), [])


def test_q_das_dates_go_by_the_formats_rule():
    for date in ("04/03/2026", "03-04-2026", "26-04-03"):
        assert dated("q-das", date) == (datetime(2026, 4, 3, 6, 41), ["date_ambiguous"])


@pytest.mark.parametrize(
    ("unit", "unit_um"),
    [
        *((unit, 1) for unit in ("µm", "μm", "UM", "micron", "Mikrometer", "Âµm", "?m")),
        *(("Millimeter", 1000), ("Zoll", 25_400), ("µinch", 0.0254), ("0.0001 in", 2.54), ("1/100 mm", 10)),
    ],
)
def test_units(unit, unit_um):
    number = f"{12.7 / unit_um:g}"
    rows = [["tooth", f"Runout [{unit}]"], *([tooth, number] for tooth in range(1, 25))]
    assert read(text(rows), part=PART).runout_um[0] == pytest.approx(12.7)
    assert read(dfq_file({"Fr": ("", "")}, [number], unit=unit)).machine_values[0].value_um == pytest.approx(12.7)
    if unit_um == 1:
        assert bevel_table(12.7, f"Deviation [{unit}]").deviation_um["convex"][0, 0] == 12.7


@pytest.mark.parametrize(
    ("written", "serial"),
    [("A\xa017\u200b", "A 17"), ("A\x0717", "A 17"), ("A\u300017", "A\u300017"), ("7" * 300, "7" * 200)],
)
def test_labels(written, serial):
    found = [
        read(mka({7: f"Piece..: {written}"})),
        read(chr_file(), hdr_file(partsn=written)),
        read(dfq_file(RUNOUT, [5]).replace("S1", written)),
        read(text(pitch_rows(["Serial", written], PLAIN)), part=PART),
        bevel_table(titles=[["Serial", written]]),
    ]
    assert {each.serial for each in found} == {serial}


@pytest.mark.parametrize("code_page", ["cp1250", "cp852", "utf-16"])
def test_code_pages(code_page):
    name = "Součtová úchylka rozteče vlevo"
    (value,) = read(dfq_file({name: ("", 30)}, [5], unit="um").encode(code_page)).machine_values
    assert (value.name, value.flank) == ("total_pitch", "left")
    assert list(read(text(runout_rows(heading=f"{name} [um]"), encoding=code_page), part=PART).pitch) == ["left"]
