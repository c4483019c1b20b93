import math
import tomllib
from pathlib import Path

import numpy as np
import pytest

from flanklab import InputError
from flanklab.geometry.outline import outline_of
from flanklab.geometry.shift_plane import single_mesh
from flanklab.readers.validation import validated
from flanklab.tools.pair_design.case import PairCase
from flanklab.tools.pair_design.design import design_pair
from flanklab.tools.pair_design.gears import checked_tight_distance_mm, cut_gears
from flanklab.tools.pair_design.limits import broken_limits

EXAMPLE = tomllib.loads((Path(__file__).parents[4] / "examples/pair.toml").read_text())
# Table 3-7 of the thesis on gearbox noise that designed the example.
PRINTED = {
    "transverse_pressure_angle_deg": 18.11321,
    "working_pressure_angle_deg": 18.90222,
    "base_helix_angle_deg": 33.64409,
    "transverse_base_pitch_mm": 3.86383,
    "transverse_contact_ratio": 2.07042,
    "overlap_ratio": 2.01694,
    "total_contact_ratio": 4.08736,
    "contact_length_min_mm": 29.11449,
    "contact_length_max_mm": 29.23262,
}
PRINTED_FOR_GEARS = {
    "virtual_teeth": (77.504, 98.642),
    "reference_diameter_mm": (56.93693, 72.46518),
    "base_diameter_mm": (54.11537, 68.8741),
    "working_diameter_mm": (57.2, 72.8),
    "root_diameter_mm": (53.518, 68.59767),
    "root_form_diameter_mm": (54.76483, 69.8766),
    "active_root_diameter_mm": (55.28582, 70.44603),
    "tooth_thickness_mm": (1.83077, 1.61116),
    "tip_thickness_mm": (0.3559, 0.37839),
    "span_mm": (21.56232, 27.91822),
    "span_contact_diameter_mm": (57.01486, 72.68991),
    "over_balls_mm": (59.76417, 74.55425),
    "ball_contact_diameter_mm": (57.50517, 72.34519),
    "sliding_root": (-1.13846, -1.3492),
    "sliding_tip": (0.57432, 0.53237),
}


def design(first=None, second=None, **pair):
    gears = [{"teeth": 20} | (first or {}), {"teeth": 41} | (second or {})]
    return design_pair(validated(PairCase, {"module_mm": 2, "face_width_mm": 20, "gears": gears} | pair))


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize("hand", [1, -1])
def test_the_example_gives_its_printed_table_in_either_hand(hand):
    result = design(**EXAMPLE | {"helix_angle_deg": 35 * hand})
    printed = PRINTED | {"base_helix_angle_deg": hand * PRINTED["base_helix_angle_deg"]}
    assert {name: getattr(result, name) for name in printed} == pytest.approx(printed, abs=1e-4)
    for name, values in PRINTED_FOR_GEARS.items():
        bound = 1e-3 if name == "virtual_teeth" else 1e-4
        assert [getattr(gear, name) for gear in result.gears] == pytest.approx(values, abs=bound), name
    assert set(codes(result)) == {"span_not_measurable", "over_balls_not_measurable"}


def test_the_least_input_gives_the_standard_spur_pair():
    result, alpha = design(), math.radians(20)
    path_mm = sum(math.sqrt((z + 2) ** 2 - (z * math.cos(alpha)) ** 2) - z * math.sin(alpha) for z in (20, 41))
    assert result.transverse_contact_ratio == pytest.approx(path_mm / (2 * math.pi * math.cos(alpha)))
    assert (result.centre_distance_mm, result.backlash_mm, result.overlap_ratio) == pytest.approx((61, 0, 0))
    assert (result.contact_length_min_mm, result.contact_length_max_mm) == (20, 40)
    gear = result.gears[0]
    assert (gear.tip_diameter_mm, gear.root_diameter_mm, gear.tooth_thickness_mm) == pytest.approx((44, 35, math.pi))
    assert (codes(result), result.solutions) == (["sliding"], None)


def test_the_default_tool_cuts_involute_over_the_whole_working_depth():
    assert design({"teeth": 40, "profile_shift": 1}, {"teeth": 80, "profile_shift": -1}).centre_distance_mm
    assert design({"teeth": 200}, {"teeth": 900}, pressure_angle_deg=15).gears[0].tool.tip_radius == pytest.approx(
        0.3373, abs=1e-4
    )


def test_the_narrower_flank_sets_the_overlap():
    result = design({"face_width_mm": 24, "face_chamfer_mm": 3}, {"face_chamfer_mm": 0.5}, helix_angle_deg=30)
    assert (result.active_face_width_mm, result.overlap_ratio) == pytest.approx((18, 18 * 0.5 / (2 * math.pi)))


def test_backlash_comes_off_both_spans_alike_and_leaves_the_root():
    for tight, loose in zip(*(design(backlash_mm=j, helix_angle_deg=10).gears for j in (0, 0.1)), strict=True):
        assert tight.span_mm - loose.span_mm == pytest.approx(0.05)
        assert tight.root_form_diameter_mm == loose.root_form_diameter_mm


def test_a_centre_distance_that_the_shifts_do_not_give_changes_the_backlash():
    for change_mm in (0.05, -0.05):
        result = design(centre_distance_mm=61 + change_mm, backlash_mm=0.1)
        assert result.backlash_mm == pytest.approx(0.1 + 2 * change_mm * math.sin(math.radians(20)), abs=2e-4)
        assert codes(result) == ["centre_distance_differs", "sliding"]


def test_sizes_off_the_flank_have_no_value():
    result = design({"span_teeth": 8, "ball_diameter_mm": 1})
    assert (result.gears[0].span_mm, result.gears[0].over_balls_mm) == (None, None)
    assert [warning.message.split(". ")[-1] for warning in result.warnings[1:]] == [
        "A span over 3 teeth fits.",
        "Balls of 3.5 mm fit.",
    ]


def test_soft_limits_and_a_short_helical_path_only_warn():
    assert codes(design({"teeth": 16})) == ["undercut", "sliding"]
    short = {"addendum": 0.5}
    assert "transverse_contact_ratio" in codes(design(short, short, helix_angle_deg=20))


@pytest.mark.parametrize(
    ("change", "field", "cause"),
    [
        ({"first": {"teeth": 10, "tool": {"addendum": 1.05}}}, "gears[0]", "digs"),
        ({"second": {"tool": {"addendum": 1.1, "tip_radius": 0.5}}}, "gears[1]", "interference"),
        ({"first": {"teeth": 8}, "second": {"teeth": 9}}, None, "undercut takes"),
        ({"first": {"thinning_mm": 0.2}, "backlash_mm": 0.1}, None, "makes a backlash of 0.1879"),
        ({"first": {"teeth": 12, "profile_shift": 1}}, "gears[0]", "pointed"),
        ({"first": {"tip_chamfer_mm": 1.3}}, "gears[0]", "pointed"),
        ({"first": {"tip_diameter_mm": 45}}, "gears[0]", "no clearance"),
        ({"first": {"addendum": 0.5}, "second": {"addendum": 0.5}}, None, "total contact ratio is 0.8"),
        ({"centre_distance_mm": 60.9}, "centre_distance_mm", "jam"),
        ({"centre_distance_mm": 50}, "centre_distance_mm", "base circles overlap"),
        ({"centre_distance_mm": 70, "helix_angle_deg": 20}, None, "do not reach"),
        ({"first": {"profile_shift": -1.5}}, "gears", "working pressure angle"),
        ({"first": {"tip_diameter_mm": 30}}, "gears[0]", "inside the base circle"),
        ({"first": {"tip_form_diameter_mm": 45}}, "gears[0].tip_form_diameter_mm", "above the tip"),
        ({"first": {"tool": {"tip_radius": 0.6}}}, "gears[0].tool", "largest that fits is 0.4719"),
        ({"pressure_angle_deg": 35}, "gears[0].tool", "too long"),
        ({"first": {"face_chamfer_mm": 10}}, "gears[0].face_chamfer_mm", "nothing of the face"),
        ({"face_width_mm": None}, "face_width_mm", "missing"),
        ({"first": {"teeth": -40}}, "gears[0].teeth", "internal"),
        ({"first": {"shift": 1}}, "gears[0].shift", "unknown key"),
        ({"backlash_mm": math.nan}, "backlash_mm", ""),
    ],
)
def test_an_impossible_pair_is_refused_with_its_cause(change, field, cause):
    with pytest.raises(InputError) as refusal:
        design(**change)
    assert refusal.value.field == field
    assert cause in refusal.value.cause


def test_undercut_only_shortens_the_contact():
    tool = {"tool": {"addendum": 1.25, "tip_radius": 0.25}}
    pinion, wheel = {"teeth": 12} | tool, {"teeth": 40, "tip_diameter_mm": 83.166} | tool
    # STplus's figure, with the upper allowances of DIN 3967's series c.
    result = design(pinion | {"thinning_mm": 0.065}, wheel | {"thinning_mm": 0.085}, thinning_by="infeed")
    assert result.transverse_contact_ratio == pytest.approx(1.226, abs=5e-4)
    assert design(pinion, wheel).transverse_contact_ratio > result.transverse_contact_ratio
    assert "undercut_shortens_contact" in codes(result)


@pytest.mark.parametrize("teeth", [(15, 40), (40, 15), (12, 40), (10, 90), (13, 14)])
def test_a_standard_undercut_pair_runs_from_the_start_of_its_involute(teeth):
    result = design(*({"teeth": count} for count in teeth))
    pinion = min(result.gears, key=lambda gear: gear.teeth)
    assert pinion.active_root_diameter_mm == pytest.approx(pinion.root_form_diameter_mm)
    rolls_mm = [math.sqrt(gear.active_root_diameter_mm**2 - gear.base_diameter_mm**2) / 2 for gear in result.gears]
    path_mm = sum(teeth) * math.sin(math.radians(20)) - sum(rolls_mm)
    assert result.transverse_contact_ratio == pytest.approx(path_mm / result.transverse_base_pitch_mm)
    assert "undercut_shortens_contact" in codes(result)


@pytest.mark.parametrize("helix_deg", [0, 20])
@pytest.mark.parametrize("tool_addendum", [1.02, 1.1, 1.25])
def test_an_undercut_root_interferes_where_the_rolled_outlines_overlap(tool_addendum, helix_deg):
    gears = [{"teeth": 9, "profile_shift": -0.1, "tool": {"addendum": tool_addendum}}, {"teeth": 60}]
    cuts = cut_gears(PairCase(module_mm=2, face_width_mm=20, helix_angle_deg=helix_deg, gears=gears))
    centres_mm, (pinion, wheel) = checked_tight_distance_mm(cuts), (outline_of(cut, 400) for cut in cuts)
    turn_rad = np.linspace(-1.5, 1.5, 1500)[:, None]
    wheel_mm = wheel.radius_mm * np.exp(1j * (np.pi / 60 - wheel.angle_rad + turn_rad * 9 / 60))
    seen_mm = (centres_mm - wheel_mm.conj()) * np.exp(-1j * turn_rad)
    below_tip = slice(pinion.fillet.start, pinion.flank.stop)
    flank_rad = np.interp(abs(seen_mm), pinion.radius_mm[below_tip], pinion.angle_rad[below_tip], right=-9)
    overlap_mm = ((flank_rad - np.angle(seen_mm)) * abs(seen_mm)).max()
    room_mm = single_mesh(cuts, centres_mm).root_room_mm(0)
    assert max(-room_mm, 0) == pytest.approx(overlap_mm, abs=5e-4)
    is_named = "root_interference" in [limit.name for limit in broken_limits(cuts, centres_mm)]
    assert is_named == (overlap_mm > 5e-4) == (tool_addendum < 1.2)


def test_a_slight_interference_has_a_figure_that_is_not_zero():
    with pytest.raises(InputError, match=r"runs 0\.000[1-9]\d mm"):
        design({"teeth": 17, "profile_shift": 0.8}, {"teeth": 61}, module_mm=1)


@pytest.mark.parametrize(("second", "pair"), [({"thinning_mm": 0.115}, {}), ({}, {"backlash_mm": 0.188})])
def test_a_tool_that_is_fed_deeper_lowers_the_roots(second, pair):
    # STplus's roots, with the upper allowances of DIN 3967's series c.
    gears = {"teeth": 25, "profile_shift": 0.3, "thinning_mm": 0.085}, {"teeth": 40, "profile_shift": -0.1} | second
    for thinning_by, roots_mm in (("infeed", [80.669, 130.148]), ("thicker_tool", [80.903, 130.464])):
        result = design(*gears, module_mm=3, helix_angle_deg=30, thinning_by=thinning_by, **pair)
        assert [gear.root_diameter_mm for gear in result.gears] == pytest.approx(roots_mm, abs=1e-3)
        assert result.backlash_mm == pytest.approx(0.188, abs=1e-4)


@pytest.mark.parametrize("teeth", [12, 30])
def test_feeding_deeper_cuts_the_tooth_of_a_smaller_shift(teeth):
    def outline(**gear):
        gears = [{"teeth": teeth, "tip_diameter_mm": 2 * teeth + 4, "tool": {"tip_radius": 0.47}} | gear, {"teeth": 40}]
        return outline_of(cut_gears(PairCase(module_mm=2, face_width_mm=20, thinning_by="infeed", gears=gears))[0])

    fed, shifted = outline(thinning_mm=0.4 * math.tan(math.radians(20))), outline(profile_shift=-0.1)
    np.testing.assert_allclose([fed.x_mm, fed.y_mm], [shifted.x_mm, shifted.y_mm], atol=1e-8)


def test_any_pair_is_refused_or_has_its_diameters_in_order():
    random, accepted = np.random.default_rng(2), 0
    for _ in range(200):
        gears = [
            {
                "teeth": int(3 * 60 ** random.random()),
                "profile_shift": random.normal(0.2, 0.5),
                "tip_chamfer_mm": chamfer,
            }
            for chamfer in random.choice([0, 0.2], 2)
        ]
        try:
            result = design(*gears, pressure_angle_deg=random.uniform(14, 30), helix_angle_deg=random.uniform(-45, 45))
        except InputError:
            continue
        accepted += 1
        for gear in result.gears:
            assert gear.root_diameter_mm < gear.root_form_diameter_mm <= gear.active_root_diameter_mm + 1e-9
            assert gear.active_root_diameter_mm < gear.tip_form_diameter_mm <= gear.tip_diameter_mm
        assert (1 - result.gears[0].sliding_root) * (1 - result.gears[1].sliding_tip) == pytest.approx(1)
    assert accepted > 40
