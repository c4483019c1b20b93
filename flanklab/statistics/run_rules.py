"""The Western Electric rules and the two trend rules. A signal is set on each point that completes its pattern."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from flanklab.schema import Floats
from flanklab.statistics.sigma_estimates import D2, D4

Rule = Literal[
    "beyond_3_sigma",
    "two_of_three_beyond_2_sigma",
    "four_of_five_beyond_1_sigma",
    "eight_on_one_side",
    "six_trending",
    "fourteen_alternating",
    "moving_range_beyond_limit",
]
_Flags = NDArray[np.bool_]


def signals(scores: Floats) -> dict[Rule, _Flags]:
    """Flag the points that complete each rule's pattern. `scores` are distances from the centre line, in sigmas."""
    steps = np.diff(scores, prepend=scores[0])
    turns = np.append(False, steps[1:] * steps[:-1] < 0)
    return {
        "beyond_3_sigma": np.abs(scores) > 3,
        "two_of_three_beyond_2_sigma": _run(scores > 2, 2, 3) | _run(scores < -2, 2, 3),
        "four_of_five_beyond_1_sigma": _run(scores > 1, 4, 5) | _run(scores < -1, 4, 5),
        "eight_on_one_side": _run(scores > 0, 8, 8) | _run(scores < 0, 8, 8),
        # Six points have five steps between them, and fourteen have twelve turns.
        "six_trending": _run(steps > 0, 5, 5) | _run(steps < 0, 5, 5),
        "fourteen_alternating": _run(turns, 12, 12),
        "moving_range_beyond_limit": np.abs(steps) > D4 * D2,
    }


def _run(flags: _Flags, count: int, of_last: int) -> _Flags:
    return flags & (np.convolve(flags, np.ones(of_last, int))[: len(flags)] >= count)
