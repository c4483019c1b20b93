"""Cases that the stiffness tests and the benchmark share."""

from functools import cache

import numpy as np

from flanklab.meshing.stiffness import compliance
from flanklab.meshing.stiffness.compliance import solve_tooth
from flanklab.meshing.stiffness.network import LOAD_RANGE_N_PER_MM2, TEETH_RANGE
from flanklab.tools.stiffness.curves import stiffness_curves
from flanklab.tools.stiffness.documents import StiffnessCase, StiffnessResult


def case(teeth=(20, 20), module_mm=2, load_n_per_mm=150, **more) -> StiffnessCase:
    return StiffnessCase(teeth=teeth, module_mm=module_mm, load_n_per_mm=load_n_per_mm, **more)


# `pair` and `tooth_only` at the pitch point, from a separately written solver of the same model.
REFERENCES = [
    (case((20, 20), 2, 150), 11.64, 16.67),
    (case((20, 20), 2, 50), 11.25, 15.88),
    (case((20, 30), 2, 150), 12.11, 17.89),
    (case((50, 50), 8, 600), 13.23, 21.67),
]
THESIS_UNSEEN = [
    case((first, second), 2 if load <= 150 else 4 if load <= 300 else 8, load)
    for first, second, load in [
        *[(21, 39, 312), (22, 48, 282), (24, 42, 515), (28, 38, 184), (28, 46, 89)],
        *[(34, 37, 140), (36, 21, 125), (37, 32, 580), (42, 28, 108), (49, 35, 61)],
    ]
]
CORNERS = [
    case((first, second), 1, load) for first in TEETH_RANGE for second in TEETH_RANGE for load in LOAD_RANGE_N_PER_MM2
]


@cache
def _solve_coarsely(tooth, poisson_ratio, refinement):
    # Past the solver's own cache, so that no fine solution is pushed out of it.
    return solve_tooth.__wrapped__(tooth, poisson_ratio, refinement / 4)


def use_coarse_elements(monkeypatch) -> None:
    """Make the elements four times as large, for a test that asserts nothing about the stiffness's value."""
    monkeypatch.setattr(compliance, "solve_tooth", _solve_coarsely)


def random_cases(count: int) -> list[StiffnessCase]:
    """From the network's whole range."""
    random = np.random.default_rng(17)
    return [
        case(random.integers(*TEETH_RANGE, 2, endpoint=True).tolist(), 3, 3 * np.exp(random.uniform(*logarithms)))
        for logarithms in [np.log(LOAD_RANGE_N_PER_MM2)] * count
    ]


def network_misses(given: StiffnessCase) -> tuple[float, float]:
    """The largest relative miss of any stiffness, and of any one tooth's deflection."""
    solved, guessed = (stiffness_curves(given.model_copy(update={"method": method})) for method in ("fe", "network"))
    assert guessed.method == "network"
    return tuple(float(np.abs(part(guessed) / part(solved) - 1).max()) for part in (stiffnesses, deflections))


def stiffnesses(result: StiffnessResult) -> np.ndarray:
    single, point = result.single_pair, result.pitch_point
    at_point = [point.pair_n_per_mm_um, point.tooth_only_n_per_mm_um] if point else []
    return np.array(
        single.pair_n_per_mm_um + single.tooth_only_n_per_mm_um + result.mesh.stiffness_n_per_mm_um + at_point
    )


def deflections(result: StiffnessResult) -> np.ndarray:
    return np.array([result.single_pair.deflection_um, result.single_pair.tooth_only_deflection_um])
