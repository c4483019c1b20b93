import json

import numpy as np
import pytest

import flanklab
from flanklab.meshing.orders import amplitudes_um, listed_orders
from tests.noise_support import PART, gear_bytes, harmonic, outcome
from tests.support import codes

GHOST = {"waviness": [{"order": 37, "amplitude_um": 0.8}]}
USUAL = {
    "pitch": {"random_maximum_um": 2},
    "runout": {"maximum_um": 12},
    "profile_slope": {"maximum_um": -3, "random_maximum_um": 1},
}


def of_kind(roll, kind):
    return {order.order: order.amplitude_um for order in roll.orders if order.kind == kind}


def four_teeth(content):
    document = json.loads(content)
    return json.dumps(
        document | {"profiles": [each for each in document["profiles"] if each["tooth"] % 6 == 1]}
    ).encode()


@pytest.mark.parametrize("order", [17, 25, 37, 53])
def test_a_planted_order_is_found_at_its_amplitude_and_pitch(order):
    result = outcome(waviness=[{"order": order, "amplitude_um": 0.5, "phase_deg": 40}], speed_rpm=3000)
    for roll in result.single_flank.values():
        assert of_kind(roll, "ghost") == pytest.approx({order: 0.5}, rel=0.03)
        assert next(each.frequency_hz for each in roll.orders if each.order == order) == 50 * order
    assert "ghost_order" in codes(result.evaluation)


@pytest.mark.parametrize("order", [23, 37, 49])
def test_a_ghost_is_found_among_the_usual_faults(order):
    roll = outcome(waviness=[{"order": order, "amplitude_um": 1}], **USUAL).single_flank["left"]
    assert list(of_kind(roll, "ghost")) == [order]


@pytest.mark.parametrize(
    "case", [USUAL | {"seed": seed} for seed in range(8)] + [{"pitch": harmonic(order, 5)} for order in (1, 5, 11, 12)]
)
def test_pitch_and_slopes_make_no_ghost(case):
    assert "ghost_order" not in codes(flanklab.evaluate(flanklab.read(gear_bytes(**case))))


def test_four_traced_teeth_cannot_show_a_ghost():
    assert "ghost_order" not in codes(flanklab.evaluate(flanklab.read(four_teeth(gear_bytes(**GHOST)))))


def test_the_kinds_in_closed_form():
    angle_rad = np.linspace(0, 2 * np.pi, 3072, endpoint=False)
    curve_um = (
        5 * np.sin(angle_rad) + (2 + np.cos(3 * angle_rad)) * np.sin(48 * angle_rad) + 0.3 * np.sin(131 * angle_rad)
    )
    kinds = {
        each.order: each.kind for each in listed_orders(amplitudes_um(curve_um), 24, "curve") if each.amplitude_um > 0.1
    }
    assert kinds == {1: "rotation", 45: "sideband", 48: "mesh", 51: "sideband", 131: "ghost"}


@pytest.mark.parametrize(
    ("limit", "all_teeth", "verdict"),
    [
        ({"order": 37, "upper_um": 0.5}, True, "fail"),
        ({"order": 37, "upper_um": 1}, True, "pass"),
        ({"order": 37, "upper_um": 1}, False, "incomplete"),
        ({"order": 24, "upper_um": 1}, False, "pass"),
        ({"order": 9000, "upper_um": 1}, True, "incomplete"),
        ({"dynamic_um_per_rad2": 1500, "flank": "left"}, True, "fail"),
        ({"dynamic_um_per_rad2": 2500}, True, "pass"),
    ],
)
def test_noise_limits_count_where_the_data_can_show_them(limit, all_teeth, verdict):
    content = gear_bytes(part=PART | {"tolerance": {"noise": [limit]}}, **GHOST)
    assert flanklab.evaluate(flanklab.read(content if all_teeth else four_teeth(content))).verdict == verdict


@pytest.mark.parametrize("limit", [{"dynamic_um_per_rad2": 1e6}, {"order": 144, "upper_um": 9}])
@pytest.mark.parametrize("step", [None, 40])
def test_missing_or_coarse_profiles_prove_no_noise_limit(limit, step):
    document = json.loads(gear_bytes(part=PART | {"tolerance": {"noise": [limit]}}))
    coarse = [each | {key: each[key][::step] for key in ("roll_mm", "deviation_um")} for each in document["profiles"]]
    content = json.dumps(document | {"profiles": coarse if step else None}).encode()
    assert flanklab.evaluate(flanklab.read(content)).verdict == "incomplete"


@pytest.mark.parametrize("order", [3, 6, 7])
def test_a_slope_that_varies_around_the_gear_makes_no_ghost(order):
    content = gear_bytes(part={"teeth": 40, "module_mm": 2, "face_width_mm": 20}, profile_slope=harmonic(order, 8))
    assert "ghost_order" not in codes(flanklab.evaluate(flanklab.read(content)))


def test_a_what_if_does_not_grade_teeth_that_were_filled_in():
    content = four_teeth(gear_bytes(part=PART | {"tolerance": {"noise": [{"order": 37, "upper_um": 0.5}]}}, **GHOST))
    assert outcome({"g": content}, measurement="g").evaluation is None
