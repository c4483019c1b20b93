"""Cp, Cpk, Pp and Ppk of one run of values, under the normal model."""

import math
from statistics import NormalDist

from pydantic import Field

from flanklab.schema import Floats, OutputDocument
from flanklab.statistics.sigma_estimates import sigma_overall, sigma_within

_Z_95 = NormalDist().inv_cdf(0.975)
# Moving ranges overlap, so each is worth less than one degree of freedom.
_FREEDOM_PER_MOVING_RANGE = 0.6


class Interval(OutputDocument):
    """Two-sided, at 95 % confidence."""

    low: float
    high: float


class Indices(OutputDocument):
    cp: float | None = Field(None, description="Null unless there are two limits", examples=[1.71])
    cpk: float | None = Field(None, examples=[1.42])
    pp: float | None = Field(None, description="Null unless there are two limits", examples=[1.65])
    ppk: float | None = Field(None, examples=[1.37])
    cpk_interval: Interval | None = None
    ppk_interval: Interval | None = None


def indices(values: Floats, lower: float, upper: float) -> Indices:
    """Compute Cp, Cpk, Pp and Ppk of values in the order of time. A limit that does not exist is infinite."""
    within, overall, mean, count = sigma_within(values), sigma_overall(values), float(values.mean()), len(values)
    room, width = min(upper - mean, mean - lower), upper - lower
    if within is None or overall is None or math.isinf(room):
        return Indices.model_validate({})
    cpk, ppk, two_sided = room / (3 * within), room / (3 * overall), math.isfinite(width)
    return Indices(
        cp=width / (6 * within) if two_sided else None,
        cpk=cpk,
        pp=width / (6 * overall) if two_sided else None,
        ppk=ppk,
        cpk_interval=_interval(cpk, count, _FREEDOM_PER_MOVING_RANGE * (count - 1)),
        ppk_interval=_interval(ppk, count, count - 1),
    )


def _interval(index: float, count: int, degrees_of_freedom: float) -> Interval:
    """Return the 95% confidence interval of an index, by Bissell's normal approximation."""
    half_width = _Z_95 * math.sqrt(1 / (9 * count) + index**2 / (2 * degrees_of_freedom))
    return Interval(low=index - half_width, high=index + half_width)
