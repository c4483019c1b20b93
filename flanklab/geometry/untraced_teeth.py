"""Estimates for the teeth that were not measured, from those that were."""

from functools import lru_cache

import numpy as np

from flanklab.schema import Floats

# Three evenly spread teeth give singular values of 1.2. Far below that, a harmonic would be noise, magnified.
_LEAST_SINGULAR_VALUE = 0.5


@lru_cache(maxsize=8)
def fill_weights(measured_teeth: tuple[int, ...], teeth: int) -> Floats:
    """Return the weights (teeth × measured) of a fit by mean and first harmonic. Measured teeth keep their values."""
    measured = np.asarray(measured_teeth) - 1
    angle_rad = 2 * np.pi * np.arange(teeth) / teeth
    harmonic = np.column_stack([np.cos(angle_rad), np.sin(angle_rad)])
    harmonic -= harmonic[measured].mean(axis=0)
    left, singular, right = np.linalg.svd(harmonic[measured], full_matrices=False)
    known = singular > _LEAST_SINGULAR_VALUE
    weights: Floats = 1 / len(measured) + harmonic @ (right[known].T / singular[known]) @ left[:, known].T
    weights[measured] = np.eye(len(measured))
    weights.flags.writeable = False
    return weights


def fill_holes(per_tooth: Floats) -> Floats:
    """Replace each NaN by linear interpolation around the gear."""
    index = np.arange(len(per_tooth))
    known = np.isfinite(per_tooth)
    return per_tooth if known.all() else np.interp(index, index[known], per_tooth[known], period=len(per_tooth))
