"""One characteristic over many measurements, with the value of every tooth and flank."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple, Self

import numpy as np

from flanklab.results import Notice
from flanklab.schema import Floats, Integers
from flanklab.vocabulary import SYMBOLS, Flank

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


class Measured(NamedTuple):
    id: str
    dated_at: datetime
    serial: str | None
    part: str | None
    station: str | None
    stage: str | None


@dataclass(frozen=True)
class Series:
    """The arrays have one entry for each value, in the order of `measurements`, which is that of time."""

    name: str
    measurements: Sequence[Measured]
    # An index into `measurements`, each of which has at least one value.
    owner: Integers
    # An index into FLANK_OF_CODE.
    flank: Integers
    # 0 for none.
    tooth: Integers
    value: Floats
    # Infinite where there is no limit.
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, name: str, measurements: Sequence[Measured], table: Floats) -> Self:
        """`table` has the columns owner, flank, tooth, value, lower and upper, with NaN for none, in any order."""
        owner, flank, tooth, value, lower, upper = table[np.lexsort(table[:, 2::-1].T)].T
        present, renumbered = np.unique(owner.astype(np.intp), return_inverse=True)
        return cls(
            name,
            [measurements[index] for index in present.tolist()],
            renumbered,
            flank.astype(np.intp),
            np.nan_to_num(tooth).astype(np.intp),
            value,
            np.where(np.isnan(lower), -np.inf, lower),
            np.where(np.isnan(upper), np.inf, upper),
        )

    def worst(self) -> Integers:
        """Each measurement's value with the least room to its limits; without limits, with the largest magnitude."""
        room = np.minimum(self.upper - self.value, self.value - self.lower)
        return np.lexsort((-np.abs(self.value), room, self.owner))[starts_of(self.owner)]

    def notices(self) -> list[Notice]:
        """What makes the values less than one process under one requirement."""
        notices = []
        for dimension in ("part", "stage"):
            if (count := len({getattr(each, dimension) for each in self.measurements})) > 1:
                message = f"The values come from {count} {dimension}s. Filter or group by {dimension}."
                notices.append(Notice(code=f"mixed_{dimension}s", message=message))
        on_flanks = [self.flank == code for code in np.unique(self.flank)]
        if any(len(np.unique(limit[on])) > 1 for on in on_flanks for limit in (self.lower, self.upper)):
            notices.append(Notice(code="limits_changed", message="The limits are not the same for all the values."))
        gears = Counter((each.part, each.stage, each.serial) for each in self.measurements if each.serial is not None)
        if repeats := gears.total() - len(gears):
            message = f"{repeats} of the measurements repeat a serial, which can make the spread look smaller."
            notices.append(Notice(code="remeasured", message=message))
        return notices


def starts_of(owner: Integers) -> Integers:
    """Where each run of equal entries begins."""
    return np.flatnonzero(np.diff(owner, prepend=-1))
