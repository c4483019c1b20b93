import json

import numpy as np
import pytest

import flanklab
from flanklab.evaluation import analyse
from tests.support import (
    MASTER,
    SPUR,
    SPUR_GEAR,
    codes,
    encoded,
    evaluated,
    helix,
    listed,
    one_tooth_off,
    pitch,
    profile,
)

COS_ALPHA = np.cos(np.radians(20))
PART = SPUR | {"master": MASTER}
HELICAL = {"teeth": 24, "module_mm": 3, "face_width_mm": 20, "helix_angle_deg": 25}


def curve(part=PART, flank="left", **data):
    return analyse(flanklab.read(encoded(part, **data))).curves.single_flank[flank].kinematic_um


@pytest.mark.parametrize("name", ["eccentric", "pitch-only", "profile-slope", "spur-mixed", "helical-crowned"])
def test_reference_gears(shared, name):
    folder = shared / "reference" / "single-flank"
    evaluation = flanklab.evaluate(flanklab.read(folder / f"{name}.json"))
    for flank, expected in json.loads((folder / "expected.json").read_text())[name].items():
        roll = evaluation.single_flank[flank]
        assert roll.total_um == pytest.approx(expected["total_um"], abs=0.1)
        assert roll.tooth_to_tooth_um == pytest.approx(expected["tooth_to_tooth_um"], abs=0.1)
        assert roll.dynamic_um_per_rad2 == pytest.approx(expected["dynamic_um_per_rad2"], rel=0.05, abs=50)


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"teeth": 12},
        {"teeth": 300},
        {"profile_shift": 0.9},
        {"profile_shift": -0.6},
        {"helix_angle_deg": -35},
        {"pressure_angle_deg": 14.5},
    ],
)
def test_a_perfect_gear_rolls_evenly_with_its_default_master(more):
    part = {"teeth": 24, "module_mm": 2, "face_width_mm": 20} | more
    evaluation = evaluated(part, pitch=pitch(left=np.zeros(part["teeth"])))
    assert evaluation.single_flank["left"].total_um < 1e-6
    assert evaluation.simulation.master.source == "default"
    assert evaluation.simulation.master.transverse_contact_ratio >= 1


def test_the_default_master_reaches_the_start_of_evaluation():
    master = evaluated(pitch=pitch(left=np.zeros(24))).simulation.master
    assert master.transverse_contact_ratio == pytest.approx((SPUR_GEAR.tip_roll_mm - 6) / SPUR_GEAR.base_pitch_mm)


@pytest.mark.parametrize("part", [PART, HELICAL])
@pytest.mark.parametrize("numbering", ["clockwise", "counterclockwise"])
def test_eccentricity_from_runout_is_a_pure_first_order(part, numbering):
    runout_um = listed(10 * np.cos(2 * np.pi * np.arange(24) / 24))
    evaluation = evaluated(part, runout_um=runout_um, numbering=numbering)
    total_um = 20 / np.cos(flanklab.Part(**part).gear.transverse_pressure_angle_rad)
    for roll in evaluation.single_flank.values():
        assert roll.total_um == pytest.approx(total_um, abs=0.02)
        assert roll.short_wave_um < 0.1
    assert "pitch_from_runout" in codes(evaluation)


@pytest.mark.parametrize("numbering", ["clockwise", "counterclockwise"])
def test_one_shallow_gap_moves_its_own_two_flanks(numbering):
    """The gap after tooth 5 is bounded by one flank of tooth 5 and the other of tooth 6."""
    turn = 1 if numbering == "clockwise" else -1
    for flank, direction, tooth in (("left", turn, 6 if turn > 0 else 5), ("right", -turn, 5 if turn > 0 else 6)):
        at_pitch_points_um = curve(flank=flank, runout_um=listed(one_tooth_off(20)), numbering=numbering)[::128]
        assert direction * at_pitch_points_um.argmax() % 24 == tooth - 1


def test_measured_pitch_is_not_added_to_runout():
    cumulative = pitch(left=one_tooth_off(-5))
    np.testing.assert_array_equal(curve(pitch=cumulative), curve(pitch=cumulative, runout_um=listed(one_tooth_off(30))))


def test_a_tooth_that_stands_out_leads_by_its_pitch_deviation_and_without_a_jump():
    kinematic_um = curve(pitch=pitch(left=one_tooth_off(-20)))
    assert np.ptp(kinematic_um) == pytest.approx(20)
    assert kinematic_um[4 * 128] == pytest.approx(kinematic_um.max())
    finer_um = curve(PART | {"single_flank": {"samples_per_pitch": 512}}, pitch=pitch(left=one_tooth_off(-20)))
    assert np.abs(np.diff(finer_um)).max() < np.abs(np.diff(kinematic_um)).max() / 3


def test_a_straight_slope_is_touched_beside_the_line_of_action():
    """A gradient g against a gap of k Δ² gains g² / 4k, with k = u L / (2 rb² (L − u)) at roll length u."""
    gradient, roll_mm, line_mm = -4.0, SPUR_GEAR.roll_mm(72), 96 * np.sin(np.radians(20))
    gain_um = gradient**2 / (4000 * roll_mm * line_mm / (2 * SPUR_GEAR.base_radius_mm**2 * (line_mm - roll_mm)))
    profiles = [profile(lambda roll, k=k: gradient * roll * (k == 1), k) for k in range(1, 25)]
    kinematic_um = curve(profiles=profiles, pitch=pitch(left=-100.0 * (np.arange(24) == 0)))
    assert kinematic_um[0] - kinematic_um[12 * 128] == pytest.approx(100 + gain_um / COS_ALPHA, abs=0.03)


def test_a_spur_gear_rides_on_the_highest_point_of_its_helix():
    helices = [helix(lambda face, k=k: face * 0.6 * (k == 3), k) for k in range(1, 25)]
    assert np.ptp(curve(helices=helices)) == pytest.approx(6 / COS_ALPHA)


def test_twist_lifts_the_corners():
    """With a twist t, the face's edge stands out by t (u − u₀) b / 2."""
    planes = [
        profile(lambda roll, face=face: 0.02 * (roll - 12.3127) * (face - 10), face_mm=face) for face in (2, 10, 18)
    ]
    reach_mm = 12.3127 - flanklab.Part(**PART).master_pair.start_roll_mm
    kinematic_um = curve(profiles=planes)
    assert kinematic_um.max() - kinematic_um[0] == pytest.approx(0.02 * reach_mm * 10 / COS_ALPHA, abs=0.02)


def rough(part, mirrored=False):
    random = np.random.default_rng(5)
    roll_mm = np.linspace(2, flanklab.Part(**part).gear.tip_roll_mm, 200)
    flank = "right" if mirrored else "left"
    return {
        "flank": flank,
        "numbering": "counterclockwise" if mirrored else "clockwise",
        "pitch": pitch(**{flank: random.normal(0, 2, 24)}),
        "profiles": [
            profile(lambda u: random.normal() * u / 3 - 0.1 * (u - 12) ** 2, k, flank, roll_mm) for k in (1, 9, 17)
        ],
        "helices": [helix(lambda y: random.normal() * y / 4 - 0.05 * (y - 10) ** 2, k, flank) for k in (1, 9, 17)],
    }


def test_a_mirrored_gear_gives_the_same_curve():
    left_hand = HELICAL | {"helix_angle_deg": -25}
    np.testing.assert_allclose(curve(HELICAL, **rough(HELICAL)), curve(left_hand, **rough(HELICAL, True)), atol=1e-9)
    assert np.ptp(curve(HELICAL, **rough(HELICAL)) - curve(left_hand, **rough(HELICAL))) > 1


@pytest.mark.parametrize("part", [PART, HELICAL])
def test_convergence_with_the_step(part):
    data = rough(part)
    del data["flank"]
    rolls = [
        evaluated(
            part | {"single_flank": {"samples_per_pitch": samples, "spline_samples_per_pitch": samples}}, **data
        ).single_flank["left"]
        for samples in (32, 128, 512)
    ]
    coarse, usual, fine = rolls
    assert abs(usual.long_wave_um - fine.long_wave_um) < abs(coarse.long_wave_um - fine.long_wave_um)
    assert usual.total_um == pytest.approx(fine.total_um, abs=0.05)
    assert usual.dynamic_um_per_rad2 == pytest.approx(fine.dynamic_um_per_rad2, rel=0.01)
    assert fine.dynamic_spline_um_per_rad2 > 2 * usual.dynamic_spline_um_per_rad2


def test_a_burr_that_decides_the_contact_is_named():
    helices = [helix(lambda face, k=k: 30.0 * (face < 0.4) * (k == 9), k) for k in (1, 9, 17)]
    (warning,) = (each for each in evaluated(helices=helices).warnings if each.code == "contact_outside_range")
    assert "left helix of tooth 9" in warning.message
    assert "0.0 µm without" in warning.message


def test_what_was_assumed_is_said():
    evaluation = evaluated(profiles=[profile(np.zeros_like)], runout_um=[0] * 24)
    assert list(evaluation.single_flank) == ["left"]
    assert {"teeth_interpolated", "assumed_perfect", "pitch_from_runout"} <= set(codes(evaluation))


def test_a_master_that_hardly_reaches_is_named():
    evaluation = evaluated(SPUR | {"master": MASTER | {"tip_diameter_mm": 120.5}}, pitch=pitch(left=np.zeros(24)))
    assert "low_contact_ratio" in codes(evaluation)
    assert evaluation.single_flank["left"].total_um > 0.1


def test_absurd_deviations_are_graded_but_not_rolled():
    evaluation = evaluated(pitch=pitch(left=one_tooth_off(5000)), options={"class_required": 7})
    assert (evaluation.verdict, evaluation.single_flank) == ("fail", None)
    assert "not_simulated" in codes(evaluation)
