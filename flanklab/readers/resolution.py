"""How finely a tester's columns are resolved, as their own steps show it. Lengths are arcs on the gear."""

import numpy as np

from flanklab.schema import Floats, Integers

_PLACES = 6
# These two are shares of a count: how far printing may have rounded it, and what arithmetic adds.
_MOST_ROUNDING = 0.35
_LEEWAY = 0.02
_FEWEST_CHANGES = 8


def encoder_count_um(travel_um: Floats, deviation_um: Floats) -> float:
    """Return the count that limits an encoder's column, or 0 where it shows none.

    A tester that samples at an encoder's own counts reads that one exactly. So a count matters only if Θ jumps by a
    good part of it: often, or where the column takes one more or one less than usual.
    """
    steps_um, jumps_um = np.abs(np.diff(travel_um)), np.abs(np.diff(deviation_um))
    for count_um in _counts_um(steps_um):
        counts = np.rint(steps_um / count_um)
        unusual = counts != np.quantile(counts, 0.5, method="lower")
        if unusual.any() and max(np.median(jumps_um[unusual]), np.quantile(jumps_um, 0.98)) > count_um / 8:
            return count_um
    return 0.0


def deviation_count_um(deviation_um: Floats) -> float:
    """Return the step by which the deviations move, or 0 where they show none."""
    steps_um = np.abs(np.diff(deviation_um))
    return next((each for each in _counts_um(steps_um) if (steps_um > each / 2).sum() >= _FEWEST_CHANGES), 0.0)


def _counts_um(steps_um: Floats) -> list[float]:
    """List the lengths of which all steps are whole multiples, but for their rounding in print. The longest leads."""
    levels_um, often = np.unique(steps_um.round(_PLACES), return_counts=True)
    gaps_um = np.sort(np.diff(levels_um))
    sizes_um = gaps_um[gaps_um > 1.9 * np.concatenate([[0], gaps_um[:-1]])]
    return [count_um for size_um in sizes_um[::-1] if (count_um := _count_um(levels_um, often, size_um))]


def _count_um(levels_um: Floats, often: Integers, least_gap_um: float) -> float | None:
    """Group the levels that are nearer than this gap, and return the count that the groups are multiples of."""
    firsts = np.flatnonzero(np.diff(levels_um, prepend=-np.inf) >= least_gap_um)
    lasts = np.append(firsts[1:], len(levels_um)) - 1
    weights = np.add.reduceat(often, firsts)
    centres_um = np.add.reduceat(levels_um * often, firsts) / weights
    apart_um = np.diff(centres_um)
    counts = np.append(0, np.cumsum(np.rint(apart_um / apart_um.min())))
    counts += np.rint(centres_um[0] * counts[-1] / apart_um.sum())
    count_um = float(weights @ centres_um / (weights @ counts))
    spread_um = (levels_um[lasts] - levels_um[firsts]).max()
    # Rounding in print splits a multiple into a few levels. A flank's slopes fill the space between.
    is_rounding = spread_um < _LEEWAY * count_um or (spread_um < _MOST_ROUNDING * count_um and max(lasts - firsts) < 6)
    fits = np.abs(centres_um - counts * count_um).max() <= spread_um + _LEEWAY * count_um
    return count_um if is_rounding and fits else None
