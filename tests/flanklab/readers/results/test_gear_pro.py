import io
import re
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

import flanklab
from flanklab.readers.companions import group_companions
from tests.result_files import COLUMNS, chr_file, chr_rows, graded, hdr_file, table
from tests.support import SPUR, codes, found


def read_all(*texts):
    return flanklab.read_all([text.encode() for text in texts])


@pytest.mark.parametrize("stem", ["first", "second"])
def test_real_files_are_read_whole(shared, stem):
    paths = [shared / "samples" / "gear-pro" / f"{stem}_{kind}.txt" for kind in ("chr", "hdr")]
    measurement = flanklab.read(paths)
    result = flanklab.evaluate(measurement)
    assert (len(result.characteristics), len(result.other_results), len(result.sizes)) == (101, 6, 3)
    stated_mm = [float(line.split("\t")[4]) for line in paths[0].read_text().splitlines()[1:-1]]
    read_mm = [each.value_um / 1000 for each in result.characteristics]
    read_mm += [each.value for each in result.other_results] + [each.value_mm for each in result.sizes]
    assert sorted(read_mm) == pytest.approx(sorted(stated_mm), abs=1e-12)
    assert all(each.ok is not None for each in result.characteristics)
    assert (measurement.measured_at.year, result.single_flank) == (2021, None)


def test_rows_are_judged_by_limits_around_their_nominal():
    result = graded(chr_file())
    crowning = found(result, "helix_crowning")
    assert (crowning.value_um, crowning.lower_um, crowning.upper_um, crowning.tooth) == (5.2, 5, 8, 5)
    assert (result.verdict, result.serial, result.part, result.single_flank) == ("pass", "12", "T-24", None)
    assert [each.mean_um for each in result.summaries if each.name == "profile_slope"] == [-1.2]
    assert [(each.lower, each.upper) for each in result.other_results] == [(4.67, 4.71)]
    assert [(each.name, each.upper_mm) for each in result.sizes] == [("over_balls", 80.15)]


@pytest.mark.parametrize(
    ("actual", "verdict"),
    [
        *(({key: value}, "fail") for key, value in (("low", "-0.0031"), ("Cb", "0.0049"), ("fp", "-0.0095"))),
        *(({key: value}, "fail") for key, value in (("Ss", "4.7101"), ("MdK", "80.2"))),
        *(({key: value}, "incomplete") for key, value in (("Fr", ""), ("Ss", "NaN"), ("top", "-9999"))),
        ({"Ss": "4.710"}, "pass"),
    ],
)
def test_every_row_counts(actual, verdict):
    assert graded(chr_file(**actual)).verdict == verdict


def test_saved_as_a_workbook():
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    for row in (COLUMNS, *chr_rows(), ("END",)):
        workbook.active.append([float(cell) if re.fullmatch(r"[-.\d]+", cell) else cell for cell in row])
    workbook.save(content)
    assert flanklab.evaluate(flanklab.read(content.getvalue())) == graded(chr_file())


def test_a_part_gives_classes():
    assert [graded(chr_file(), SPUR, class_required=class_).verdict for class_ in (3, 8)] == ["fail", "pass"]
    designed = SPUR | {"modifications": {"profile_slope_um": 2}}
    assert "machine_sign_assumed" in codes(graded(chr_file(), designed))


def test_other_ways_to_save_it():
    rows = [COLUMNS, *chr_rows()]
    commas = [[f'"{cell}"' if ";" in cell else cell.replace(".", ",") for cell in row] for row in rows]
    german = chr_file().replace("Right-Drive", "Rechts-Zug").replace("Left-Coast", "lewa").replace("-2.00", "-2,00")
    for content in (
        table(*commas, separator=";").replace("END", "END;;;;").encode("cp1252"),
        table(("Report",), *(row[::-1] for row in rows)).encode("utf-16"),
        chr_file().replace("0.0041", "4.1E-03").encode(),
        german.encode(),
    ):
        assert flanklab.evaluate(flanklab.read(content)) == graded(chr_file())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (chr_file().removesuffix("END\r\n"), "cut off"),
        (chr_file().replace("END\r\n", "") + chr_file("13"), "cut off"),
        (chr_file(Ss="4.701.000"), "grouped its digits"),
        (chr_file(Ss="4,701"), "both points and commas"),
        (chr_file().replace("lowertol", "other"), "'lowertol' is missing"),
        (chr_file().replace("\t0.009\t", "\t0.00035\t"), "inches"),
        (table(COLUMNS, chr_rows()[7]), "no gear characteristic"),
        (hdr_file(), "no measured values"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(flanklab.InputError, match=re.escape(cause)):
        read_all(text)


def test_a_header_joins_its_own_run_in_either_order():
    runs, header = table(COLUMNS, *chr_rows("12"), *chr_rows("13")), hdr_file("13", partsn="A7")
    for files in ((runs, header), (header, runs)):
        labels = [(each.serial, each.station, each.measured_at) for each in read_all(*files)]
        assert labels == [("12", None, None), ("A7", "9001", datetime(2026, 3, 2, 6, 41))]
    with pytest.raises(flanklab.InputError, match="header is of run '14'"):
        read_all(runs, hdr_file("14"))
    paths = [Path(name) for name in ("a_hdr.txt", "b_chr.txt", "a_CHR.TXT")]
    assert group_companions(paths) == [[paths[0], paths[2]], [paths[1]]]


def test_a_gear_measured_twice_gives_two_measurements():
    for text in (chr_file() + chr_file(Fr="0.03"), table(COLUMNS, *chr_rows(), *chr_rows(Fr="0.03"))):
        assert [flanklab.evaluate(each).verdict for each in read_all(text)] == ["pass", "fail"]


def test_a_date_that_could_be_two_is_left_out():
    (measurement,) = read_all(chr_file(), hdr_file(date="3/2/2026"))
    assert (measurement.measured_at, measurement.notices[-1].code) == (None, "date_ambiguous")
