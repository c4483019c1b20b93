"""Backlash and coarse encoders, on made-up testers of many kinds."""

from dataclasses import dataclass

import numpy as np
import pytest

import flanklab
from tests.support import codes

TURN = 2 * np.pi


@dataclass
class Rig:
    teeth: int = 16
    master_teeth: int = 31
    module_mm: float = 2
    turns: float = 3.2
    per_pitch: float = 64.4
    noise_um: float = 0.0
    directions: tuple[int, int] = (-1, 1)
    waves_um: tuple[float, float] = (10, 2)
    phase: float = 0.0

    @classmethod
    def at_random(cls, random):
        return cls(
            *random.integers(12, 90, 2).tolist(),
            module_mm=float(random.choice([1, 2, 4])),
            turns=random.choice([1.05, 2.1, 3.5]),
            per_pitch=random.uniform(30, 200),
            noise_um=random.choice([0, 0.05, 0.3]),
            directions=random.choice([-1, 1], 2),
            waves_um=(random.uniform(2, 10), random.uniform(0.5, 2)),
            phase=random.uniform(0, TURN),
        )

    @property
    def radius_um(self):
        return 500 * self.teeth * self.module_mm

    def arcs_um(self, extra_um=lambda angle_rad: 0):
        """Return how far the gear and the master have gone at each sample, as arcs."""
        angle_rad = np.arange(int(self.turns * self.teeth * self.per_pitch)) * TURN / (self.teeth * self.per_pitch)
        deviation_um = self.waves_um @ np.sin(np.outer([1, self.teeth], angle_rad + self.phase)) + extra_um(angle_rad)
        deviation_um += np.random.default_rng(0).normal(0, self.noise_um, len(angle_rad))
        return np.column_stack([angle_rad * self.radius_um, angle_rad * self.radius_um + deviation_um])

    def evaluated(self, arcs_um, counts=None, places=7, as_deviation=False, **tolerance):
        turns = arcs_um / (TURN * self.radius_um) * [1, self.teeth / self.master_teeth] * self.directions
        degrees = 360 * (np.floor(turns * counts + 0.37) / counts if counts else turns)
        heading = "gear_angle_deg,master_angle_deg"
        if as_deviation:
            heading, degrees[:, 1] = "gear_angle_deg,deviation_um", arcs_um[:, 1] - arcs_um[:, 0]
        text = "\n".join([heading, *(f"{first:.{places}f},{second:.{places}f}" for first, second in degrees.tolist())])
        part = {"teeth": self.teeth, "module_mm": self.module_mm, "face_width_mm": 20, "tolerance": tolerance}
        return flanklab.evaluate(flanklab.read(f"{text}\n".encode(), part))


LIMITS = {"single_flank_total": {"left": {"upper_um": 32}}, "single_flank_tooth": {"left": {"upper_um": 14}}}


def figures(evaluation):
    return evaluation.single_flank["left"].total_um, evaluation.single_flank["left"].tooth_to_tooth_um


def with_backlash(arcs_um, backlash_um, driver, resting=0):
    """Put the rows in front in which the driver crosses the backlash at its usual speed."""
    step_um = arcs_um[1, 0] - arcs_um[0, 0]
    free_um = np.tile(arcs_um[0], (resting + int(np.ceil(backlash_um / step_um)), 1))
    free_um[:, driver] -= np.minimum(step_um * np.arange(len(free_um), 0, -1), backlash_um)
    return np.vstack([free_um, arcs_um])


def test_a_good_gear_passes_after_its_backlash_is_taken_up():
    evaluation = Rig().evaluated(with_backlash(Rig().arcs_um(), 150, 0), limits=LIMITS)
    assert (evaluation.verdict, figures(evaluation)[0]) == ("pass", pytest.approx(23.9, abs=0.1))
    assert "a backlash of 150 µm at its start" in str(evaluation.warnings)


@pytest.mark.parametrize("seed", range(24))
def test_backlash_changes_no_figure_on_any_tester(seed):
    random = np.random.default_rng(seed)
    rig, as_deviation = Rig.at_random(random), seed % 3 == 0
    arcs_um = with_backlash(rig.arcs_um(), rig.module_mm * random.uniform(30, 120), seed % 2, random.choice([0, 40]))
    if seed % 4 == 0:
        arcs_um = -with_backlash(-arcs_um[::-1], 80, 1)[::-1]
    clean, loose = (rig.evaluated(each, as_deviation=as_deviation) for each in (rig.arcs_um(), arcs_um))
    assert figures(loose) == pytest.approx(figures(clean), abs=0.05 + 2 * rig.noise_um)
    assert "backlash_left_out" in codes(loose)
    assert not {"backlash_left_out", "coarse_resolution"} & set(codes(clean))


def test_backlash_that_is_less_than_a_step_and_a_start_backward():
    rig = Rig(per_pitch=25)
    within_a_step_um = rig.arcs_um()
    within_a_step_um[0, 1] += 70
    backward_um = np.vstack([rig.arcs_um()[5:0:-1] - [100, 0], with_backlash(rig.arcs_um(), 100, 0)])
    for arcs_um in (within_a_step_um, backward_um):
        assert figures(rig.evaluated(arcs_um)) == pytest.approx(figures(rig.evaluated(rig.arcs_um())), abs=0.1)


@pytest.mark.parametrize("turns", [1, 1.3, 4.2])
@pytest.mark.parametrize("backlash_um", [0, 150])
@pytest.mark.parametrize(
    ("row", "width", "height_um"), [(0, 2, 40), (2, 0.3, -70), (1, 0.3, 70), (3, 1, 33), (0, 9, -40)]
)
def test_a_nick_near_the_start_stays_in(turns, backlash_um, row, width, height_um):
    def nick_um(angle_rad):
        rows = ((angle_rad + np.pi) % TURN - np.pi) / angle_rad[1]
        return height_um * np.exp(-(((rows - row) / width) ** 2))

    rig = Rig(turns=turns, per_pitch=64)
    evaluation = rig.evaluated(with_backlash(rig.arcs_um(nick_um), backlash_um, 0), limits=LIMITS)
    assert evaluation.verdict == "fail"
    assert figures(evaluation)[1] > 0.9 * abs(height_um)


@pytest.mark.parametrize(("counts", "places"), [(4000, 2), (4096, 3), (4096, 2), (10_000, 6), (36_000, 2)])
def test_coarse_encoders_leave_a_good_gear_incomplete_and_are_named(counts, places):
    rig = Rig(teeth=40, module_mm=3)
    evaluation = rig.evaluated(rig.arcs_um(), counts, places, limits=LIMITS)
    (reason,) = evaluation.incomplete_because
    assert evaluation.verdict == "incomplete"
    assert f"{counts:,} counts a turn of the gear" in reason
    assert "ghost_order" not in codes(evaluation)


@pytest.mark.parametrize("seed", range(30))
def test_no_resolution_turns_a_verdict_round(seed):
    random = np.random.default_rng(seed)
    rig = Rig.at_random(random)
    true_um = figures(rig.evaluated(rig.arcs_um()))[1]
    counts = int(random.choice([1024, 3600, 20_000, 2**16, 2**18, 2**22]))
    for factor, wrong in ((1.2, "fail"), (0.8, "pass")):
        limits = {"single_flank_tooth": {"left": {"upper_um": factor * true_um}}}
        verdict = rig.evaluated(rig.arcs_um(), counts, limits=limits).verdict
        assert verdict != wrong
        assert verdict != "incomplete" or counts < 2**22


def test_a_gear_that_is_out_by_more_than_the_resolution_fails():
    rig = Rig(waves_um=(150, 2))
    assert rig.evaluated(rig.arcs_um(), 4000, limits=LIMITS).verdict == "fail"


def test_encoders_that_see_nothing_prove_nothing():
    rig = Rig(master_teeth=32, per_pitch=50, waves_um=(3, 1))
    assert rig.evaluated(rig.arcs_um(), 1600, limits=LIMITS).verdict == "incomplete"


def test_an_encoder_that_triggers_the_samples_is_exact_though_rows_are_lost():
    rig = Rig(per_pitch=62.5)
    arcs_um = np.delete(rig.arcs_um(), np.arange(50, 3000, 97), axis=0)
    assert rig.evaluated(arcs_um, limits=LIMITS).verdict == "pass"


@pytest.mark.parametrize(("step_um", "verdict"), [(0.1, "pass"), (1, "pass"), (20, "incomplete")])
def test_deviations_that_are_rounded(step_um, verdict):
    arcs_um = Rig(waves_um=(10, 2)).arcs_um()
    arcs_um[:, 1] = arcs_um[:, 0] + step_um * np.rint((arcs_um[:, 1] - arcs_um[:, 0]) / step_um)
    assert Rig().evaluated(arcs_um, as_deviation=True, limits=LIMITS).verdict == verdict


def test_a_limit_on_noise_is_not_judged_by_coarse_encoders():
    evaluation = Rig().evaluated(Rig().arcs_um(), 4000, noise=[{"flank": "left", "dynamic_um_per_rad2": 2000}])
    assert (evaluation.verdict, evaluation.other_results) == ("incomplete", [])
