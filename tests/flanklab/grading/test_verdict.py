"""On this gear, class 7 allows 10 µm of single pitch deviation and 28 µm of runout."""

import numpy as np
import pytest

from flanklab import InputError
from tests.support import RANGED, codes, evaluated, found, listed, one_tooth_off, pitch, profile

GOOD_PITCH = pitch(left=one_tooth_off(1))


def graded(tolerance, options=None, **data):
    return evaluated(RANGED | {"tolerance": tolerance}, options=options, **(data or {"pitch": GOOD_PITCH}))


def runout(range_um):
    return {"runout_um": listed(one_tooth_off(range_um))}


def test_nothing_required_is_ungraded_but_has_classes():
    evaluation = graded({}, **runout(28))
    assert (evaluation.verdict, evaluation.class_required, evaluation.class_achieved) == ("ungraded", None, 7)
    assert all(each.ok is None for each in evaluation.characteristics)


@pytest.mark.parametrize(
    ("runout_um", "verdict", "class_"), [(28.04, "pass", 7), (28.05, "fail", 8), (900, "fail", 13)]
)
def test_values_are_judged_as_printed(runout_um, verdict, class_):
    evaluation = graded({"class": 7}, **runout(runout_um))
    assert (evaluation.verdict, evaluation.class_achieved) == (verdict, class_)
    assert found(evaluation, "runout", None).value_um == runout_um


def test_the_worst_tooth_decides():
    profiles = [
        profile(lambda roll, slope=slope: slope * roll / 12, tooth) for tooth, slope in ((1, 0), (9, -9.5), (17, 0))
    ]
    evaluation = graded({"class": 7}, profiles=profiles)
    assert [(each.name, each.tooth, each.lower_um) for each in evaluation.characteristics if each.ok is False] == [
        ("profile_slope", 9, -9)
    ]


def test_one_flanks_pitch_can_pass_and_the_rest_is_listed():
    evaluation = graded({"class": 7})
    missing = {(each.name, each.flank) for each in evaluation.not_measured}
    assert evaluation.verdict == "pass"
    assert {("single_pitch", "right"), ("profile_total", "left"), ("runout", None)} <= missing
    assert ("single_pitch", "left") not in missing


def test_drawing_then_call_then_part():
    tolerance = {"class": 3, "limits": {"single_pitch": {"upper_um": 0.5}, "pitch_jump": {"class": 7}}}
    evaluation = graded(tolerance, {"class_required": 7})
    limits = [
        (found(evaluation, name).upper_um, found(evaluation, name).basis)
        for name in ("single_pitch", "pitch_jump", "total_pitch")
    ]
    assert limits == [(0.5, "drawing"), (14, "drawing"), (36, "formula")]
    assert (evaluation.verdict, evaluation.class_required) == ("fail", 7)


def test_limits_may_be_one_sided_and_for_one_flank():
    profiles = [profile(lambda roll: roll / 12, flank=flank) for flank in ("left", "right")]
    evaluation = graded({"limits": {"profile_slope": {"right": {"lower_um": 2}}}}, profiles=profiles)
    assert [found(evaluation, "profile_slope", flank).ok for flank in ("left", "right")] == [None, False]


@pytest.mark.parametrize(
    "tolerance", [{"class": 7, "required": ["runout"]}, {"limits": {"single_pitch": {"upper_um": 5}}}]
)
def test_what_the_part_names_must_be_measured(tolerance):
    evaluation = graded(tolerance)
    assert evaluation.verdict == "incomplete"
    assert "was not measured" in evaluation.incomplete_because[0]


def test_the_part_may_narrow_the_list():
    evaluation = graded({"class": 7, "required": ["runout"]}, pitch=pitch(left=one_tooth_off(90)), **runout(28))
    assert (evaluation.verdict, evaluation.class_achieved, evaluation.not_measured) == ("pass", 7, [])


@pytest.mark.parametrize(("offset_um", "verdict"), [(1, "incomplete"), (50, "fail")])
def test_a_hole_prevents_a_pass_but_not_a_fail(offset_um, verdict):
    cumulative_um = one_tooth_off(offset_um)
    cumulative_um[10] = np.nan
    evaluation = graded({"class": 7}, pitch=pitch(left=cumulative_um))
    assert evaluation.verdict == verdict
    assert evaluation.incomplete_because == ["The left pitch table has no value for tooth 11."]


def test_derived_values_count_only_where_asked():
    relief = {"tip_relief": {"diameters_mm": [70, 78], "amount_um": -90}}
    start_mm, end_mm = (np.sqrt((diameter / 2) ** 2 - (36 * np.cos(np.radians(20))) ** 2) for diameter in (70, 78))
    data = {
        "pitch": GOOD_PITCH,
        "profiles": [profile(lambda roll: -90 * np.maximum(roll - start_mm, 0) / (end_mm - start_mm))],
    }
    unasked = evaluated(RANGED | {"modifications": relief, "tolerance": {"class": 7}}, **data)
    assert (unasked.verdict, unasked.class_achieved) == ("pass", 1)
    assert found(unasked, "single_flank_tooth").class_ > 7
    tolerance = {"class": 7, "limits": {"single_flank_tooth": {"left": {"class": 7}}}}
    asked = evaluated(RANGED | {"modifications": relief, "tolerance": tolerance}, **data)
    assert (asked.verdict, asked.class_achieved) == ("fail", found(asked, "single_flank_tooth").class_)


def test_a_simulation_without_pitch_proves_no_limit():
    tolerance = {"limits": {"single_flank_total": {"left": {"upper_um": 30}}}}
    assert graded(tolerance, profiles=[profile(np.zeros_like)]).verdict == "incomplete"


def test_iso_requires_its_annex_values_only_where_asked():
    data = {"pitch": GOOD_PITCH, **runout(200)}
    unasked = graded({"standard": "iso", "class": 7}, **data)
    assert (unasked.verdict, found(unasked, "runout", None).class_) == ("pass", 12)
    assert graded({"standard": "iso", "class": 7, "limits": {"runout": {"class": 7}}}, **data).verdict == "fail"
    assert graded({"standard": "iso", "class": 7}, **runout(1)).verdict == "incomplete"


@pytest.mark.parametrize(("runout_um", "near"), [(24, False), (26, True), (32, True), (33, False)])
def test_a_value_within_a_step_of_a_formula_limit_warns(runout_um, near):
    assert ("near_formula_limit" in codes(graded({"class": 7}, **runout(runout_um)))) == near


@pytest.mark.parametrize(("on_part", "on_station", "marked"), [(2, None, True), (0.5, 2, True), (0.5, None, False)])
def test_uncertainty_marks_and_does_not_decide(on_part, on_station, marked):
    evaluation = graded({"class": 7, "uncertainty_um": on_part}, {"uncertainty_um": on_station}, **runout(27))
    assert (evaluation.verdict, found(evaluation, "runout", None).uncertain) == ("pass", marked)


def test_a_magnitude_is_not_uncertain_for_being_near_zero():
    tolerance = {"uncertainty_um": 2, "limits": {"runout": {"lower_um": 0, "upper_um": 20}}}
    assert not found(graded(tolerance, **runout(1)), "runout", None).uncertain
    assert found(graded(tolerance, **runout(19)), "runout", None).uncertain


def test_below_module_one_din_has_no_classes():
    fine = {"teeth": 24, "module_mm": 0.8, "face_width_mm": 8}
    with pytest.raises(InputError, match="use ISO 1328-1"):
        evaluated(fine, options={"class_required": 7}, pitch=GOOD_PITCH)
    assert "no_classes" in codes(evaluated(fine, pitch=GOOD_PITCH))
    assert (
        evaluated(fine, options={"class_required": 7, "standard": "ISO 1328-1:2013"}, pitch=GOOD_PITCH).verdict
        == "pass"
    )


@pytest.mark.parametrize(
    ("tolerance", "options", "message"),
    [
        ({}, {"class_required": 0}, "classes 1 to 12, not 0"),
        ({}, {"class_required": 12, "standard": "iso"}, "classes 1 to 11"),
        ({}, {"standard": "AGMA"}, "unknown standard"),
        ({"limits": {"single_pitch": {"lower_um": -3, "upper_um": 8}}}, {}, "a magnitude"),
        ({"required": ["runout"]}, {}, "requires runout, but"),
        ({"limits": {"helix_crowning": {"class": 7}}}, {}, "requires helix_crowning, but"),
    ],
)
def test_a_requirement_that_cannot_apply_is_refused(tolerance, options, message):
    with pytest.raises(InputError, match=message):
        graded(tolerance, options)


def test_slope_limits_that_still_hold_the_design_are_refused():
    limits = {"profile_slope": {"lower_um": -14, "upper_um": -6}}
    with pytest.raises(InputError, match="must include 0"):
        evaluated(
            RANGED | {"modifications": {"profile_slope_um": -10}, "tolerance": {"limits": limits}}, pitch=GOOD_PITCH
        )
