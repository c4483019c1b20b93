"""Columns in the measurement's units. A unit that is not stated is taken only where the sizes leave no other."""

import math

import numpy as np

from flanklab.errors import InputError
from flanklab.model.part import Part
from flanklab.readers.roll_curve import arc_um
from flanklab.readers.tables.columns import Column
from flanklab.readers.tables.table import Series, Table
from flanklab.readers.text.units import NOT_UNDERSTOOD, RAD_PER_UNIT, UM_PER_UNIT
from flanklab.schema import MAX_DEVIATION_UM, Floats

# No measured gear is this even.
_LEAST_SPREAD_UM = 0.1


def length_mm(series: Series) -> Floats:
    column, values = series
    return values if column.unit in (None, "mm") else values * (_factor(column, column.unit, UM_PER_UNIT) / 1000)


def angle_rad(series: Series, unit_if_none: str | None, table: Table) -> Floats:
    column, values = series
    if column.unit is None:
        if unit_if_none is None:
            raise InputError("the angle has no unit: end its heading with deg or rad", field=column.heading)
        table.warn("unit_assumed", f"{column.heading!r} has no unit. By its size it was read in {unit_if_none}.")
    return values * _factor(column, column.unit or unit_if_none, RAD_PER_UNIT)


def deviations_um(table: Table, found: list[Series], part: Part, *, may_be_angles: bool = False) -> list[Series]:
    unstated = [each for each in found if each[0].unit is None]
    scale, usual = _usual_unit(unstated, table, part) if unstated else (1.0, None)
    converted = []
    for column, values in found:
        unit = column.unit or usual
        if column.unit is None and scale != 1:
            values = (values * scale).round(15)
        if may_be_angles and unit in RAD_PER_UNIT:
            values_um = arc_um(values * RAD_PER_UNIT[unit], part)
        else:
            # Rounding takes off what the factor adds in the last binary places.
            values_um = values if unit == "um" else (values * _factor(column, unit, UM_PER_UNIT)).round(9)
        is_scaled_up = unit in ("mm", "inch") and spread(values_um) > 500 * part.module_mm
        if is_scaled_up or np.nanmax(np.abs(values_um)) > MAX_DEVIATION_UM:
            raise InputError(
                f"values of up to {np.nanmax(np.abs(values)):g} {unit} are no deviations of a gear of module "
                f"{part.module_mm:g} mm: check the heading's unit, and leave the cells of missed values empty",
                field=column.heading,
            )
        converted.append((column, values_um))
    if 0 < max(spread(values) for _, values in converted) < _LEAST_SPREAD_UM:
        message = f"The values of {found[0][0].heading!r} span under 0.1 µm. Check that they are not millimetres."
        table.warn("unit_doubtful", message)
    return converted


def spread(values: Floats) -> float:
    return float(np.nanmax(values) - np.nanmin(values))


def _usual_unit(unstated: list[Series], table: Table, part: Part) -> tuple[float, str]:
    stated = table.titles.get("unit") or _unit_by_size(unstated, table, part)
    if stated.startswith(NOT_UNDERSTOOD):
        raise InputError(
            f"the unit in {stated[1:61]!r} is not understood: end each heading with its unit, such as [µm], [mm] or "
            "[0.0001 in]",
            field=unstated[0][0].heading,
        )
    scale, _, unit = stated.rpartition(" ")
    return float(scale or 1), unit


def _unit_by_size(found: list[Series], table: Table, part: Part) -> str:
    spreads = [size for _, values in found if (size := spread(values))]
    if not spreads:
        return "um"
    most_mm = max(1.0, 0.2 * part.module_mm)
    if max(spreads) < _LEAST_SPREAD_UM:
        unit, name = "mm", "mm"
    elif most_mm <= max(spreads) <= 500 * part.module_mm and min(spreads) >= _LEAST_SPREAD_UM:
        unit, name = "um", "µm"
    else:
        raise InputError(
            f"no unit is stated, and values that span {min(spreads):g} do not show whether they are mm or µm: end "
            "the heading with [mm] or [µm], or map it with --column to a plain heading, which has its unit",
            field=min(found, key=lambda each: spread(each[1]) or math.inf)[0].heading,
        )
    headings = ", ".join(repr(column.heading) for column, _ in found[:4])
    table.warn("unit_assumed", f"No unit is stated for {headings}. By their size the values were read in {name}.")
    return unit


def _factor(column: Column, unit: str | None, factors: dict[str, float]) -> float:
    if unit not in factors:
        raise InputError(f"the unit does not suit this column: use {', '.join(factors)}", field=column.heading)
    return factors[unit]
