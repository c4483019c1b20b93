"""The individuals and moving range chart, with limits from the selected points themselves."""

from typing import Annotated, cast

import numpy as np
from pydantic import Field

from flanklab.model.results import Notice
from flanklab.schema import OutputDocument
from flanklab.statistics.groups import Key
from flanklab.statistics.run_rules import Rule, signals
from flanklab.statistics.series import Series, unit_of
from flanklab.statistics.sigma_estimates import D2, D4, sigma_within
from flanklab.statistics.trend import Point, SeriesGroup, point_notices, points_of

ENOUGH_POINTS = 25


class ChartPoint(Point):
    moving_range: Annotated[float | None, Field(description="The distance from the point before")]
    signals: Annotated[list[Rule], Field(description="The rules whose pattern this point completes")]


class ControlLimits(OutputDocument):
    sigma: float = Field(description="The mean moving range over 1.128")
    lower: float
    upper: float
    moving_range_mean: float
    moving_range_upper: float


class ControlChart(SeriesGroup):
    centre: float
    control_limits: ControlLimits | None = Field(description="Null where the points show no spread")
    points: list[ChartPoint] = Field(description="Oldest first")


def control_chart(key: Key, series: Series) -> ControlChart:
    """Chart each gear's worst value, with limits at ±3σ from the mean moving range, and mark the run rules."""
    values, notices = series.value[series.worst], point_notices(series)
    centre, sigma, limits = float(values.mean()), sigma_within(values), None
    points = cast(list[ChartPoint], points_of(series))
    for point, moving_range in zip(points, [None, *np.abs(np.diff(values)).tolist()], strict=True):
        point["moving_range"], point["signals"] = moving_range, []
    if len(values) < ENOUGH_POINTS:
        message = f"Control limits need about {ENOUGH_POINTS} points, and the chart has {len(values)}."
        notices.append(Notice(code="small_sample", message=message))
    if sigma is None:
        notices.append(Notice(code="zero_spread", message="The points show no spread, so there are no control limits."))
    else:
        limits = ControlLimits(
            sigma=sigma,
            lower=centre - 3 * sigma,
            upper=centre + 3 * sigma,
            moving_range_mean=D2 * sigma,
            moving_range_upper=D4 * D2 * sigma,
        )
        for rule, flags in signals((values - centre) / sigma).items():
            for index in np.flatnonzero(flags):
                points[index]["signals"].append(rule)
    return ControlChart.model_construct(
        key=key,
        characteristic=series.name,
        unit=unit_of(series.name),
        centre=centre,
        control_limits=limits,
        points=points,
        warnings=notices,
    )
