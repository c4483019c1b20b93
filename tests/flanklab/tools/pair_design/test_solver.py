import tomllib
from pathlib import Path

import numpy as np
import pytest

from flanklab import InputError
from flanklab.geometry.gear import Gear
from flanklab.geometry.pair import Pair
from flanklab.tools.pair_design.case import PairCase
from flanklab.tools.pair_design.design import design_pair
from flanklab.tools.pair_design.solver import solve

EXAMPLE = tomllib.loads((Path(__file__).parents[4] / "examples/pair-targets.toml").read_text())


def case(teeth=(20, 41), centre_mm=None, gear=None, **targets):
    gears = [{"teeth": count} | (gear or {}) for count in teeth]
    return PairCase(module_mm=2, face_width_mm=20, centre_distance_mm=centre_mm, gears=gears, targets=targets)


def shifts(solutions):
    return np.array([[gear.profile_shift for gear in each.gears] for each in solutions]).reshape(-1, 2)


def test_equal_gears_slide_alike_at_equal_shifts():
    (solution,) = solve(case((25, 25), 51, balanced_sliding=True))
    shift_sum = Pair(Gear(25, 2, 20, 0, 20), Gear(25, 2, 20, 0, 20), 51).tight_shift_sum
    assert shifts([solution])[0] == pytest.approx([shift_sum / 2] * 2, abs=1e-9)


def test_it_finds_the_shifts_that_the_thesis_on_gearbox_noise_read_off_its_diagram():
    gears = [{"teeth": 44, "addendum": 1.525}, {"teeth": 56, "addendum": 1.7}]
    (solution,) = solve(
        PairCase(**EXAMPLE | {"gears": gears, "shorten_tips": True, "targets": {"balanced_sliding": True}})
    )
    assert shifts([solution])[0] == pytest.approx([0.3373, -0.0493], abs=5e-5)
    assert solution.transverse_contact_ratio == pytest.approx(2.3, abs=1e-3)


def test_tip_diameters_give_their_shifts():
    assert shifts(solve(case(first_tip_diameter_mm=45, second_tip_diameter_mm=85.6))) == pytest.approx(
        np.array([[0.25, -0.1]])
    )


def test_three_targets_are_met_by_the_addenda_and_the_solution_is_a_case():
    result = design_pair(PairCase(**EXAMPLE))
    assert (result.solution_shown, [warning.code for warning in result.warnings]) == (0, ["addendum_changed"])
    gears = [gear.model_dump() for gear in result.solutions[0].gears]
    again = design_pair(PairCase(**EXAMPLE | {"gears": gears, "targets": {}, "centre_distance_mm": None}))
    assert (again.centre_distance_mm, again.transverse_contact_ratio) == pytest.approx((65, 2), abs=1e-8)
    assert again.gears[0].sliding_root == pytest.approx(again.gears[1].sliding_root, abs=1e-8)


def test_it_finds_every_crossing_that_a_walk_along_the_centre_distance_does():
    random, counts = np.random.default_rng(3), set()
    for _ in range(12):
        teeth, ratio = [int(count) for count in random.integers(10, 90, 2)], random.uniform(1.3, 1.8)
        centre_mm = sum(teeth) + random.uniform(-0.5, 2)
        shift_sum = Pair(*(Gear(count, 2, 20, 0, 20) for count in teeth), centre_mm).tight_shift_sum
        walk = np.linspace(max(-5, shift_sum - 5), min(5, shift_sum + 5), 1001)
        pairs = [
            Pair(Gear(teeth[0], 2, 20, 0, 20, x), Gear(teeth[1], 2, 20, 0, 20, shift_sum - x), centre_mm) for x in walk
        ]
        exists = np.array([min(pair.gear.tip_roll_mm, pair.mate.tip_roll_mm) > 0 for pair in pairs])
        above = np.array([pair.transverse_contact_ratio > ratio for pair in pairs])
        expected = walk[1:][(above[1:] != above[:-1]) & exists[1:] & exists[:-1]]
        found = np.sort(shifts(solve(case(teeth, centre_mm, transverse_contact_ratio=ratio)))[:, 0])
        assert found == pytest.approx(expected, abs=0.011)
        counts.add(len(found))
    assert {0, 2} <= counts


def test_more_seeds_find_nothing_more():
    wanted = case((14, 33), transverse_contact_ratio=1.5, balanced_sliding=True)
    assert shifts(solve(wanted)) == pytest.approx(shifts(solve(wanted, 121)), abs=1e-7)


def test_each_solution_names_the_limits_that_it_breaks():
    best, other = solve(case(centre_mm=61, transverse_contact_ratio=1.55))
    assert (best.usable, other.usable) == (True, False)
    assert ("undercut_shortens_contact", 0) in [(limit.name, limit.gear) for limit in other.broken_limits]


def test_given_shifts_keep_the_table():
    result = design_pair(case(centre_mm=61, gear={"profile_shift": 0}, balanced_sliding=True))
    assert (result.solution_shown, result.gears[0].profile_shift, len(result.solutions)) == (None, 0, 1)


def test_where_no_shifts_will_do_it_says_so():
    result = design_pair(case(centre_mm=61, transverse_contact_ratio=2))
    assert (result.solutions, result.warnings[0].code) == ([], "no_solution")


@pytest.mark.parametrize(
    ("wanted", "cause"),
    [
        (case(centre_mm=60, transverse_contact_ratio=3), "no profile shifts within ±5"),
        (case((8, 9), 17, balanced_sliding=True), "only beyond a hard limit"),
        (case((20, 20), balanced_sliding=True, first_tip_diameter_mm=44, second_tip_diameter_mm=44), "one another"),
        (case(centre_mm=61, balanced_sliding=True, first_tip_diameter_mm=44, transverse_contact_ratio=2), "at most"),
        (case((20, 20), 40, {"tip_diameter_mm": 44}, balanced_sliding=True), "moves with the profile shift"),
    ],
)
def test_targets_that_leave_no_pair_to_show_are_refused(wanted, cause):
    with pytest.raises(InputError, match=cause):
        design_pair(wanted)
