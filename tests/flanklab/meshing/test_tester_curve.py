from dataclasses import replace

import numpy as np
import pytest

import flanklab
from flanklab.evaluation import analyse
from flanklab.model.measurement import CurveMeasurement
from flanklab.readers.roll_curve import roll_from_deviations, roll_from_encoders
from tests.support import MASTER, SPUR, codes, encoded, found, pitch

PART = flanklab.Part(**SPUR)
TURN = 2 * np.pi


def wave(angle_rad):
    return 10 * np.sin(angle_rad) + 2 * np.cos(24 * angle_rad)


def even(turns=1, per_pitch=128):
    return np.arange(int(turns * 24 * per_pitch)) * TURN / (24 * per_pitch)


def graded(roll, class_required=None):
    return flanklab.evaluate(CurveMeasurement(PART, rolls={"left": roll}), class_required=class_required)


def figures(angle_rad, deviation_um):
    roll = graded(roll_from_deviations(angle_rad, deviation_um, PART)).single_flank["left"]
    return roll.total_um, roll.tooth_to_tooth_um, roll.dynamic_um_per_rad2


def test_a_mesh_wave_in_closed_form_gets_a_class_that_counts():
    evaluation = graded(roll_from_deviations(even(), 15 * np.cos(24 * even()), PART), 7)
    roll = evaluation.single_flank["left"]
    assert (roll.total_um, roll.tooth_to_tooth_um) == pytest.approx((30, 30))
    assert roll.dynamic_um_per_rad2 == pytest.approx(30 * 24**2 * 0.5 ** (1 / 16))
    assert (evaluation.verdict, evaluation.simulation, roll.origin) == ("fail", None, "measured")
    assert found(evaluation, "single_flank_tooth").class_ == evaluation.class_achieved == 9
    assert "not_simulated" not in codes(evaluation)


def test_convergence_with_uneven_samples():
    def error(per_pitch):
        angle_rad = even(1, per_pitch)
        angle_rad += np.random.default_rng(0).uniform(0, 0.9, len(angle_rad)) * angle_rad[1]
        return abs(figures(angle_rad, wave(angle_rad))[2] / figures(even(), wave(even()))[2] - 1)

    assert error(100) < error(25) / 4 < error(8) / 16
    assert error(100) < 0.002


@pytest.mark.parametrize(
    "angle_rad",
    [even(3.4), even(2) + 1, even(1, 1000), np.linspace(0, TURN, 3073), np.random.default_rng(0).permutation(even())],
    ids=["turns", "offset", "dense", "closed", "shuffled"],
)
@pytest.mark.parametrize("wraps", [False, True])
def test_however_it_was_sampled(angle_rad, wraps):
    assert figures(angle_rad % TURN if wraps else angle_rad, wave(angle_rad)) == pytest.approx(
        figures(even(), wave(even())), rel=0.002
    )


def test_drift_and_the_masters_share_are_taken_out_and_named():
    angle_rad = even(3.01)
    evaluation = graded(
        roll_from_deviations(angle_rad, wave(angle_rad) + angle_rad + 3 * np.sin(2 * angle_rad / 3), PART)
    )
    assert evaluation.single_flank["left"].total_um == pytest.approx(np.ptp(wave(even())), abs=0.01)
    assert {"curve_not_closed", "turns_differ"} <= set(codes(evaluation))


@pytest.mark.parametrize("angle_rad", [even(1, 6), even()[abs(even() - 1) > 0.1]])
def test_a_curve_with_too_few_samples_or_a_hole_cannot_pass(angle_rad):
    assert graded(roll_from_deviations(angle_rad, wave(angle_rad), PART), 9).verdict == "incomplete"


@pytest.mark.parametrize(
    ("angle_rad", "scale", "message"),
    [(even(0.9), 1, "needs a whole turn"), (even(), 1000, "check their unit"), (even(1, 1), 1, "too few")],
)
def test_refusals(angle_rad, scale, message):
    with pytest.raises(flanklab.InputError, match=message):
        roll_from_deviations(angle_rad, scale * wave(angle_rad), PART)


@pytest.mark.parametrize("master", [MASTER, None])
def test_two_encoders_that_wrap_and_run_against_each_other(master):
    master_rad = -(even(2) + wave(even(2)) / 36_000) * 24 / 40
    roll, notices = roll_from_encoders(even(2) % TURN, (master_rad + 1) % TURN, flanklab.Part(**SPUR, master=master))
    np.testing.assert_allclose(roll.deviation_um, wave(even(2)) - 2, atol=1e-6)
    assert bool(notices) == (master is None)


def test_encoders_that_do_not_fit_the_master():
    with pytest.raises(flanklab.InputError, match=r"had 31\.00 teeth"):
        roll_from_encoders(even(), even() * 24 / 31, flanklab.Part(**SPUR, master=MASTER))


@pytest.mark.parametrize(("direction", "sign"), [(1, 1), (-1, 1), (1, -1)])
def test_a_measured_curve_is_laid_over_the_simulated_one(direction, sign):
    measurement = flanklab.read(encoded(pitch=pitch(left=np.random.default_rng(0).normal(0, 3, 24))))
    simulated_um = analyse(measurement).curves.single_flank["left"].kinematic_um
    measured_um = sign * simulated_um[(700 + direction * np.arange(3072)) % 3072] + 0.2 * np.sin(100 * even())
    both = analyse(replace(measurement, rolls={"left": roll_from_deviations(even(), measured_um, PART)}))
    result = both.evaluation.comparison["left"]
    assert (result.shift_deg, result.reversed, result.inverted) == (360 * 700 / 3072, direction < 0, sign < 0)
    assert np.ptp(both.curves.comparison["left"].difference_um) == pytest.approx(0.4, abs=0.01)
    assert both.evaluation.single_flank["left"].origin == "measured"


@pytest.mark.parametrize(("nick_um", "verdict"), [(4, "pass"), (30, "incomplete")])
def test_the_mean_does_not_hide_one_bad_turn(nick_um, verdict):
    deviation_um = wave(even(3)) + nick_um * np.exp(-(((even(3) - 9) / 0.03) ** 2))
    assert graded(roll_from_deviations(even(3), deviation_um, PART), 7).verdict == verdict
