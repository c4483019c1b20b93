"""Tables of x, y and z."""

import numpy as np

from flanklab.errors import InputError
from flanklab.model.measurement import CurveMeasurement
from flanklab.model.part import Part
from flanklab.readers.tables.table import Table
from flanklab.readers.tables.unit_conversion import length_mm


def point_measurement(table: Table, part: Part, stylus_diameter_mm: float | None) -> CurveMeasurement:
    from flanklab.readers.points import measurement_from_points

    axes = [table.one(axis) for axis in "xyz"]
    if None in axes:
        raise InputError("points need the three columns x_mm, y_mm and z_mm")
    xyz_mm = np.column_stack([length_mm(axis) for axis in axes if axis])
    if not table.series[0][0].heading and not np.isnan(xyz_mm).any():
        radii_mm = np.hypot(xyz_mm[:, 0], xyz_mm[:, 1])
        is_near = abs(np.median(radii_mm) - part.gear.reference_diameter_mm / 2) < 3 * part.module_mm
        if not is_near or not (xyz_mm[:, 0] % 1).any():
            raise InputError(
                "three columns have no heading, and are no points on this part's teeth: add a heading such as "
                "x_mm,y_mm,z_mm, or name them by number, as in --column 1=tooth --column 2=cumulative_left_um"
            )
        table.warn("columns_assumed", "The three columns have no heading, and were read as x, y and z in mm.")
    teeth = flanks = None
    if found := table.one("tooth"):
        from_zero = bool((found[1] == 0).any())
        if from_zero:
            table.warn("teeth_renumbered", "The table counts teeth from 0. The result counts them from 1.")
        teeth = np.nan_to_num(found[1] + from_zero).astype(np.intp)
    if found := table.one("flank"):
        flanks = np.nan_to_num(found[1]).astype(np.intp)
    return measurement_from_points(
        xyz_mm, teeth=teeth, flanks=flanks, lines=table.lines, part=part, stylus_diameter_mm=stylus_diameter_mm
    )
