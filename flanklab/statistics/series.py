"""One characteristic over many measurements, with the value of every tooth and flank."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Literal, NamedTuple, Self

import numpy as np

from flanklab.model.results import Notice
from flanklab.schema import Floats, Integers
from flanklab.vocabulary import SIGNED_NAMES, SYMBOLS, Flank

Unit = Literal["um", "um_per_rad2"]

# The single-flank figures that are no characteristics, each with its member of `FlankRoll`.
ROLL_FIGURES = {
    "dynamic_deviation": "dynamic_um_per_rad2",
    "dynamic_deviation_spline": "dynamic_spline_um_per_rad2",
    "single_flank_long_wave": "long_wave_um",
    "single_flank_short_wave": "short_wave_um",
}
SERIES_NAMES = (*SYMBOLS, *ROLL_FIGURES)
FLANK_OF_CODE: tuple[Flank | None, ...] = (None, "left", "right")


def unit_of(name: str) -> Unit:
    return "um_per_rad2" if ROLL_FIGURES.get(name, "").endswith("_per_rad2") else "um"


class MeasurementLabels(NamedTuple):
    id: str
    dated_at: datetime
    serial: str | None
    part: str | None
    station: str | None
    stage: str | None


@dataclass(frozen=True)
class Series:
    """One characteristic's values. The arrays have one entry for each, in the time order of `measurements`."""

    name: str
    measurements: Sequence[MeasurementLabels]
    # An index into `measurements`, each of which has at least one value.
    owner: Integers
    # An index into FLANK_OF_CODE.
    flank: Integers
    # The tooth's number, or 0 for a value of no single tooth.
    tooth: Integers
    value: Floats
    # A limit that does not exist is infinite.
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, name: str, measurements: Sequence[MeasurementLabels], table: Floats) -> Self:
        """Build it from unsorted rows of owner, flank, tooth, value, lower and upper, with NaN for none."""
        places = np.nan_to_num(table[:, :3]).astype(np.intp).T
        order = np.argsort(np.ravel_multi_index(tuple(places), places.max(axis=1) + 1), kind="stable")
        (owner, flank, tooth), (value, lower, upper) = places[:, order], table.T[3:].take(order, axis=1)
        present, renumbered = np.unique(owner, return_inverse=True)
        return cls(
            name,
            [measurements[index] for index in present.tolist()],
            renumbered,
            flank,
            tooth,
            value,
            np.where(np.isnan(lower), -np.inf, lower),
            np.where(np.isnan(upper), np.inf, upper),
        )

    @cached_property
    def worst(self) -> Integers:
        """Index each measurement's value with the least room to its limits, or without limits the largest in size."""
        # A magnitude cannot fall below 0, so it is not near its limit down there.
        lower = self.lower if self.name in SIGNED_NAMES else np.where(self.lower > 0, self.lower, -np.inf)
        room = np.minimum(self.upper - self.value, self.value - lower)
        starts = run_starts(self.owner)
        magnitude = np.where(room == np.minimum.reduceat(room, starts)[self.owner], np.abs(self.value), -1)
        ties = np.flatnonzero(magnitude == np.maximum.reduceat(magnitude, starts)[self.owner])
        return ties[run_starts(self.owner[ties])]

    def notices(self) -> list[Notice]:
        """Warn of whatever keeps the values from being those of one process under one requirement."""
        notices = []
        for dimension in ("part", "stage"):
            if (count := len({getattr(each, dimension) for each in self.measurements})) > 1:
                message = f"The values come from {count} {dimension}s. Filter or group by {dimension}."
                notices.append(Notice(code=f"mixed_{dimension}s", message=message))
        on_flanks = [self.flank == code for code in np.unique(self.flank)]
        if any(limit[on].min() != limit[on].max() for on in on_flanks for limit in (self.lower, self.upper)):
            notices.append(Notice(code="limits_changed", message="The limits are not the same for all the values."))
        gears = Counter((each.part, each.stage, each.serial) for each in self.measurements if each.serial is not None)
        if repeats := gears.total() - len(gears):
            message = f"{repeats} of the measurements repeat a serial, which can make the spread look smaller."
            notices.append(Notice(code="remeasured", message=message))
        return notices


def run_starts(owner: Integers) -> Integers:
    """Return the index at which each run of equal entries begins."""
    return np.flatnonzero(np.diff(owner, prepend=-1))
