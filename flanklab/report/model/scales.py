"""The arithmetic of a chart's scale."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from flanklab.schema import Floats, Integers

Span = tuple[float, float]


def rounded_up(value: float, steps: Sequence[float]) -> float:
    """Return the least of `steps` times a power of ten that reaches a positive value."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next((step * decade for step in steps if step * decade >= value), 10 * decade)


def span_of(curves: Iterable[Floats]) -> Span:
    """Return a span of at least one unit that holds zero and every sample, with some air."""
    values = np.concatenate([[0.0], *curves])
    low, high = values[np.isfinite(values)].min(), values[np.isfinite(values)].max()
    air = max(0.08 * (high - low), (1 - (high - low)) / 2)
    return float(low - air), float(high + air)


def thinned(values: Floats, most: int) -> Integers:
    """Choose the samples to draw: the lowest and the highest of each stretch, so that no peak is lost, and any gap."""
    if len(values) <= most:
        return np.arange(len(values))
    stretch = -(-2 * len(values) // most)
    rows = np.pad(values, (0, -len(values) % stretch), mode="edge").reshape(-1, stretch)
    missed, starts = np.isnan(rows), stretch * np.arange(len(rows))
    extremes = np.where(missed, np.inf, rows).argmin(axis=1), np.where(missed, -np.inf, rows).argmax(axis=1)
    gaps = (starts + missed.argmax(axis=1))[missed.any(axis=1)]
    return np.unique(np.minimum(np.r_[0, starts + extremes[0], starts + extremes[1], gaps], len(values) - 1))


def unbroken_pieces(x: Floats, y: Floats) -> list[Floats]:
    """Split a line at its missing points. Each piece is points × 2."""
    points = np.column_stack([x, y])
    pieces = np.split(points, np.flatnonzero(~np.isfinite(points).all(axis=1)))
    return [known for piece in pieces if len(known := piece[np.isfinite(piece).all(axis=1)]) > 1]
