"""One table as a measurement, by the columns that it has."""

from dataclasses import replace
from typing import TypeVar

from flanklab.model.measurement import CurveMeasurement, CylindricalMeasurement, Shortfall
from flanklab.model.part import Part, TableSettings
from flanklab.model.results import Notice
from flanklab.readers.source import ReadContext
from flanklab.readers.tables.columns import ANGLES, DEVIATIONS, PER_TOOTH, PLACES, plain_headings
from flanklab.readers.tables.per_tooth import per_tooth_measurement
from flanklab.readers.tables.point_list import point_measurement
from flanklab.readers.tables.raw_pitch import with_pitch_as_deviations
from flanklab.readers.tables.single_flank import is_roll, roll_measurement
from flanklab.readers.tables.table import Table
from flanklab.readers.tables.titles import Titles, labels_in
from flanklab.readers.tables.traces import trace_measurement
from flanklab.readers.tables.unit_conversion import with_units_of_places, with_units_of_rows
from flanklab.readers.tables.unused import column_not_used, could_be_measured
from flanklab.readers.text.numbers import shortfalls_of_failures
from flanklab.readers.text.words import label

_Measurement = TypeVar("_Measurement", bound=CylindricalMeasurement)


def measurement_of(table: Table, part: Part, context: ReadContext) -> CurveMeasurement:
    settings, titles = part.tables or TableSettings(), table.titles
    table = with_pitch_as_deviations(with_units_of_places(with_units_of_rows(table), part), part)
    if table.having("x") and table.having("y") and not table.having(*PER_TOOTH):
        found = point_measurement(table, part, context.options.stylus_diameter_mm)
    else:
        filtered = titles["filtered"] == "yes" if "filtered" in titles else settings.filtered
        is_counterclockwise = titles.get("numbering", settings.numbering) == "counterclockwise"
        found = replace(
            _deviations(table, part, filtered=filtered),
            numbering="counterclockwise" if is_counterclockwise else "clockwise",
        )
    notices = tuple(dict.fromkeys((*table.notices, *found.notices)))
    shortfalls = (*found.shortfalls, *table.shortfalls, *unused_columns(table), *shortfalls_of_failures(notices))
    return with_labels(replace(found, notices=notices, shortfalls=shortfalls), titles)


def unused_columns(table: Table) -> list[Shortfall]:
    examples = plain_headings(column for column, _ in table.series)
    return [column_not_used(column.heading, examples) for column, _ in table.unused[:20]]


def with_labels(measurement: _Measurement, titles: Titles) -> _Measurement:
    (labels, notices), number, part = labels_in(titles), label(titles.get("part")), measurement.part
    if part and part.number and number not in (None, part.number):
        message = f"The table names part {number!r}, but was read as {part.number!r}."
        notices = (*notices, Notice(code="part_number_differs", message=message))
    return replace(measurement, **labels, stated_part_number=number, notices=(*measurement.notices, *notices))


def _deviations(table: Table, part: Part, *, filtered: bool) -> CurveMeasurement:
    if not table.having(*DEVIATIONS, "master_angle", "encoder"):
        # Its columns are reported as not used. Whether anything else was measured shows once all tables are read.
        table.unused.extend(each for each in table.having(*PLACES, *ANGLES) if could_be_measured(each[1]))
        return CurveMeasurement(part)
    if table.having(*PER_TOOTH) or not table.having(*PLACES, *ANGLES):
        return per_tooth_measurement(table, part)
    return roll_measurement(table, part) if is_roll(table) else trace_measurement(table, part, filtered=filtered)
