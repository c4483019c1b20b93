import random
from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose

import flanklab
from tests.support import SPUR
from tests.table_files import CUMULATIVE_UM, PLAIN, RUNOUT_UM, SINGLE_UM, TEETH, pitch_rows, rows_of, text

GERMAN = ["Zahn-Nr.", "Summenteilung links [µm]", "Summenteilung rechts [µm]", "Rundlauf [µm]"]
CZECH = ["Číslo zubu", "Součtová úchylka rozteče vlevo (um)", "Součtová úchylka vpravo (um)", "Obvodové házení (um)"]
POLISH = ["Ząb", "Odchyłka sumaryczna lewa [um]", "Odchyłka sumaryczna prawa [um]", "Bicie promieniowe [um]"]
SYMBOLS = ["Tooth", "Fp left [µm]", "Fp right [µm]", "Fr [µm]"]
BODY = pitch_rows()[1:]


def read(rows, part=SPUR, **options):
    return flanklab.read(rows if isinstance(rows, bytes) else text(rows), part, **options)


def codes(measurement):
    return [notice.code for notice in measurement.notices]


def assert_whole(measurement, *warnings):
    assert_allclose(measurement.pitch["left"].cumulative_um, CUMULATIVE_UM, atol=1e-9)
    assert_allclose(measurement.pitch["right"].cumulative_um, -CUMULATIVE_UM, atol=1e-9)
    assert_allclose(measurement.runout_um, RUNOUT_UM, atol=1e-9)
    assert codes(measurement) == list(warnings)


def one_column(heading, values):
    return [["tooth", heading], *rows_of(TEETH, values)]


@pytest.mark.parametrize(("separator", "mark"), [",.", ";.", ";,", "\t.", "\t,", "|,", " .", " ,", ("   ", ".")])
@pytest.mark.parametrize("heading", [PLAIN, SYMBOLS])
def test_separators_and_decimal_marks(heading, separator, mark):
    assert_whole(read(text(pitch_rows(heading), separator, mark)))


@pytest.mark.parametrize(
    ("heading", "encoding"),
    [
        *((GERMAN, each) for each in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850", "mac-roman")),
        *((CZECH, each) for each in ("utf-8", "utf-16-le", "cp1250", "iso8859-2", "cp852")),
        *((POLISH, each) for each in ("utf-8", "cp1250", "iso8859-2", "cp852")),
    ],
)
def test_languages_and_encodings(heading, encoding):
    assert_whole(read(text(pitch_rows(heading), ";", ",", encoding)))


@pytest.mark.parametrize(
    "above",
    [
        [[each.upper() for each in PLAIN]],
        [["Tooth", "CumulativeLeftUm", "CumulativeRightUm", "Run-out (um)"]],
        [["Tooth", "Fp left", "Fp right", "Fr"], ["", "µm", "µm", "µm"]],
        [["Zahn", "Fp", "", "Fr"], ["", "links", "rechts", ""], ["[-]", "[µm]", "[µm]", "[µm]"]],
        [["", "left flank", "right flank", ""], ["Tooth", "Fp µm", "Fp µm", "Fr µm"]],
        [["Pitch report 2026"], [], ["Teeth", 24, "Module", 3], ["", "", "", ""], PLAIN, ["Tolerance", 25, 25, 20]],
        [["All values in µm"], ["z", "Fp L", "Fp R", "Fr"], ["---"] * 4],
    ],
)
def test_headings(above):
    assert_whole(read(pitch_rows(*above)))


def test_quotes_and_a_declared_separator():
    rows = [[f'"{str(cell).replace(".", ",")}"' for cell in row] for row in pitch_rows()]
    assert_whole(read(b"sep=,\r\n" + text(rows)))


def test_any_order_with_empty_summary_and_repeated_heading_rows():
    rows = [*BODY, [], [""] * 4, ["Max", 9.0, 9.0, 9.0], ["Mittelwert", 1.0, 1.0, 1.0], PLAIN]
    random.Random(4).shuffle(rows)
    assert_whole(read([PLAIN, *rows, ["Fp", 10.0, 10.0], ["Checked by Novák"]]))


def test_a_remark_does_not_make_a_summary_row():
    assert_whole(read([[*PLAIN, "remark"], *([*row, "max" if row[0] == 7 else ""] for row in BODY)]))


def test_teeth_across_the_top():
    assert_whole(read([list(row) for row in zip(*pitch_rows(), strict=True)]))


def test_a_flank_column_and_blocks_under_titles():
    left, right = rows_of(TEETH, CUMULATIVE_UM), rows_of(TEETH, -CUMULATIVE_UM)
    runout = one_column("Fr µm", RUNOUT_UM)
    long = [["flank", "tooth", "Fp µm"], *(["L", *row] for row in left), *(["R", *row] for row in right)]
    assert_whole(read([*long, [], *runout]))
    assert_whole(read([["Left flank"], ["tooth", "Fp µm"], *left, ["Right flank"], *right, *runout]))


def test_titles():
    titles = [["Seriennummer:", "0417"], ["Part no.: T-24"], ["Datum", "02.03.2026 06:41"], ["Numbering", "CCW"]]
    measurement = read(pitch_rows(*titles, PLAIN))
    assert_whole(measurement)
    assert (measurement.serial, measurement.stated_part_number) == ("0417", "T-24")
    assert (measurement.measured_at, measurement.numbering) == (datetime(2026, 3, 2, 6, 41), "counterclockwise")
    assert_whole(read(pitch_rows(["Date", "03/02/2026"], PLAIN)), "date_ambiguous")


def test_a_serial_column_gives_several_measurements():
    rows = [["serial", *PLAIN], *([serial, *row] for serial in ("A-1", "0417") for row in BODY)]
    found = flanklab.read_all(text(rows), SPUR)
    assert [each.serial for each in found] == ["A-1", "0417"]
    assert_whole(found[1])


def test_a_missing_tooth_is_a_hole_and_no_pass():
    measurement = read([PLAIN, *BODY[:5], *BODY[6:]], SPUR | {"tolerance": {"class": 10}})
    assert np.flatnonzero(np.isnan(measurement.runout_um)).tolist() == [5]
    assert flanklab.evaluate(measurement).verdict == "incomplete"


def test_counting_from_zero_and_a_closing_row():
    assert_whole(read([PLAIN, *([row[0] - 1, *row[1:]] for row in BODY)]), "teeth_renumbered")
    assert_whole(read([PLAIN, *BODY, [25, *BODY[0][1:]]]), "row_ignored")


@pytest.mark.parametrize(
    ("heading", "values", "warnings"),
    [
        ("single_left_um", SINGLE_UM, []),
        ("fp left µm", SINGLE_UM, []),
        ("Fp left µm", CUMULATIVE_UM, []),
        ("FP LEFT UM", CUMULATIVE_UM, ["pitch_kind_assumed"]),
        ("Fp left [mm]", CUMULATIVE_UM / 1000, []),
        ("Fp left [in]", CUMULATIVE_UM / 25400, []),
        ("Fp left", CUMULATIVE_UM, ["unit_assumed"]),
        ("Fp left", CUMULATIVE_UM / 1000, ["unit_assumed"]),
        ("Fp left", [f"{each} µm" for each in CUMULATIVE_UM], []),
        ("cumulative_um", CUMULATIVE_UM, ["flank_assumed"]),
    ],
)
def test_one_column(heading, values, warnings):
    measurement = read(one_column(heading, values))
    assert_allclose(measurement.pitch["left"].single_um, SINGLE_UM, atol=1e-6)
    assert codes(measurement) == warnings


def test_both_columns_tell_each_other_apart():
    rows = [["TOOTH", "FP LEFT UM", "FP LEFT UM"], *rows_of(TEETH, SINGLE_UM, CUMULATIVE_UM)]
    assert_allclose(read(rows).pitch["left"].cumulative_um, CUMULATIVE_UM)


def test_one_plain_decimal_comma_settles_the_others():
    rows = one_column("runout_um", ["0,125", *["1,234"] * 23])
    assert read(text(rows, ";")).runout_um[1] == 1.234


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (text(one_column("runout_um", ["1,234", "2,345"] * 12), ";"), "line 2.*ambiguous.*decimal point"),
        (text(one_column("runout_um", ["1,5", "2.345"] * 12), ";"), "line 3.*ambiguous"),
        (text(pitch_rows(), ",", ","), "save the file with semicolons"),
        (one_column("FP left µm", SINGLE_UM), "fit both.*single_left_um"),
        (one_column("fp left µm", CUMULATIVE_UM), "instead of zero"),
        (one_column("Fp left", CUMULATIVE_UM / 30), "mm or µm"),
        (one_column("runout_mm", RUNOUT_UM), "check the heading's unit"),
        (one_column("runout_nm", RUNOUT_UM), "unit does not suit"),
        (one_column("left_um", RUNOUT_UM), "does not say what was measured"),
        ([["tooth", "fp l um", "Fp l um"], *rows_of(TEETH, 2 * SINGLE_UM, CUMULATIVE_UM)], "disagree"),
        (pitch_rows([*PLAIN[:3], "runuot"]), "'runuot' looks like measured data"),
        (pitch_rows(["tooth", "cumulative_lfet_um", *PLAIN[2:]]), "looks like measured data"),
        ([*pitch_rows(), [3, 0.0, 0.0, 0.0]], "line 26.*stands twice"),
        ([*pitch_rows(), [25, 9.0, 9.0, 9.0]], "tooth 25 cannot exist"),
        ([PLAIN, *BODY[:5], [6, "1.O", 1.0, 1.0], *BODY[6:]], "line 7, cumulative_left_um.*not a number"),
        (text(pitch_rows())[:-3], "cut off"),
        (b"id,verdict,received_at,class_required,characteristic,value\n1,pass,2,7,runout,3\n2,,,,,\n", "export"),
        (b"name,price,stock\nbolt,1.5,20\nnut,0.5,30\nwasher,0.1,7\n", "unknown format"),
        (b"Dear Sir,\non 3 May we sent 20 gears.\nCall 555 0100.\n", "unknown format"),
    ],
)
def test_refusals_name_their_cause(content, cause):
    with pytest.raises(flanklab.InputError, match=cause):
        read(content)


def test_an_unknown_column_is_passed_over_with_a_warning():
    assert_whole(read([[*PLAIN, "fixture"], *([*row, 3] for row in BODY)]), "column_ignored")


def test_column_maps():
    rows = [["Dent", "A", "B", "Saut", "Écart µm"], *rows_of(TEETH, CUMULATIVE_UM, CUMULATIVE_UM, RUNOUT_UM, TEETH)]
    names = ["tooth", "cumulative_left_um", "-cumulative_right_um", "runout_um", "ignore"]
    by_heading = dict(zip(rows[0], names, strict=True))
    assert_whole(read(rows, columns=by_heading))
    assert_whole(read(rows, SPUR | {"columns": by_heading | {"A": "ignore"}}, columns={"a": names[1]}))
    by_number = SPUR | {"columns": {str(number): name for number, name in enumerate(names, 1)}}
    assert_whole(read(rows[1:], by_number))
    assert_whole(read(pitch_rows(), by_number))
    assert_whole(read(pitch_rows(), columns={"Saut": "ignore"}), "column_not_found")
    with pytest.raises(flanklab.InputError, match="no plain heading"):
        read(rows, columns=by_heading | {"A": "pich"})


def test_files_merge():
    files = [text([[row[0], *row[part]] for row in pitch_rows()]) for part in (slice(1, 3), slice(3, 4))]
    assert_whole(flanklab.read(files, SPUR))
