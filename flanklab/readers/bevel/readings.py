"""What a bevel gear's files hold, and the measurement that it comes to."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.bevel.grid import FlankPoints
from flanklab.geometry.bevel.settings import SIDES, Side
from flanklab.model.bevel_case import BevelCase
from flanklab.model.bevel_drawing import drawing_notices
from flanklab.model.measurement import BevelMeasurement, Shortfall
from flanklab.model.results import Notice
from flanklab.readers.bevel.points import FAR_OFF, deviations_of_points
from flanklab.readers.consistency import check_year
from flanklab.readers.merge import check_agree, refuse_if_twice
from flanklab.readers.text.numbers import without_failures
from flanklab.schema import Floats

# No gear is this good, and no machine repeats so well.
_UNMEASURED_UM = 0.2
# The diagonal of the cube within which three decimals leave a point.
_ROUNDING_UM = 3**0.5
_AS_STATED = Notice(
    code="deviations_as_stated",
    message="Deviations are taken as stated. They cannot show a wrong stylus, part, hand, flank, sign or numbering.",
)


@dataclass(frozen=True, eq=False)
class Readings:
    # The labels and the stylus, by their keys in the document.
    stated: dict[str, Any] = field(default_factory=dict)
    # Deviations in µm as rows × columns, or points in mm as rows × columns × 3.
    flanks: dict[Side, Floats] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()

    def joined(self, other: "Readings") -> "Readings":
        for key, value in other.stated.items():
            if key != "measured_at":
                check_agree(key, self.stated.get(key), value)
        for side in sorted(other.flanks):
            refuse_if_twice(f"the {side} flank", side in self.flanks)
        return Readings(other.stated | self.stated, self.flanks | other.flanks, self.notices + other.notices)


def measurement_of(
    case: BevelCase, nominal: dict[Side, FlankPoints], readings: Readings, stylus_diameter_mm: float | None
) -> BevelMeasurement:
    labels = dict(readings.stated)
    check_year(labels.get("measured_at"))
    stated_mm = labels.pop("stylus_diameter_mm", None)
    if None not in (stated_mm, stylus_diameter_mm) and stated_mm != stylus_diameter_mm:
        cause = f"it is {stated_mm:g} mm here, but {stylus_diameter_mm:g} mm in the call"
        raise InputError(cause, field="stylus_diameter_mm")
    given, failures = {}, list[Notice]()
    for side in SIDES:
        values = without_failures(readings.flanks.get(side, np.empty(0)), f"the {side} flank", failures)
        if values.ndim == 3:
            values = np.where(np.isnan(values).any(axis=2, keepdims=True), np.nan, values)
        if np.isfinite(values).any():
            given[side] = values
    if not given:
        raise InputError("there are no measured values: a bevel gear's case needs its points or deviations with it")
    points_mm = {side: values for side, values in given.items() if values.ndim == 3}
    found_um, stock_mm, notices = deviations_of_points(case, nominal, points_mm, stylus_diameter_mm or stated_mm or 0)
    # Where the cutter generates nothing, there is nothing to deviate from.
    deviation_um = {side: values + 0 * nominal[side].angle_rad for side, values in (given | found_um).items()}
    deviation_um = {side: values for side, values in deviation_um.items() if np.isfinite(values).any()}
    if not deviation_um:
        raise InputError("all the values are at places that the cutter does not generate")
    shortfalls = [
        Shortfall((), None, f"The {side} flank shows no deviation: these look like nominal values, not measured ones.")
        for side, values_um in deviation_um.items()
        if _is_unmeasured(values_um, points_mm.get(side))
    ]
    shortfalls += [Shortfall((), None, each.message) for each in notices if each.code == FAR_OFF]
    notices += [_AS_STATED] if len(points_mm) < len(given) else []
    return BevelMeasurement(
        **labels,
        stated_part_number=case.number,
        case=case,
        deviation_um=deviation_um,
        stock_um=None if stock_mm is None else 1000 * stock_mm,
        shortfalls=tuple(shortfalls),
        notices=(*readings.notices, *failures, *drawing_notices(case), *notices),
    )


def _is_unmeasured(deviation_um: Floats, points_mm: Floats | None) -> bool:
    """Tell whether a flank shows no deviation, or only the rounding of its coordinates to whole µm."""
    is_rounded = points_mm is not None and np.nanmax(np.abs(points_mm - points_mm.round(3))) < 1e-9
    spread_um = np.nanmax(deviation_um) - np.nanmin(deviation_um)
    return bool(np.isfinite(deviation_um).sum() > 1 and spread_um < (_ROUNDING_UM if is_rounded else _UNMEASURED_UM))
