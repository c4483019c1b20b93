"""One table as a measurement, by the columns that it has."""

from dataclasses import replace

from flanklab.errors import InputError
from flanklab.model.measurement import CurveMeasurement
from flanklab.model.part import Part, TableSettings
from flanklab.readers.source import ReadContext
from flanklab.readers.tables.columns import ANGLES, DEVIATIONS, PER_TOOTH, PLACES
from flanklab.readers.tables.per_tooth import per_tooth_measurement
from flanklab.readers.tables.point_list import point_measurement
from flanklab.readers.tables.single_flank import is_roll, roll_measurement
from flanklab.readers.tables.table import Table
from flanklab.readers.tables.titles import labels_in
from flanklab.readers.tables.traces import trace_measurement
from flanklab.readers.text.numbers import shortfalls_of_failures
from flanklab.readers.text.words import label


def measurement_of(table: Table, part: Part, context: ReadContext) -> CurveMeasurement:
    settings, titles = part.tables or TableSettings(), table.titles
    if table.having("x") and table.having("y") and not table.having(*PER_TOOTH):
        found = point_measurement(table, part, context.options.stylus_diameter_mm)
    else:
        filtered = titles["filtered"] == "yes" if "filtered" in titles else settings.filtered
        is_counterclockwise = titles.get("numbering", settings.numbering) == "counterclockwise"
        found = replace(
            _deviations(table, part, filtered=filtered),
            numbering="counterclockwise" if is_counterclockwise else "clockwise",
        )
    (labels, date_notices), number = labels_in(titles), label(titles.get("part"))
    table.notices.extend(date_notices)
    if part.number and number not in (None, part.number):
        table.warn("part_number_differs", f"The table names part {number!r}, but was read as {part.number!r}.")
    notices = tuple(dict.fromkeys((*table.notices, *found.notices)))
    shortfalls = found.shortfalls + shortfalls_of_failures(notices)
    return replace(found, **labels, stated_part_number=number, notices=notices, shortfalls=shortfalls)


def _deviations(table: Table, part: Part, *, filtered: bool) -> CurveMeasurement:
    if not table.having(*DEVIATIONS, "master_angle", "encoder"):
        raise InputError("the table has no measured values under a known heading: name its columns with --column")
    if table.having(*PER_TOOTH) or not table.having(*PLACES, *ANGLES):
        return per_tooth_measurement(table, part)
    return roll_measurement(table, part) if is_roll(table) else trace_measurement(table, part, filtered=filtered)
