import pytest

import flanklab
from flanklab.readers.text.names import Doubtful, Named, Unrelated, meaning_of
from tests.result_files import PLAN, dfq_file, graded
from tests.support import SPUR, codes, found, value


@pytest.mark.parametrize(
    ("label", "meant"),
    [
        ("fHα left tooth 7", ("profile_slope", "left", 7)),
        ("FHA_R_Z12", ("profile_slope", "right", 12)),
        ("20 fHß links Zahn 3", ("helix_slope", "left", 3)),
        ("Profil-Formabweichung rechte Flanke", ("profile_form", "right", None)),
        ("ffbeta L1", ("helix_form", "left", 1)),
        ("Fp L", ("total_pitch", "left", None)),
        ("fp max rechts", ("single_pitch", "right", None)),
        ("Teilungs-Gesamtabweichung FP links", ("total_pitch", "left", None)),
        ("Rundlauf Fr", ("runout", None, None)),
        ("F'i right", ("single_flank_total", "right", None)),
    ],
)
def test_names(label, meant):
    assert meaning_of(label) == Named(*meant)


@pytest.mark.parametrize(
    ("label", "kind"),
    [
        ("FP left", Doubtful),
        ("fHa", Doubtful),
        ("Rp", Doubtful),
        ("fHa left mean", Unrelated),
        ("Rundlauf Bohrung", Unrelated),
    ],
)
def test_labels_that_name_no_characteristic(label, kind):
    assert isinstance(meaning_of(label), kind)


def test_each_run_is_a_measurement():
    text = dfq_file(PLAN, (1, 20, 9, 15), (-7, 20, 9, 15), (1, 20, 9, 21), (1, "20\x14255", 9, 15), (1, 20, 9, ""))
    measurements = flanklab.read_all(text.encode("cp1252"))
    assert [flanklab.evaluate(each).verdict for each in measurements] == ["pass", *["fail"] * 2, *["incomplete"] * 2]
    assert [(each.serial, each.measured_at.minute) for each in measurements[:2]] == [("S1", 1), ("S2", 2)]
    with pytest.raises(flanklab.InputError, match="limit of 1,000 measurements"):
        flanklab.read_all(dfq_file(PLAN, *[(1, 20, 9, 15)] * 1001).encode())


@pytest.mark.parametrize(
    ("unit", "number"), [("mm", "0,0127"), ("inch", "5E-4"), ("UM", 12.7), ("", 12.7), ("", 0.0127)]
)
def test_units(unit, number):
    result = graded(dfq_file({"Fr": ("", number)}, [number], unit=unit))
    assert (value(result, "runout", None), result.verdict, "unit_assumed" in codes(result)) == (12.7, "pass", not unit)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (dfq_file({"Fr": ("", 0.001)}, [0.0005], unit=""), "K2142/0 mm"),
        (dfq_file({"Fr": ("", 25)}, [12], unit="mm"), "in µm"),
        (dfq_file({"Rundlauf": ("", 25)}, [12]), "no gear characteristic"),
        (dfq_file(PLAN), "no values"),
        (dfq_file(PLAN, (1, 2, 3, 15)).replace("K0100 4", "K0100 5"), "cut off"),
        (dfq_file(PLAN) + "K0001/1 1\nK0001/1 2\nK0001/2 3\n", "cannot be sorted"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(flanklab.InputError, match=cause):
        graded(text)


def test_values_of_unequal_number_go_by_their_serial():
    lines = "K0001/1 1\nK0014/1 A\nK0001/1 2\nK0014/1 B\nK0001/2 40\nK0014/2 B\n"
    measurements = flanklab.read_all((dfq_file({"fp L": ("", 9), "Fp L": ("", 30)}) + lines).encode())
    assert {each.serial: flanklab.evaluate(each).verdict for each in measurements} == {"A": "incomplete", "B": "fail"}


def test_an_ambiguous_row_keeps_its_limits_and_cannot_pass_a_class():
    plan = {"FP left": ("", 30), "Fr": ("", 25)}
    assert [graded(dfq_file(plan, (number, 5))).verdict for number in (29, 31)] == ["pass", "fail"]
    result = graded(dfq_file(plan, (29, 5)), SPUR, class_required=6)
    assert (result.verdict, "ambiguous_results" in codes(result)) == ("incomplete", True)


def test_pitch_rows_by_tooth_give_one_entry_and_hide_nothing():
    plan = {f"{symbol} left tooth {tooth}": (-9, 9) for symbol in ("fp", "Fp") for tooth in (1, 2, 3)}
    text = dfq_file(plan, (2, -8, 6, 2, -6, 0))
    result = graded(text)
    assert (value(result, "single_pitch"), value(result, "total_pitch"), result.verdict) == (8, 8, "pass")
    assert found(result, "single_pitch").tooth is None
    assert graded(dfq_file(plan | {"fp left tooth 3": (-5, 5)}, (2, -8, 6, 2, -6, 0))).verdict == "fail"
    assert graded(text, SPUR, class_required=9).verdict == "incomplete"


def test_a_part_that_is_no_gear_is_named():
    text = dfq_file(PLAN, (1, 20, 9, 15)).replace("K0100 4", "K0100 5") + "K1001/2 Shaft\nK2002/5 Length\n80\n"
    assert "parts_left_out" in codes(graded(text))
