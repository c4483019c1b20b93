import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import flanklab
from flanklab import InputError
from flanklab.geometry.bevel.settings import SIDES
from flanklab.geometry.bevel.topography import NominalFlank
from flanklab.model.bevel_case import BevelCase
from flanklab.tools.bevel.adjustments import USUAL_CHANGES, adjusted, adjustments_of
from flanklab.tools.bevel.comparison import ComparisonCase, compare
from flanklab.tools.bevel.correction import correct
from flanklab.tools.bevel.flanks import FlanksCase, generate_flanks
from tests.bevel_cases import EXAMPLE_FILE, WHEEL, changed, pinion

ALL = tuple(USUAL_CHANGES)
APART = changed(pinion(), machine={"concave": {"offset_mm": 1}})


def difference(nominal, other):
    return compare(ComparisonCase(nominal=nominal, other=other))


def measured_um(nominal, other):
    found = difference(nominal, other)
    return {side: np.array(getattr(found, side).deviation_um, float) for side in SIDES}


def largest_um(by_side):
    return max(np.abs(each).max() for each in by_side.values())


def test_equal_settings_and_a_mere_turn_of_the_cradle_make_no_difference():
    assert largest_um(measured_um(WHEEL, changed(WHEEL, machine={"cradle_angle_deg": -50}))) < 1e-4


def test_a_steeper_blade_takes_material_off_the_tip_of_a_formed_gear():
    formed = changed(WHEEL, machine={"formed": True})
    steeper = changed(formed, cutter={"outside": {"point_radius_mm": 96.265, "angle_deg": 18.1}})

    found = difference(formed, steeper)

    # The cone turns about its point circle, so the loss grows with the distance up the blade.
    grid, root_rad = NominalFlank.of(BevelCase(**formed), "concave").grid, np.radians(51.1285)
    up_blade_mm = grid.points_mm @ [np.cos(root_rad), 0, -np.sin(root_rad)] / np.cos(np.radians(18))
    loss_um = 1000 * up_blade_mm * np.radians(0.1)
    turned_um = loss_um[2, 4] * grid.um_per_rad / grid.um_per_rad[2, 4]
    assert np.array(found.concave.deviation_um) == pytest.approx(turned_um - loss_um, abs=0.01)
    assert found.concave.pressure_angle_error_deg == pytest.approx(0.1, abs=0.005)
    assert (found.convex.min_um, found.convex.max_um) == pytest.approx((0, 0), abs=1e-6)


@pytest.mark.parametrize("case", [WHEEL, pinion(), pinion(hand=-1)])
def test_the_angle_errors_converge_on_the_change_of_the_flanks_own_angles(case):
    other = changed(case, machine={"offset_mm": 0.1, "radial_setting_mm": case["machine"]["radial_setting_mm"] + 0.1})
    before, after = (generate_flanks(FlanksCase(**each)) for each in (case, other))

    def worst_miss_deg(grid):
        found = difference(changed(case, grid=grid), other)
        return max(
            abs(
                getattr(getattr(found, side), f"{angle}_error_deg")
                - (getattr(getattr(after, side), f"{angle}_deg") - getattr(getattr(before, side), f"{angle}_deg"))
            )
            for side in SIDES
            for angle in ("spiral_angle", "pressure_angle")
        )

    assert abs(after.convex.spiral_angle_deg - before.convex.spiral_angle_deg) > 0.02
    assert worst_miss_deg({}) < 0.005
    assert worst_miss_deg({"toe_margin_mm": 9, "heel_margin_mm": 9, "tip_margin_mm": 1.5}) < worst_miss_deg({})


@settings(max_examples=8)
@given(st.sampled_from([WHEEL, changed(WHEEL, machine={"formed": True}), pinion(), APART]), st.integers(0, 1000))
@pytest.mark.slow
def test_a_planted_error_is_cancelled_on_the_machine_that_has_it(case, seed):
    nominal = BevelCase(**case)
    adjustments = adjustments_of(nominal, SIDES, ALL)
    error = np.random.default_rng(seed).uniform(-2, 2, len(adjustments))
    measured = measured_um(case, adjusted(nominal, adjustments, error))

    found = correct(nominal, measured, ALL, 0.5)

    change = np.array([each.change / one.usual_change for each, one in zip(found.changes, adjustments, strict=True)])
    assert largest_um(measured) > 3
    assert largest_um(measured_um(case, adjusted(nominal, adjustments, error + change))) < 0.5
    assert max(max(each.max_um, -each.min_um) for each in found.remaining.values()) < 0.5


def test_a_setting_that_is_free_alone_is_found_itself():
    measured = measured_um(WHEEL, changed(WHEEL, machine={"offset_mm": 0.2}))

    (change,) = correct(BevelCase(**WHEEL), measured, ["offset_mm"], 0.5).changes

    assert (change.setting, change.confused_with) == ("machine.offset_mm", [])
    assert (change.change, change.resolution) == pytest.approx((-0.2, 1), abs=2e-3)


def test_thickness_is_not_spent_on_a_shape_that_no_setting_makes():
    measured = flanklab.read(EXAMPLE_FILE.with_name("bevel-measurement.json"))

    found = correct(measured.case, measured.deviation_um, ALL, 0.5)

    assert abs(found.tooth_thickness_change_um) < 20
    assert found.remaining["concave"].min_um > found.measured["concave"].min_um / 3


def test_a_correction_that_cannot_hold_the_sizes_says_what_it_does_to_them():
    shallow = changed(WHEEL, machine={"sliding_base_mm": 0.3})

    found = correct(BevelCase(**WHEEL), measured_um(WHEEL, shallow), ["sliding_base_mm"], 0.05)

    thinning_um = 300 * (np.tan(np.radians(22)) + np.tan(np.radians(18))) / np.cos(np.radians(35))
    assert (found.depth_change_um, found.tooth_thickness_change_um) == pytest.approx((300, -thinning_um), rel=0.02)
    assert "size_changes" in {each.code for each in found.warnings}


def test_what_the_data_cannot_tell_apart_is_named():
    found = correct(BevelCase(**WHEEL), measured_um(WHEEL, changed(WHEEL, machine={"offset_mm": 0.2})), ALL, 0.5)

    changes, warnings = {each.setting: each for each in found.changes}, {each.code: each for each in found.warnings}
    assert "machine.cradle_angle_deg" in warnings["no_effect"].message
    assert changes["machine.cradle_angle_deg"].change == pytest.approx(0, abs=1e-6)
    assert changes["machine.centre_to_back_mm"].confused_with
    assert "machine.centre_to_back_mm" in warnings["not_told_apart"].message


def test_what_no_setting_can_make_remains_and_noise_moves_the_settings_little():
    noise_um = {side: np.random.default_rng(1).normal(0, 0.5, (5, 9)) for side in SIDES}
    noise_um["convex"][0, 3], noise_um["concave"][4, 0] = 8, np.nan

    found = correct(BevelCase(**WHEEL), noise_um, ALL, 0.5)

    assert found.remaining["convex"].deviation_um[0][3] > 6
    assert found.remaining["concave"].deviation_um[4][0] is None
    assert max(abs(each.change) for each in found.changes) < 0.2


def test_a_topography_of_another_world_is_refused():
    wild_um = {"convex": np.random.default_rng(0).normal(0, 3000, (5, 9))}

    with pytest.raises(InputError, match="no small change"):
        correct(BevelCase(**WHEEL), wild_um, ALL, 0.5)


@pytest.mark.parametrize("error", [{"root_angle_deg": 51.2285}, {"centre_to_back_mm": 0.3}, {"sliding_base_mm": 0.6}])
def test_points_of_a_shallow_slot_cannot_pass_and_their_correction_restores_its_thickness(error):
    cut, nominal = (generate_flanks(FlanksCase(**case)) for case in (changed(WHEEL, machine=error), WHEEL))
    document = {
        "format": "flanklab-bevel/1",
        "case": WHEEL | {"limits": {"topography_um": 50}},
        "stylus_diameter_mm": 1,
    }
    for side in SIDES:
        centres_mm = np.add(getattr(cut, side).points_mm, 0.5 * np.array(getattr(cut, side).normals))
        document[side] = {"points_mm": centres_mm.reshape(5, 9, 3).tolist()}
    measurement = flanklab.read(json.dumps(document).encode())

    found = correct(measurement.case, measurement.deviation_um, ALL, 0.5, measurement.stock_um)

    too_thick_um = 1000 * (cut.outer_tooth_thickness_mm - nominal.outer_tooth_thickness_mm)
    assert found.tooth_thickness_change_um == pytest.approx(-too_thick_um, rel=0.2)
    assert found.depth_change_um > 100
    assert (flanklab.evaluate(measurement).verdict == "incomplete") == (measurement.stock_um > 200)


def test_a_burr_is_named_and_does_not_steer_the_machine():
    measured = measured_um(WHEEL, changed(WHEEL, machine={"offset_mm": 0.05}))
    clean = correct(BevelCase(**WHEEL), measured, ALL, 0.5)
    measured["convex"][0, 0] += 300

    found = correct(BevelCase(**WHEEL), measured, ALL, 0.5)

    assert "convex 1/1." in found.warnings[0].message
    assert [each.change for each in found.changes] == pytest.approx([each.change for each in clean.changes], abs=2e-3)
