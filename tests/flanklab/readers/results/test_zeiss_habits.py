"""GEAR PRO's three files, units by row, and the same layout with a programmer's own names."""

from itertools import permutations

import pytest

import flanklab
from tests.result_files import chr_file, fet_file, graded, hdr_file, table
from tests.support import SPUR, found, value

COLUMNS = ("planid", "partnb", "id", "idsymbol", "actual", "nominal", "uppertol", "lowertol", "unit")
RUNOUT = ("Runout (Fr)", "660", "0.016", "0", "0.02", "0", "")


def results(*rows):
    return table(COLUMNS, *(("T-24", "12", *row) for row in rows))


def evaluated(*texts):
    return flanklab.evaluate(flanklab.read([text.encode() for text in texts]))


def test_the_three_files_of_a_run_are_one_gear_in_any_order():
    pair = evaluated(chr_file(), hdr_file())
    for features in (fet_file(), table(("planid", "partnb", "id", "type", "x"))):
        assert [evaluated(*texts) for texts in permutations((chr_file(), hdr_file(), features))] == [pair] * 6
    with pytest.raises(flanklab.InputError, match=r"give the _chr\.txt"):
        evaluated(fet_file())


def test_results_are_never_left_out_as_features():
    deviations = table(("planid", "partnb", "id", "deviation"), ("T-24", "13", "Fr", "0.06"))
    for other in (deviations, fet_file() + chr_file(Fr="0.06")):
        with pytest.raises(flanklab.InputError):
            evaluated(chr_file(), other)


def test_a_row_names_its_unit():
    text = results(
        ("Total pitch (Fp) (pos: 72.00 -10.00; Left-Coast 1)", "604", "0.0021", "0", "0.003", "0", "inch"),
        ("Runout (Fr)", "660", "0.0016", "0", "0.002", "0", "inch"),
    )
    result = graded(text, SPUR, class_required=6)
    assert (result.verdict, value(result, "total_pitch"), value(result, "runout", None)) == ("fail", 53.34, 40.64)
    assert evaluated(text, hdr_file(lengthunit="inch")).verdict == "pass"


def test_a_header_in_inches_refuses_results_without_a_unit():
    for texts in permutations((chr_file(), hdr_file(lengthunit="inch"))):
        with pytest.raises(flanklab.InputError, match="set GEAR PRO to mm"):
            evaluated(*texts)


@pytest.mark.parametrize(
    ("row", "verdict"),
    [
        (("Fp_L", "", "0.0021", "0", "0.003", "0", "digits"), "incomplete"),
        (("Fp_L [inch]", "", "0.0021", "0", "0.003", "0", ""), "fail"),
        (("Fp_L", "", "21", "0", "30", "0", "µm"), "pass"),
        (("Profil_L_1", "632", "0.02", "0", "0.03", "-0.03", ""), "fail"),
        (("Merkmal 7", "632", "0.02", "0", "0.03", "-0.03", ""), "incomplete"),
        (("fHb_L_T1", "632", "0.002", "0", "0.03", "-0.03", ""), "incomplete"),
        (("fHa_L_mean", "632", "0.02", "0", "0.03", "-0.03", ""), "pass"),
        (("Runout bore", "", "0.05", "0", "0.06", "0", ""), "pass"),
    ],
)
def test_no_row_escapes_the_class(row, verdict):
    assert graded(results(RUNOUT, row), SPUR, class_required=7).verdict == verdict


@pytest.mark.parametrize("code", ["result", "632"])
def test_a_programmers_own_names(code):
    slopes = {"fHa_L_T1": "-0.0043", "fHa_R_T1": "-0.0002", "fHa_R_T13": "-0.0142"}
    rows = [(name, code, actual, "0", "0.009", "-0.009", "") for name, actual in slopes.items()]
    result = graded(results(*rows, ("Fr", "result", "0.0178", "0", "0.028", "0", "")), SPUR, class_required=7)
    failed = [(each.name, each.flank, each.tooth, each.value_um) for each in result.characteristics if not each.ok]
    assert (failed, result.other_results) == ([("profile_slope", "right", 13, -14.2)], [])


def test_an_angle_is_not_taken_for_its_deviation():
    result = graded(results(RUNOUT, ("Helix angle left", "", "15.002", "15", "0.01", "-0.01", "")))
    assert (result.verdict, [each.ok for each in result.other_results]) == ("pass", [True])


def test_a_minus_tolerance_without_its_sign():
    result = graded(results(("fHa_L_T1", "", "-0.002", "0", "0.005", "0.005", "")))
    assert (result.verdict, found(result, "profile_slope").lower_um) == ("incomplete", -5)
    assert "lack its sign" in result.incomplete_because[0]
