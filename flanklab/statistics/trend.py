"""One point for each measurement: its worst tooth and flank."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field
from typing_extensions import TypedDict

from flanklab.model.results import Notice
from flanklab.statistics.groups import Group, Key, Time
from flanklab.statistics.series import FLANK_OF_CODE, Series, Unit, run_starts, unit_of
from flanklab.vocabulary import Flank


# This is no Pydantic model: an answer has thousands, and building them would take longer than finding them.
class Point(TypedDict):
    id: Annotated[str, Field(description="The measurement's")]
    time: Annotated[Time, Field(description="`measured_at`, or else `received_at`")]
    serial: str | None
    value: Annotated[float, Field(description="The measurement's worst", examples=[-11.4])]
    flank: Flank | None
    tooth: int | None
    lower: float | None
    upper: float | None
    min: Annotated[float, Field(description="Over the measurement's teeth and flanks")]
    max: float


class SeriesGroup(Group):
    characteristic: str = Field(examples=["profile_slope"])
    unit: Unit = Field(description="Of every value, limit and sigma")


class Trend(SeriesGroup):
    points: list[Point] = Field(description="Oldest first")


def trend(key: Key, series: Series) -> Trend:
    return Trend.model_construct(
        key=key,
        characteristic=series.name,
        unit=unit_of(series.name),
        points=points_of(series),
        warnings=point_notices(series),
    )


def points_of(series: Series) -> list[Point]:
    worst, starts = series.worst, run_starts(series.owner)
    columns = [
        *(each[worst] for each in (series.value, series.flank, series.tooth, series.lower, series.upper)),
        np.minimum.reduceat(series.value, starts),
        np.maximum.reduceat(series.value, starts),
    ]
    return [
        {
            "id": measured.id,
            "time": measured.dated_at,
            "serial": measured.serial,
            "value": value,
            "flank": FLANK_OF_CODE[flank],
            "tooth": tooth or None,
            "lower": finite_or_none(lower),
            "upper": finite_or_none(upper),
            "min": lowest,
            "max": highest,
        }
        for measured, value, flank, tooth, lower, upper, lowest, highest in zip(
            series.measurements, *(column.tolist() for column in columns), strict=True
        )
    ]


def point_notices(series: Series) -> list[Notice]:
    """Return the series' notices, and warn where the worst value is some gears' highest and others' lowest."""
    starts, worst = run_starts(series.owner), series.value[series.worst]
    lowest, highest = np.minimum.reduceat(series.value, starts), np.maximum.reduceat(series.value, starts)
    if not ((worst > lowest).any() and (worst < highest).any()):
        return series.notices()
    message = (
        "The worst value is the highest of some gears and the lowest of others, so the points jump more than any "
        "tooth does. Look at `min` and `max`, or at one flank."
    )
    return [*series.notices(), Notice(code="worst_changes_side", message=message)]


def finite_or_none(limit: float) -> float | None:
    return limit if math.isfinite(limit) else None
