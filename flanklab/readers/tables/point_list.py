"""Tables of x, y and z."""

import numpy as np

from flanklab.errors import InputError
from flanklab.model.inches import MM_PER_INCH
from flanklab.model.measurement import CurveMeasurement
from flanklab.model.part import Part
from flanklab.readers.tables.columns import DEVIATIONS
from flanklab.readers.tables.table import Table
from flanklab.readers.tables.unit_conversion import fits_in_inches, length_mm
from flanklab.readers.tables.unused import could_be_measured


def point_measurement(table: Table, part: Part, stylus_diameter_mm: float | None) -> CurveMeasurement:
    from flanklab.readers.points import measurement_from_points

    axes = [table.one(axis) for axis in "xyz"]
    if None in axes:
        raise InputError("points need the three columns x_mm, y_mm and z_mm")
    xyz_mm = np.column_stack([length_mm(axis) for axis in axes if axis])
    radius, reference_mm = np.nanmedian(np.hypot(xyz_mm[:, 0], xyz_mm[:, 1])), part.gear.reference_diameter_mm / 2
    unit, is_open = "mm", all(not axis[0].unit or axis[0].has_mapped_unit for axis in axes if axis)
    if (
        is_open
        and abs(MM_PER_INCH * radius - reference_mm) < 3 * part.module_mm
        and fits_in_inches(radius, reference_mm)
    ):
        unit, xyz_mm, radius = "inches", MM_PER_INCH * xyz_mm, MM_PER_INCH * radius
        if "inch" not in (table.titles.get("unit"), table.titles.get("length_unit")):
            table.warn("unit_assumed", "The points state no unit, and lie on the part's teeth only if read in inches.")
    if not table.series[0][0].heading and not np.isnan(xyz_mm).any():
        if abs(radius - reference_mm) >= 3 * part.module_mm or not (table.having("x")[0][1] % 1).any():
            raise InputError(
                "the columns have no heading, and are no points on this part's teeth: add a heading such as "
                "x_mm,y_mm,z_mm, or name them by number in the column map, as in 1=tooth and 2=cumulative_left_um"
            )
        table.warn("columns_assumed", f"The columns have no heading, and three were read as x, y and z in {unit}.")
    table.unused.extend(each for each in table.having(*DEVIATIONS) if could_be_measured(each[1]))
    lowest_mm, highest_mm = np.nanmin(xyz_mm[:, 2]), np.nanmax(xyz_mm[:, 2])
    if -1.02 * part.face_width_mm <= lowest_mm < -0.1 * part.face_width_mm and highest_mm <= 0:
        table.warn("position_assumed", "The points lie below z = 0, which was therefore taken for the top face.")
        xyz_mm[:, 2] += part.face_width_mm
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
