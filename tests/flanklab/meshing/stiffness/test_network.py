import subprocess
import sys

import numpy as np
import pytest

from flanklab.meshing.stiffness import network, training
from flanklab.tools.stiffness.curves import stiffness_curves
from tests.stiffness_cases import (
    CORNERS,
    THESIS_UNSEEN,
    case,
    network_misses,
    random_cases,
    stiffnesses,
    use_coarse_elements,
)


@pytest.mark.parametrize("given", [*THESIS_UNSEEN, *CORNERS, *random_cases(3)])
@pytest.mark.slow
def test_the_network_follows_the_solver_along_every_curve(given):
    assert max(network_misses(given)) < 0.005


def test_no_real_gear_is_in_the_training_set():
    teeth = training.training_teeth()
    assert np.abs(teeth - teeth.round()).min() > 0.04
    assert teeth.min() < network.TEETH_RANGE[0] < network.TEETH_RANGE[1] < teeth.max()


def test_the_fit_learns_a_known_function_and_repeats_with_its_seed():
    def known(rows):
        return np.column_stack([np.sin(rows[:, 0]) * rows[:, 1], rows[:, 0] ** 2])

    seen, unseen = np.random.default_rng(0).uniform(-1, 1, (2, 300, 2))
    first, second = (training.fit(seen, known(seen), (6, 6), 80, np.random.default_rng(1)) for _ in range(2))
    assert network.activations(first, unseen)[-1] == pytest.approx(known(unseen), abs=0.01)
    assert np.array_equal(first[0], second[0])


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"teeth": (20, 101)}, "17 to 100 teeth"),
        ({"load_n_per_mm": 3.9}, "4 to 400 N/mm"),
        ({"load_n_per_mm": 401}, "4 to 400 N/mm"),
        ({"elastic_modulus_gpa": 21}, "0.4 to 40 N/mm"),
        ({"profile_shift": (0.1, 0.1)}, "shift"),
        ({"tooth_form": "generated"}, "tooth form"),
        ({"pressure_angle_deg": 22}, "pressure angle"),
        ({"dedendum": 1.3}, "dedendum"),
        ({"root_radius": 0.3}, "root radius"),
        ({"tip_diameter_mm": (None, 43.8)}, "tips"),
        ({"bore_diameter_mm": (22, 22)}, "bores"),
        ({"centre_distance_mm": 40.1}, "centre distance"),
        ({"poisson_ratio": 0.25}, "Poisson"),
    ],
)
def test_outside_its_range_it_says_so_and_the_solver_answers(change, named, monkeypatch):
    use_coarse_elements(monkeypatch)
    result = stiffness_curves(case(method="network", **change))
    assert (result.method, result.warnings[0].code) == ("fe", "outside_network_range")
    assert named in result.warnings[0].message
    assert np.array_equal(stiffnesses(result), stiffnesses(stiffness_curves(case(**change))))


def test_the_network_needs_neither_scipy_nor_scikit_fem():
    script = """
import sys
from flanklab.tools.stiffness.tool import TOOL
_, result = TOOL.run({"teeth": [20, 30], "module_mm": 2, "load_n_per_mm": 150, "method": "network"}, None)
print(result.method, *{"scipy", "skfem", "matplotlib"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["network"]
