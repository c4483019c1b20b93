import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flanklab import InputError
from flanklab.geometry.bevel.envelope import kinematic_flank
from flanklab.geometry.bevel.grid import grid_places
from flanklab.geometry.bevel.settings import SIDES
from flanklab.tools.bevel.example import EXAMPLE
from flanklab.tools.bevel.flanks import FlanksCase, nominal_csv
from flanklab.tools.bevel.flanks_tool import TOOL
from tests.bevel_cases import WHEEL, changed, pinion

MOVED = {"offset_mm": 3, "centre_to_back_mm": -1, "sliding_base_mm": 0.9}


def flanks(case, **members):
    return TOOL.run(case | members, None)[1]


def arrays(result, member="points_mm"):
    listed = [each or [np.nan] * 3 for side in SIDES for each in getattr(getattr(result, side), member)]
    return np.array(listed).reshape(2, result.rows, result.columns, 3)


def gap_um(case, cut):
    return 1000 * np.linalg.norm(arrays(flanks(case)) - arrays(cut), axis=-1).max()


def test_the_example_file_is_the_pages_example():
    assert FlanksCase(**WHEEL) == FlanksCase(**EXAMPLE)


@pytest.mark.parametrize(
    "case",
    [
        WHEEL,
        changed(WHEEL, machine=MOVED),
        changed(WHEEL, machine={"formed": True}),
        pinion(),
        changed(pinion(hand=-1), machine={"concave": {"offset_mm": -1.5, "cradle_turns_per_work_turn": 0.263}}),
    ],
)
def test_the_two_methods_agree(case):
    cut = flanks(case, method="cutting", cutting_step_deg=0.1)
    assert gap_um(case, cut) < 0.05
    assert arrays(cut, "normals") == pytest.approx(arrays(flanks(case), "normals"), abs=2e-3)


@pytest.mark.parametrize("case", [WHEEL, pinion()])
def test_the_gap_shrinks_with_the_square_of_the_step(case):
    gaps_um = np.array([gap_um(case, flanks(case, method="cutting", cutting_step_deg=step)) for step in (1, 0.5, 0.25)])

    assert gaps_um[:-1] / gaps_um[1:] == pytest.approx(4, rel=0.25)


@settings(max_examples=12)
@given(st.integers(7, 30), st.floats(0, 0.4), st.sampled_from([1, -1]), st.floats(0, 1), st.floats(-2, 2))
@pytest.mark.slow
def test_the_methods_agree_on_what_is_generated_down_to_the_root(teeth, shift, hand, edge_mm, offset_mm):
    grid = {"root_margin_mm": 0.1, "rows": 9, "columns": 3}
    case = changed(pinion(teeth, shift, hand, edge_mm), machine={"offset_mm": offset_mm}, grid=grid)

    by_formula, by_cutting = arrays(flanks(case)), arrays(flanks(case, method="cutting"))

    # A point within a step of the blade's corner may fall to either side.
    assert (np.isnan(by_formula) != np.isnan(by_cutting))[..., 0].sum() <= 1
    assert np.nanmax(np.abs(by_formula - by_cutting)) < 1e-3


def test_the_example_has_its_spiral_angle_and_the_pressure_angles_of_its_blades():
    result = flanks(WHEEL)

    # The blades stand on the root cone, which the dedendum angle tilts against the pitch cone.
    tilt_deg = 2.181757 * math.sin(math.radians(35))
    assert (result.convex.spiral_angle_deg + result.concave.spiral_angle_deg) / 2 == pytest.approx(35, abs=0.02)
    assert result.convex.pressure_angle_deg == pytest.approx(22 - tilt_deg, abs=0.02)
    assert result.concave.pressure_angle_deg == pytest.approx(18 + tilt_deg, abs=0.02)
    heel_rad = math.asin((120.8406**2 + 95.25**2 - 95.56**2) / (2 * 120.8406 * 95.25))
    slot_mm = (2.03 + 4.6037 * (math.tan(math.radians(22)) + math.tan(math.radians(18)))) / math.cos(heel_rad)
    assert result.outer_tooth_thickness_mm == pytest.approx(3.8 * math.pi - slot_mm, abs=0.02)
    assert (result.hand, result.warnings) == ("left", [])


@pytest.mark.parametrize("case", [WHEEL, changed(pinion(), machine={"offset_mm": 2})])
def test_normals_are_square_to_the_surface_and_point_into_the_slot(case):
    result, given = flanks(case), FlanksCase(**case)
    points_mm, normals, places = arrays(result), arrays(result, "normals"), grid_places(given.blank, given.grid)

    assert np.linalg.norm(normals, axis=-1) == pytest.approx(1)
    assert ((points_mm[::-1] - points_mm) * normals).sum(axis=-1).min() > 0
    for side, own_normals in zip(SIDES, normals, strict=True):
        for name in ("along_mm", "height_mm"):
            before_mm, after_mm = (
                kinematic_flank(given, side, replace(places, **{name: getattr(places, name) + step_mm})).points_mm
                for step_mm in (-1e-3, 1e-3)
            )
            assert np.abs(((after_mm - before_mm) / 2e-3 * own_normals).sum(axis=-1)).max() < 1e-5


def test_a_formed_flank_lies_on_the_cutters_cone():
    x, y, z = np.moveaxis(arrays(flanks(changed(WHEEL, machine=MOVED | {"formed": True}))), -1, 0)

    root_rad, cradle_rad = math.radians(51.1285), math.radians(-54.735452)
    height_mm = x * math.cos(root_rad) - (z - 1) * math.sin(root_rad) - 0.9
    along_mm = x * math.sin(root_rad) + (z - 1) * math.cos(root_rad)
    radius_mm = np.hypot(along_mm - 95.559965 * math.cos(cradle_rad), y + 3 - 95.559965 * math.sin(cradle_rad))
    assert radius_mm[0] == pytest.approx(94.235 - height_mm[0] * math.tan(math.radians(22)), abs=1e-8)
    assert radius_mm[1] == pytest.approx(96.265 + height_mm[1] * math.tan(math.radians(18)), abs=1e-8)


def test_the_other_hand_is_the_mirror_image_and_right_turns_clockwise_outward():
    left = flanks(changed(WHEEL, machine=MOVED))
    right = flanks(
        changed(WHEEL, blank={"hand": "right"}, machine=MOVED | {"offset_mm": -3, "cradle_angle_deg": 54.735452})
    )

    assert arrays(right) == pytest.approx(arrays(left) * [1, -1, 1], abs=1e-8)
    # From the apex one looks along z, and sees a turn from x to y as clockwise.
    assert (np.diff(np.arctan2(arrays(right)[..., 1], arrays(right)[..., 0]), axis=2) > 0).all()


def test_a_point_that_is_not_generated_is_named_and_left_out():
    result = flanks(pinion(8, 0))
    short_blade = flanks(changed(WHEEL, cutter={"inside": WHEEL["cutter"]["inside"] | {"height_mm": 5}}))

    missing = result.concave.not_generated
    assert {each.reason for each in missing} == {"undercut"}
    assert [9 * (each.row - 1) + each.column - 1 for each in missing] == [
        index for index, point in enumerate(result.concave.points_mm) if point is None
    ]
    assert "undercut: row/column 1/1" in result.warnings[0].message
    assert nominal_csv(result).count(b"concave") == 45 - len(missing)
    assert {(each.reason, each.row >= 4) for each in short_blade.convex.not_generated} == {("off_blade", True)}


def test_settings_that_miss_the_drawing_are_noticed():
    result = flanks(changed(WHEEL, machine={"radial_setting_mm": 90, "sliding_base_mm": 1.5}))

    assert {"spiral_angle_differs", "thickness_differs"} <= {each.code for each in result.warnings}


@pytest.mark.parametrize("method", ["kinematic", "cutting"])
@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"machine": {"sliding_base_mm": 30}}, "no point of the convex flank"),
        ({"machine": {"radial_setting_mm": 900}}, "no point of the convex flank"),
        ({"machine": {"cradle_turns_per_work_turn": None}}, "or formed"),
        ({"machine": {"sliding_base_mm": -4}}, "pointed"),
        ({"blank": {"hand": "right"}}, "must be positive"),
        ({"grid": {"toe_margin_mm": 21}}, "leave nothing"),
    ],
)
def test_impossible_settings_are_refused(method, tables, cause):
    with pytest.raises(InputError, match=cause):
        flanks(changed(WHEEL, **tables), method=method)


@pytest.mark.parametrize("case", [WHEEL, pinion(), pinion(25, 0.2), pinion(120, 0)])
def test_a_ratio_of_roll_that_is_upside_down_is_named(case):
    def said(ratio):
        try:
            return str(flanks(changed(case, machine={"cradle_turns_per_work_turn": ratio})).warnings)
        except InputError as error:
            return error.cause

    ratio = case["machine"]["cradle_turns_per_work_turn"]
    assert f"reciprocal, {ratio:.6f}" in said(1 / ratio)
    assert "reciprocal" not in said(ratio)
