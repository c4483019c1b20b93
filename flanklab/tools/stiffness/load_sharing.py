"""Mesh stiffness over a pitch: the pairs in contact are springs in parallel, each at its own share of the load."""

import math
from collections.abc import Callable

import numpy as np

from flanklab.schema import Floats
from flanklab.tools.stiffness.documents import MeshStiffness

_POSITIONS_PER_STRETCH = 16
# Stiffness changes by some 2% as the load doubles, so a third pass would move the sum by under 0.01%.
_PASSES = 2


def mesh_stiffness(
    stiffness_at: Callable[[Floats, Floats], Floats], start_mm: float, end_mm: float, pitch_mm: float, load: float
) -> MeshStiffness:
    """Sum `stiffness_at(roll lengths, normal loads)` over the pairs in contact, first with one more, then without."""
    fewest = math.floor((end_mm - start_mm) / pitch_mm)
    leaves_mm, along = end_mm - fewest * pitch_mm, np.linspace(0, 1, _POSITIONS_PER_STRETCH)
    roll_mm = np.concatenate(
        [start_mm + along * (leaves_mm - start_mm), leaves_mm + along * (start_mm + pitch_mm - leaves_mm)]
    )
    pairs = np.repeat([fewest + 1, fewest], _POSITIONS_PER_STRETCH)
    position, ahead = np.nonzero(np.arange(fewest + 1) < pairs[:, None])
    contacts_mm, shares = roll_mm[position] + ahead * pitch_mm, 1 / pairs[position]
    for _ in range(_PASSES):
        springs = stiffness_at(contacts_mm, load * shares)
        total = np.bincount(position, springs)
        shares = springs / total[position]
    return MeshStiffness(
        roll_mm=roll_mm.tolist(),
        pairs_in_contact=pairs.tolist(),
        stiffness_n_per_mm_um=total.tolist(),
        mean_n_per_mm_um=float(np.trapezoid(total, roll_mm)) / pitch_mm,
    )
