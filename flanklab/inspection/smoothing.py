"""The Gaussian filter for raw traces."""

import math

import numpy as np

from flanklab.schema import Floats

# With this constant the filter passes half the amplitude at the cutoff wavelength.
_ALPHA = math.sqrt(math.log(2) / math.pi)
_CELLS_PER_CUTOFF = 64


def cutoff_mm(evaluation_length_mm: float) -> float:
    """Return the filter's cutoff wavelength: a thirtieth of the evaluation range, and at least 0.25 mm."""
    return max(evaluation_length_mm / 30, 0.25)


def smoothed(along_mm: Floats, deviation_um: Floats, cutoff_mm: float) -> Floats:
    """Filter a trace: at each sample, take the value of a straight line fitted under Gaussian weights.

    Within a trace this is the plain Gaussian filter. At its ends, beside a hole and on uneven spacing it differs by
    leaving a slope as it is. The weighted sums are taken on an even grid, so the cost is linear in the samples.
    """
    place = (along_mm - along_mm[0]) * (_CELLS_PER_CUTOFF / cutoff_mm)
    cell = place.astype(np.intp)
    share = place - cell
    cells = int(cell[-1]) + 2
    offsets = np.arange(-_CELLS_PER_CUTOFF, _CELLS_PER_CUTOFF + 1) / _CELLS_PER_CUTOFF
    weights = np.exp(-np.pi * (offsets / _ALPHA) ** 2)

    def local_sum(values: Floats | float) -> Floats:
        binned = np.bincount(cell, values * (1 - share), cells) + np.bincount(cell + 1, values * share, cells)
        summed = np.convolve(binned, weights)[_CELLS_PER_CUTOFF:-_CELLS_PER_CUTOFF]
        return np.asarray(summed[cell] * (1 - share) + summed[cell + 1] * share)

    x, level_um = (along_mm - along_mm.mean()) / cutoff_mm, deviation_um.mean()
    y = deviation_um - level_um
    total = local_sum(1.0)
    mean_x, mean_y = local_sum(x) / total, local_sum(y) / total
    variance, covariance = local_sum(x * x) / total - mean_x**2, local_sum(x * y) / total - mean_x * mean_y
    # A sample with no neighbour within reach has no slope, and stays as it is.
    slope = np.divide(covariance, variance, out=np.zeros_like(x), where=variance > 1e-9)
    return np.asarray(level_um + mean_y + slope * (x - mean_x))
