"""The approach at which springs in parallel, each behind its own gap, carry a force."""

import numpy as np

from flanklab.schema import Floats

_TOLERANCE = 1e-9
_MOST_ROUNDS = 100


def balance_force(
    gap_um: Floats, spring_n_per_um: Floats, force_n: float, guess_um: Floats
) -> tuple[Floats, Floats, Floats]:
    """Solve for the approach that carries the force. Returns it, each compression, and the stiffness in contact.

    Gaps and springs are positions × springs, and each position's least gap is zero. The force is convex and piecewise
    linear in the approach, so Newton's method comes down on it from above and ends exactly.
    """
    least_um = force_n / spring_n_per_um.sum(axis=1)
    approach_um, compression_um = guess_um, np.empty_like(gap_um)
    for _ in range(_MOST_ROUNDS):
        approach_um = np.maximum(approach_um, least_um)
        np.subtract(approach_um[:, None], gap_um, out=compression_um)
        np.maximum(compression_um, 0, out=compression_um)
        stiffness_n_per_um = np.einsum("ij,ij->i", spring_n_per_um, compression_um > 0)
        excess_n = np.einsum("ij,ij->i", spring_n_per_um, compression_um) - force_n
        if np.abs(excess_n).max() <= _TOLERANCE * force_n:
            return approach_um, compression_um, stiffness_n_per_um
        approach_um = approach_um - excess_n / stiffness_n_per_um
    raise ArithmeticError("the springs did not balance the force")
