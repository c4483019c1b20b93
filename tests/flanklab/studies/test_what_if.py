import json

import numpy as np
import pytest

import flanklab
from tests.example_gear import example_document
from tests.noise_support import PART, gear_bytes, harmonic, outcome
from tests.support import RANGED, codes, encoded, helix, one_tooth_off, pitch, profile, value

COS_ALPHA = np.cos(np.radians(20))


def test_two_gears_of_equal_total_differ_more_than_tenfold_in_dynamic_deviation():
    eccentric = outcome(runout={"maximum_um": 10 * COS_ALPHA}).single_flank["left"]
    one_tooth = outcome(pitch={"maximum_um": -10}).single_flank["left"]
    assert (eccentric.total_um, one_tooth.total_um) == pytest.approx((10, 10), abs=0.01)
    assert one_tooth.dynamic_um_per_rad2 > 10 * eccentric.dynamic_um_per_rad2


@pytest.mark.parametrize("seed", range(3))
def test_at_equal_total_pitch_deviation_uneven_pitch_outweighs_eccentricity(seed):
    uneven = outcome(pitch={"random_maximum_um": 5}, seed=seed)
    total_pitch_um = value(uneven.evaluation, "total_pitch")
    eccentric = outcome(runout={"maximum_um": total_pitch_um * COS_ALPHA})
    assert value(eccentric.evaluation, "total_pitch") == pytest.approx(total_pitch_um, rel=0.01)
    assert uneven.single_flank["left"].dynamic_um_per_rad2 > 10 * eccentric.single_flank["left"].dynamic_um_per_rad2


@pytest.mark.parametrize(
    ("case", "name", "flank", "expected_um"),
    [
        ({"pitch": {"maximum_um": 6}}, "single_pitch", "right", 6),
        ({"pitch": {"random_maximum_um": 6}}, "single_pitch", "left", 6),
        ({"pitch": harmonic(2, 4) | {"flank": "left"}}, "total_pitch", "left", 8),
        ({"pitch": harmonic(2, 4) | {"flank": "left"}}, "total_pitch", "right", 0),
        ({"pitch": {"values_um": [3] + [0] * 23, "maximum_um": 2}}, "total_pitch", "left", 5),
        ({"profile_slope": {"maximum_um": -7}}, "profile_slope", "left", -7),
        ({"helix_slope": {"maximum_um": 9}}, "helix_slope", "right", 9),
        ({"add": {"helix_crowning_um": 4}}, "helix_crowning", "left", 4),
        ({"runout": harmonic(1, 10)}, "runout", None, 20),
    ],
)
def test_what_is_put_in_is_what_a_machine_would_measure(case, name, flank, expected_um):
    evaluation = flanklab.evaluate(flanklab.read(gear_bytes(**case)))
    assert value(evaluation, name, flank, 1 if name.startswith(("profile", "helix")) else None) == pytest.approx(
        expected_um, abs=0.01
    )


def test_the_seed_decides_and_one_deviation_does_not_disturb_anothers_numbers():
    def left_pitch(**more):
        return json.loads(gear_bytes(pitch={"random_maximum_um": 5}, **more))["pitch"]["left"]

    assert left_pitch(seed=3) == left_pitch(seed=3, profile_slope={"random_maximum_um": 5}) != left_pitch(seed=4)


def twisted():
    planes = [profile(lambda roll, face=face: 0.03 * roll * face, face_mm=face) for face in (2, 8, 18)]
    return encoded(
        profiles=planes,
        helices=[helix(np.sin, diameter_mm=74)],
        pitch=pitch(left=one_tooth_off(4)),
        numbering="counterclockwise",
    )


@pytest.mark.parametrize("content", [json.dumps(example_document()).encode(), twisted()], ids=["plain", "twisted"])
def test_a_measured_gear_with_nothing_changed_rolls_as_it_did(content):
    same = outcome({"g": content}, measurement="g")
    for flank, before in same.before.items():
        assert same.single_flank[flank].total_um == pytest.approx(before.total_um, abs=0.03)
        assert same.single_flank[flank].dynamic_um_per_rad2 == pytest.approx(before.dynamic_um_per_rad2, rel=0.01)
    assert "teeth_interpolated" in codes(same)


def test_this_gear_without_its_runout():
    rest = {"part": RANGED, "pitch": harmonic(5, 2), "profile_slope": {"maximum_um": -4}}
    without = outcome({"g": gear_bytes(runout={"maximum_um": 30}, **rest)}, measurement="g", without=["eccentricity"])
    assert without.before["left"].total_um > 30
    assert without.single_flank["left"].total_um == pytest.approx(
        outcome(**rest).single_flank["left"].total_um, abs=0.02
    )


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ({"pitch": {"values_um": [1, 2]}}, "pitch.values_um: 2 values for 24 teeth"),
        ({"runout": harmonic(37, 1)}, "give a higher one as waviness"),
        ({"waviness": [{"order": 5000, "amplitude_um": 1}]}, "resolve orders up to"),
        ({"without": ["helix"]}, "need a measurement"),
        ({"monte_carlo": {}, "runout": {"maximum_um": 1}}, "one thing at a time"),
        ({"monte_carlo": {}}, "has no class"),
        ({"part": PART | {"teeth": 0}}, "part.teeth: should be"),
        ({"runout": {"maximum_um": 9000}}, "over half a module"),
    ],
)
def test_refusals(case, message):
    with pytest.raises(flanklab.InputError, match=message):
        outcome(**case)


def test_a_real_gear_with_nothing_changed_keeps_its_pitch_and_gains_no_ghost(shared):
    content = (shared / "samples" / "klingelnberg" / "hobbed-helical.mka").read_bytes()
    measured, same = flanklab.evaluate(flanklab.read(content)), outcome({"g": content}, measurement="g").evaluation
    # The file states pitch on its measuring circle, and the written gear on the reference circle.
    assert value(same, "total_pitch", "right") == pytest.approx(
        value(measured, "total_pitch", "right") * 101.1 / 105.371, rel=0.001
    )
    assert not {"ghost_order", "possible_dirt"} & set(codes(same))
