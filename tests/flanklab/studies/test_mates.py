import json

import numpy as np
import pytest

from flanklab.geometry.pair import Pair
from flanklab.meshing.gear_flanks import GearFlanks
from flanklab.meshing.kinematic import kinematic_deviation_um
from tests.noise_support import PART, gear_bytes, outcome, read_gear

WHEEL = {"teeth": 40, "module_mm": 3, "face_width_mm": 20}
ROUGH = {
    "pitch": {"random_maximum_um": 3},
    "profile_slope": {"maximum_um": -6, "random_maximum_um": 3},
    "helix_slope": {"random_maximum_um": 5},
}


def rolled(first, second, flank="left", samples=128):
    gear, mate = (GearFlanks.of(read_gear(content)) for content in (first, second))
    distance_mm = (gear.part.gear.reference_diameter_mm + mate.part.gear.reference_diameter_mm) / 2
    pair = Pair(gear.part.gear, mate.part.gear, distance_mm)
    return [kinematic_deviation_um(gear.models[flank], pair, samples, each) for each in (mate.models[flank], None)]


@pytest.mark.parametrize("helix_deg", [0, 20])
def test_a_perfect_mate_gives_the_masters_curve(helix_deg):
    pinion = {"teeth": 24, "module_mm": 3, "face_width_mm": 20, "helix_angle_deg": helix_deg}
    with_mate_um, with_master_um = rolled(
        gear_bytes(part=pinion, **ROUGH), gear_bytes(part=WHEEL | {"helix_angle_deg": -helix_deg})
    )
    np.testing.assert_allclose(with_mate_um, np.tile(with_master_um, 5), atol=1e-9)


@pytest.mark.parametrize("helix_deg", [0, 20])
@pytest.mark.parametrize("flank", ["left", "right"])
def test_it_makes_no_difference_which_of_the_two_drives(flank, helix_deg):
    """The same flanks touch with the wheel driving, only in the reverse order.

    On a tip corner a gap is a turn of the driving gear, whose lever there is a few percent off its base radius.
    """
    pinion = gear_bytes(part={"teeth": 24, "module_mm": 3, "face_width_mm": 20, "helix_angle_deg": helix_deg}, **ROUGH)
    wheel = gear_bytes(part=WHEEL | {"teeth": 36, "face_width_mm": 16, "helix_angle_deg": -helix_deg}, seed=1, **ROUGH)
    forward_um, backward_um = rolled(pinion, wheel, flank)[0], rolled(wheel, pinion, flank)[0]
    assert np.ptp(forward_um) > 10
    difference_um = np.abs(forward_um - np.roll(backward_um[::-1], 1))
    assert np.median(difference_um) < 0.01
    assert difference_um.max() < 0.02 * np.ptp(forward_um)


def test_two_eccentricities_add_up_over_the_hunting_cycle():
    gears = {
        "p": gear_bytes(runout={"maximum_um": 10}),
        "w": gear_bytes(part=WHEEL | {"teeth": 41}, runout={"maximum_um": 6}),
    }
    (mating,) = outcome(gears, measurement="p", mates=["w"]).mates
    assert mating.turns == 41
    assert mating.flanks["left"].total_um == pytest.approx(16 / np.cos(np.radians(20)), abs=0.03)


def test_the_mate_whose_slope_cancels_is_the_best_and_a_misfit_comes_last():
    gears = {f"w{slope}": gear_bytes(part=WHEEL, profile_slope={"maximum_um": slope}) for slope in (0, -8, 8)}
    gears |= {
        "misfit": gear_bytes(part=WHEEL | {"module_mm": 2}),
        "p": gear_bytes(part=PART, profile_slope={"maximum_um": -8}),
    }
    mates = outcome(gears, measurement="p", mates=["misfit", "w0", "w8", "w-8"]).mates
    assert [each.mate for each in mates] == ["w-8", "w0", "w8", "misfit"]
    assert "module would have to be 3" in mates[-1].error


def test_a_mate_is_not_the_better_for_having_less_measured():
    whole = gear_bytes(part=WHEEL, pitch={"random_maximum_um": 3})
    gears = {
        "p": gear_bytes(),
        "whole": whole,
        "no pitch": json.dumps(json.loads(whole) | {"pitch": None, "runout_um": None}).encode(),
    }
    assert [each.mate for each in outcome(gears, measurement="p", mates=["no pitch", "whole"]).mates] == [
        "whole",
        "no pitch",
    ]
