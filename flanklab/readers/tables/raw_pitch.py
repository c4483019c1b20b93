"""Pitch as a shop reads it off: the angle of each flank on a rotary table, or the length of each pitch."""

from dataclasses import replace

import numpy as np

from flanklab.model.part import Part
from flanklab.readers.roll_curve import arc_um
from flanklab.readers.tables.table import Series, Table
from flanklab.readers.text.units import RAD_PER_UNIT, UM_PER_UNIT


def with_pitch_as_deviations(table: Table, part: Part) -> Table:
    return replace(
        table, series=[_from_angles(each, table, part) or _from_lengths(each, table, part) for each in table.series]
    )


def _from_angles(series: Series, table: Table, part: Part) -> Series | None:
    """Angles that go up by one pitch from tooth to tooth give the cumulative deviations, as arcs."""
    (column, angles), teeth = series, table.having("tooth")
    if column.role != "angle" or not column.flank or column.unit not in RAD_PER_UNIT or len(teeth) != 1:
        return None
    pitch_rad = 2 * np.pi / part.teeth
    for direction in (1, -1):
        excess_rad = direction * angles * RAD_PER_UNIT[column.unit] - teeth[0][1] * pitch_rad
        known_rad = excess_rad[np.isfinite(excess_rad)]
        if 2 < len(known_rad) <= part.teeth + 1:
            excess_rad = (excess_rad - known_rad[0] + np.pi) % (2 * np.pi) - np.pi
            if np.nanmax(np.abs(excess_rad)) < pitch_rad / 4:
                table.warn("columns_assumed", f"{column.heading!r} was read as the angle of each tooth's flank.")
                return replace(column, role="cumulative", unit="um"), arc_um(excess_rad, part)
    return None


def _from_lengths(series: Series, table: Table, part: Part) -> Series:
    """Lengths within 2% of the circular pitch are whole pitches, whose mean is the nominal one."""
    column, lengths = series
    if column.role not in ("pitch", "single"):
        return series
    pitch_um = 1000 * np.pi * part.gear.reference_diameter_mm / part.teeth
    for unit in [column.unit] if column.unit else ["mm", "inch"]:
        lengths_um = lengths * UM_PER_UNIT.get(unit, 0)
        if np.nanmax(np.abs(lengths_um / pitch_um - 1)) < 0.02:
            table.warn("columns_assumed", f"{column.heading!r} was read as whole pitches, and their mean subtracted.")
            return replace(column, role="single", unit="um", has_mapped_unit=False), (
                lengths_um - np.nanmean(lengths_um)
            ).round(6)
    return series
