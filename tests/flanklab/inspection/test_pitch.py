import numpy as np
import pytest

from tests.support import SPUR_GEAR, evaluated, listed, one_tooth_off, pitch, profile, value

COS_ALPHA = np.cos(np.radians(20))


def test_one_displaced_flank():
    evaluation = evaluated(pitch=pitch(left=one_tooth_off(-3) + 7000, right=np.zeros(24)))
    names = ("single_pitch", "pitch_jump", "pitch_range", "total_pitch", "sector_pitch")
    assert [value(evaluation, name) for name in names] == [3, 6, 6, 3, 3]
    assert value(evaluation, "thickness_variation", None) == 3


def test_a_sine():
    wave = 5 * np.sin(2 * np.pi * (np.arange(24) + 0.5) / 24)
    evaluation = evaluated(pitch=pitch(left=wave), runout_um=listed(wave))
    assert value(evaluation, "single_pitch") == pytest.approx(10 * np.sin(np.pi / 24))
    assert value(evaluation, "sector_pitch") == pytest.approx(10 * np.sin(3 * np.pi / 24))
    assert value(evaluation, "runout", None) == pytest.approx(10 * np.cos(np.pi / 24))


def test_base_pitch_is_pitch_and_the_slopes_share():
    evaluation = evaluated(pitch=pitch(left=one_tooth_off(3)), profiles=[profile(lambda roll: roll / 4)])
    assert value(evaluation, "base_pitch") == pytest.approx(3 * COS_ALPHA + SPUR_GEAR.base_pitch_mm / 4)


@pytest.mark.parametrize(("numbering", "turn"), [("clockwise", 1), ("counterclockwise", -1)])
@pytest.mark.parametrize(("flank", "side"), [("left", -1), ("right", 1)])
def test_eccentricity_leaves_the_base_pitch_alone(flank, side, numbering, turn):
    """Moving a perfect gear changes no distance between its flanks, which holds only if all the signs agree."""

    def excess_um(tooth, roll_mm):
        return 20 * np.cos(turn * 2 * np.pi * (tooth - 1) / 24 - side * roll_mm / SPUR_GEAR.base_radius_mm)

    cumulative_um = turn * side * excess_um(np.arange(1, 25), SPUR_GEAR.roll_mm(72)) / COS_ALPHA
    profiles = [profile(lambda roll, tooth=tooth: excess_um(tooth, roll), tooth, flank) for tooth in (1, 9, 17)]
    evaluation = evaluated(pitch=pitch(**{flank: cumulative_um}), profiles=profiles, numbering=numbering)
    assert value(evaluation, "single_pitch", flank) > 5
    assert value(evaluation, "base_pitch", flank) < 0.1
