"""Grid places in words."""

from itertools import groupby

import numpy as np
from numpy.typing import NDArray

_MOST_ROWS = 8


def places_text(is_meant: NDArray[np.bool_]) -> str:
    """Name the marked places of a grid, as in `row 1, columns 1–3, 7; row 4, column 2`."""
    rows = [
        f"row {number}, column{'s' * int(row.sum() > 1)} {_runs((np.flatnonzero(row) + 1).tolist())}"
        for number, row in enumerate(is_meant, 1)
        if row.any()
    ]
    return "; ".join(rows[:_MOST_ROWS]) + (f"; and in {len(rows) - _MOST_ROWS} more rows" if rows[_MOST_ROWS:] else "")


def _runs(numbers: list[int]) -> str:
    runs = ([number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
