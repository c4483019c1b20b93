"""The runs of values, one value to a gear, that capability is judged on.

The worst value of each gear would not do alone. The largest of several values scatters less than any one of them, so
its indices can be better than those of every tooth.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from flanklab.schema import Floats
from flanklab.statistics.series import FLANK_OF_CODE, Series, run_starts
from flanklab.vocabulary import SIGNED_NAMES, Flank

Pick = Literal["only", "highest", "lowest"]


class Stream(NamedTuple):
    flank: Flank | None
    tooth: int | None
    pick: Pick
    values: Floats
    lower: float
    upper: float


def streams(series: Series) -> Iterator[Stream]:
    """Yield streams for the whole gear if its flanks share limits, each flank, and each tooth half the gears have."""
    on_flanks = {FLANK_OF_CODE[code]: series.flank == code for code in np.unique(series.flank).tolist()}
    limits = {flank: _tightest_limits(series, on_flank) for flank, on_flank in on_flanks.items()}
    if len(limits) > 1 and len(shared := set(limits.values())) == 1:
        yield from _extremes(series, np.ones(len(series.value), bool), None, None, shared.pop())
    for flank, on_flank in on_flanks.items():
        yield from _extremes(series, on_flank, flank, None, limits[flank])
        teeth, counts = np.unique(series.tooth[on_flank], return_counts=True)
        if len(teeth) > 1:
            for tooth in teeth[(teeth > 0) & (2 * counts >= len(series.measurements))].tolist():
                yield from _extremes(series, on_flank & (series.tooth == tooth), flank, tooth, limits[flank])


def _tightest_limits(series: Series, chosen: NDArray[np.bool_]) -> tuple[float, float]:
    lower, upper = float(series.lower[chosen].max()), float(series.upper[chosen].min())
    # A magnitude cannot fall below zero, so a limit there is none that the process could miss.
    return (-np.inf if lower <= 0 and series.name not in SIGNED_NAMES else lower), upper


def _extremes(
    series: Series, chosen: NDArray[np.bool_], flank: Flank | None, tooth: int | None, limits: tuple[float, float]
) -> Iterator[Stream]:
    values, starts = series.value[chosen], run_starts(series.owner[chosen])
    if len(starts) == len(values):
        yield Stream(flank, tooth, "only", values, *limits)
        return
    lower, upper = limits
    if np.isfinite(upper) or not np.isfinite(lower):
        yield Stream(flank, tooth, "highest", np.maximum.reduceat(values, starts), *limits)
    if np.isfinite(lower):
        yield Stream(flank, tooth, "lowest", np.minimum.reduceat(values, starts), *limits)
