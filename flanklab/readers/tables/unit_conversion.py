"""Columns in the measurement's units. A unit that is not stated is taken only where the sizes leave no other."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from flanklab.errors import InputError
from flanklab.model.inches import MM_PER_INCH
from flanklab.model.measurement import Shortfall
from flanklab.model.part import Part
from flanklab.readers.roll_curve import arc_um
from flanklab.readers.tables.columns import DEVIATIONS, Column
from flanklab.readers.tables.table import Series, Table
from flanklab.readers.text.units import NOT_UNDERSTOOD, RAD_PER_UNIT, UM_PER_UNIT
from flanklab.schema import MAX_DEVIATION_UM, Floats
from flanklab.vocabulary import PITCH_NAMES, SYMBOLS

# No measured gear is this even.
_LEAST_SPREAD_UM = 0.1
# Nor is any as uneven as half its module.
_MOST_UM_PER_MODULE = 500
_OF_COLUMN = {"runout": ("runout",), "cumulative": PITCH_NAMES, "single": PITCH_NAMES, "pitch": PITCH_NAMES}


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
    found = [_with_unit_of_title(each, table, part) for each in found]
    if unstated := [each for each in found if each[0].unit is None]:
        if loose := [column.heading for column, _ in unstated if column.has_unknown_words]:
            cause = "no unit is stated, and a word of the heading that is not understood may be one"
            raise InputError(f"{cause}: give the column a plain heading, there or in the column map", field=loose[0])
        unit = _unit_by_size(unstated, table, part)
        found = [(replace(column, unit=column.unit or unit), values) for column, values in found]
    converted = []
    for column, values in found:
        unit = column.unit or ""
        if column.has_unknown_words:
            what = {"deviation": "deviations", "runout": "runout"}.get(column.role, "pitch")
            table.warn("columns_assumed", f"{column.heading!r} was read as {what}, though not all its words are known.")
        if may_be_angles and unit in RAD_PER_UNIT:
            values_um = arc_um(values * RAD_PER_UNIT[unit], part)
        else:
            # Rounding takes off what the factor adds in the last binary places.
            values_um = values if unit == "um" else (values * _factor(column, unit, UM_PER_UNIT)).round(9)
        is_scaled_up = unit in ("mm", "inch") and spread(values_um) > _MOST_UM_PER_MODULE * part.module_mm
        if is_scaled_up or np.nanmax(np.abs(values_um)) > MAX_DEVIATION_UM:
            raise InputError(
                f"values of up to {np.nanmax(np.abs(values)):g} {unit} are no deviations of a gear of module "
                f"{part.module_mm:g} mm: check the heading's unit, and leave the cells of missed values empty",
                field=column.heading,
            )
        table.shortfalls.extend(_doubts_of_size(column, values_um))
        converted.append((column, values_um))
    if 0 < max(spread(values) for _, values in converted) < _LEAST_SPREAD_UM:
        message = f"The values of {found[0][0].heading!r} span under 0.1 µm. Check that they are not millimetres."
        table.warn("unit_doubtful", message)
    return converted


def spread(values: Floats) -> float:
    return float(np.nanmax(values) - np.nanmin(values))


def _with_unit_of_title(series: Series, table: Table, part: Part) -> Series:
    """Give a column the title's unit, unless it has its own. A map's unit holds only where the title's cannot."""
    column, values = series
    stated = table.titles.get("unit") or table.titles.get("length_unit")
    if not stated or (column.unit and not column.has_mapped_unit) or column.unit in RAD_PER_UNIT:
        return series
    if stated.startswith(NOT_UNDERSTOOD):
        cause = (
            f"the unit in {stated[1:61]!r} is not understood: end each heading with its unit, such as [µm], [mm] or "
            "[0.0001 in]"
        )
        if not column.unit:
            raise InputError(cause, field=column.heading)
        table.shortfalls.append(Shortfall((), None, f"The column map's unit was used, but {cause}."))
        return series
    scale, _, unit = stated.rpartition(" ")
    in_unit = (values * (float(scale or 1) / column.scale)).round(15)
    is_too_large = spread(in_unit) * UM_PER_UNIT.get(unit, 0) > _MOST_UM_PER_MODULE * part.module_mm
    is_too_small = spread(in_unit) * UM_PER_UNIT.get(unit, 0) < _LEAST_SPREAD_UM
    if (column.unit or "unit" not in table.titles) and (is_too_large or (column.unit and is_too_small)):
        return series
    return replace(column, unit=unit, has_mapped_unit=False), in_unit


def with_units_of_rows(table: Table) -> Table:
    """Apply a column of units to the lengths and deviations that state none. Its cells hold µm per unit, or −1."""
    if not table.having("row_unit") or (unit_um := table.filled_down("row_unit")) is None:
        return table
    series = []
    for column, values in table.series:
        if column.role in (*DEVIATIONS, "x", "y", "z") and (column.unit is None or column.has_mapped_unit):
            if len(lines := table.lines[(unit_um < 0) & np.isfinite(values)]):
                cause = "the row's unit is no known length: write µm, mm or in"
                raise InputError(cause, line=int(lines[0]), field=table.having("row_unit")[0][0].heading)
            values = (values * unit_um / column.scale).round(9)
            column = replace(column, unit="um", has_mapped_unit=False)
        series.append((column, values))
    return replace(table, series=series)


def with_units_of_places(table: Table, part: Part) -> Table:
    """Read positions without a unit in inches where the file speaks of inches, and they fit the gear only so."""
    stated = [table.titles.get("unit"), table.titles.get("length_unit"), *(column.unit for column, _ in table.series)]
    if not any("inch" in (unit or "") for unit in stated):
        return table
    gear = part.gear
    sizes_mm = {"face": part.face_width_mm, "diameter": gear.reference_diameter_mm, "radius": gear.base_radius_mm}
    sizes_mm |= {"roll_length": gear.tip_roll_mm, "roll": gear.tip_roll_mm}
    sizes_mm["position"] = min(part.face_width_mm, gear.tip_roll_mm)
    return replace(
        table,
        series=[
            (replace(column, unit="inch"), values)
            if (column.unit is None or column.has_mapped_unit)
            and column.unit in (None, "mm")
            and fits_in_inches(float(np.nanmax(np.abs(values))), sizes_mm.get(column.role, 0))
            else (column, values)
            for column, values in table.series
        ],
    )


def fits_in_inches(length: float, size_mm: float) -> bool:
    """Tell whether a length comes nearer to the size in inches than in mm."""
    return length * math.sqrt(MM_PER_INCH) < size_mm


def _unit_by_size(found: list[Series], table: Table, part: Part) -> str:
    spreads = [size for _, values in found if (size := spread(values))]
    if not spreads:
        return "um"
    most_mm = max(1.0, 0.2 * part.module_mm)
    if max(spreads) < _LEAST_SPREAD_UM:
        unit, name = "mm", "mm"
    elif most_mm <= max(spreads) <= _MOST_UM_PER_MODULE * part.module_mm and min(spreads) >= _LEAST_SPREAD_UM:
        unit, name = "um", "µm"
    else:
        raise InputError(
            f"no unit is stated, and values that span {min(spreads):g} do not show whether they are mm or µm: end "
            "the heading with [mm] or [µm], or give it a plain heading with its unit in the column map",
            field=min(found, key=lambda each: spread(each[1]) or math.inf)[0].heading,
        )
    table.shortfalls.extend(_doubts_of_unit(found, unit, table, part))
    headings = ", ".join(repr(column.heading) for column, _ in found[:4])
    table.warn("unit_assumed", f"No unit is stated for {headings}. By their size the values were read in {name}.")
    return unit


def _doubts_of_unit(found: list[Series], unit: str, table: Table, part: Part) -> Iterator[Shortfall]:
    """The numbers may be in a larger unit too: in inches, in another column's unit, or in tenths on an inch gear.

    That is believable unless it would put the gear far beyond the coarsest class.
    """
    others_um = {UM_PER_UNIT["inch"], *table.units_um, *([2.54] if _has_diametral_pitch(part) else [])}
    largest = max(spread(values) for _, values in found)
    for other_um in sorted(others_um):
        if other_um <= UM_PER_UNIT[unit] or largest * other_um > max(300, 100 * part.module_mm):
            continue
        name = {25_400: "inches", 2.54: "0.0001 inches"}.get(other_um, f"units of {other_um:g} µm")
        for column, values in found:
            reason = (
                f"{column.heading!r} states no unit. In {name} it would span {spread(values) * other_um:.0f} µm. "
                "End its heading with its unit, such as [mm] or [in], or give it a plain heading with its unit in the "
                "column map."
            )
            yield Shortfall(_OF_COLUMN.get(column.role, (*SYMBOLS,)), column.flank, reason, spread(values) * other_um)


def _doubts_of_size(column: Column, values_um: Floats) -> Iterator[Shortfall]:
    """No measured gear is perfectly even, so such a column is in another unit than its map's, or is one result."""
    names = _OF_COLUMN.get(column.role, (*SYMBOLS,))
    if column.has_mapped_unit and 0 < spread(values_um) < 3 * _LEAST_SPREAD_UM:
        reason = (
            f"{column.heading!r} spans only {spread(values_um):.2g} µm, so it may be in mm or inches. Give its true "
            "unit in the column map, as in runout_mm."
        )
        yield Shortfall(names, column.flank, reason)
    if column.role in _OF_COLUMN and not spread(values_um) and (size_um := abs(float(np.nanmax(values_um)))):
        reason = (
            f"{column.heading!r} is {size_um:g} µm on every tooth, so it may be the result for the whole gear. "
            "Write it once, above the table, or name it ignore in the column map."
        )
        yield Shortfall(names, column.flank, reason, size_um)


def _has_diametral_pitch(part: Part) -> bool:
    return (
        abs((pitch := MM_PER_INCH / part.module_mm) - round(pitch)) < 0.002 * pitch
        and round(part.module_mm * 4, 3) % 1 > 0
    )


def _factor(column: Column, unit: str | None, factors: dict[str, float]) -> float:
    if unit not in factors:
        raise InputError(f"the unit does not suit this column: use {', '.join(factors)}", field=column.heading)
    return factors[unit]
