import numpy as np
import pytest
from scipy.optimize import brentq

from flanklab.meshing.loaded.force_balance import balance_force


def test_a_second_spring_joins_once_its_gap_is_closed():
    gap_um, springs = np.array([[0.0, 4.0], [0.0, 20.0]]), np.array([[10.0, 30.0], [10.0, 30.0]])
    approach_um, compression_um, stiffness = balance_force(gap_um, springs, 120, np.zeros(2))
    assert approach_um == pytest.approx([6, 12])
    assert compression_um == pytest.approx(np.array([[6, 2], [12, 0]]))
    assert stiffness == pytest.approx([40, 10])


@pytest.mark.parametrize("force_n", [1e-12, 1e-3, 50, 1e6])
@pytest.mark.parametrize("guess_um", [0, 1e4])
def test_random_springs_agree_with_a_bracketing_search(force_n, guess_um):
    random = np.random.default_rng(1)
    gap_um, springs = random.exponential(10, (8, 300)), random.uniform(0.1, 2, (8, 300))
    gap_um -= gap_um.min(axis=1, keepdims=True)
    approach_um, _, _ = balance_force(gap_um, springs, force_n, np.full(8, guess_um))
    for found_um, gaps, each in zip(approach_um, gap_um, springs, strict=True):
        root_um = brentq(lambda x, g=gaps, k=each: k @ np.maximum(x - g, 0) - force_n, 0, 1e5, xtol=1e-30, maxiter=999)
        assert found_um == pytest.approx(root_um, rel=1e-8, abs=0)
