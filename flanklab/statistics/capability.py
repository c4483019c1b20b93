"""A characteristic's capability: each index is the lowest that any of its streams has."""

from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import Field

from flanklab.model.results import Notice, notices_of
from flanklab.statistics.capability_indices import Indices, indices
from flanklab.statistics.groups import Key
from flanklab.statistics.series import Series, unit_of
from flanklab.statistics.sigma_estimates import has_spread, sigma_overall, sigma_within
from flanklab.statistics.streams import Pick, Stream, streams
from flanklab.statistics.trend import SeriesGroup, finite_or_none
from flanklab.vocabulary import Flank

ENOUGH_MEASUREMENTS = 50
_DRIFT_RATIO = 1.3
_MAX_SKEWNESS = 1.0


class StreamCapability(Indices):
    flank: Flank | None = Field(description="Null for the whole gear")
    tooth: int | None = Field(description="Null for all teeth")
    pick: Pick = Field(description="Which of a gear's values at that place is taken")
    measurements: int
    lower: float | None
    upper: float | None
    mean: float
    sigma_within: float | None
    sigma_overall: float | None


class Capability(Indices, SeriesGroup):
    measurements: int
    streams: list[StreamCapability] = Field(description="Those that the indices come from, Ppk's first")


def capability(key: Key, series: Series, *, lower: float | None = None, upper: float | None = None) -> Capability:
    """Return the lowest indices of any stream. `lower` and `upper` each replace that limit of every value."""
    if lower is not None:
        series = replace(series, lower=np.full_like(series.value, lower))
    if upper is not None:
        series = replace(series, upper=np.full_like(series.value, upper))
    candidates = list(streams(series))
    limited = [each for each in candidates if np.isfinite([each.lower, each.upper]).any()]
    # A stream whose indices are undefined voids all of them, since the others would hide it.
    undefined = [each for each in limited if each.lower >= each.upper or _stuck_outside(each)]
    results = [] if undefined else [(each, indices(each.values, each.lower, each.upper)) for each in limited]
    lowest: dict[str, Any] = {}
    deciding: dict[int, Stream] = {}
    for name in ("ppk", "cpk", "pp", "cp"):
        if known := [result for result in results if getattr(result[1], name) is not None]:
            stream, found = min(known, key=lambda result: getattr(result[1], name))
            lowest |= found.model_dump(include={name, f"{name}_interval"})
            deciding[id(stream)] = stream
    shown = list(deciding.values()) or (undefined or limited or candidates)[:1]
    return Capability(
        key=key,
        characteristic=series.name,
        unit=unit_of(series.name),
        measurements=len(series.measurements),
        streams=[_described(each) for each in shown],
        warnings=series.notices() + _notices(limited, shown),
        **lowest,
    )


def _stuck_outside(stream: Stream) -> bool:
    return not has_spread(stream.values) and not stream.lower < stream.values[0] < stream.upper


def _described(stream: Stream) -> StreamCapability:
    return StreamCapability(
        flank=stream.flank,
        tooth=stream.tooth,
        pick=stream.pick,
        measurements=len(stream.values),
        lower=finite_or_none(stream.lower),
        upper=finite_or_none(stream.upper),
        mean=float(stream.values.mean()),
        sigma_within=sigma_within(stream.values),
        sigma_overall=sigma_overall(stream.values),
        **(indices(stream.values, stream.lower, stream.upper).model_dump() if stream.lower < stream.upper else {}),
    )


def _notices(limited: list[Stream], shown: list[Stream]) -> list[Notice]:
    values, count = shown[0].values, min(len(each.values) for each in shown)
    within, overall = sigma_within(values), sigma_overall(values)
    messages = {}
    if not limited:
        messages["no_limits"] = "The characteristic has no limits, and so no indices. Give `lower` or `upper`."
    if any(each.lower >= each.upper for each in limited):
        messages["limits_conflict"] = "No value could keep all the limits, so there are no indices."
    if any(np.isinf(each.upper - each.lower) for each in limited):
        messages["one_sided"] = "A one-sided limit gives Cpk and Ppk, but no Cp or Pp."
    if not all(has_spread(each.values) for each in limited or shown):
        messages["zero_spread"] = "Values that show no spread give no index. Is the resolution too coarse?"
    if count < ENOUGH_MEASUREMENTS:
        messages["small_sample"] = (
            f"An index needs about {ENOUGH_MEASUREMENTS} measurements, and this rests on {count}. Go by the intervals."
        )
    elif within and overall:
        if overall > _DRIFT_RATIO * within:
            messages["unstable"] = "The process shifts or drifts, so Cp and Cpk promise more than it gives. Go by Ppk."
        if abs(np.mean((values - values.mean()) ** 3)) > _MAX_SKEWNESS * overall**3:
            messages["skewed"] = "The values are far from normal: more may lie outside a limit than the indices imply."
    return notices_of(messages)
