"""A file's tables and results, gathered into one measurement for each gear."""

from dataclasses import dataclass, field, replace
from functools import reduce
from typing import cast

from flanklab.errors import InputError
from flanklab.model.measurement import CurveMeasurement, CylindricalMeasurement, MachineResults
from flanklab.readers.merge import merged
from flanklab.readers.parts import choose_part, known_part
from flanklab.readers.results.completing import with_settled_meanings, with_units_by_size
from flanklab.readers.results.measurement import with_rows
from flanklab.readers.results.rows import Row
from flanklab.readers.source import ReadContext
from flanklab.readers.tables.columns import LABELS
from flanklab.readers.tables.contents import Contents
from flanklab.readers.tables.gear_data import check_gear_data
from flanklab.readers.tables.measurement import measurement_of, with_labels
from flanklab.readers.tables.results.rows import GearResults
from flanklab.readers.tables.sheet import naming_sheet
from flanklab.readers.tables.table import Table
from flanklab.readers.tables.with_results import with_results
from flanklab.readers.text.names import Doubtful, Named, is_characteristic
from flanklab.readers.text.words import label

_OF_WHOLE_FILE = (*LABELS, "numbering", "filtered")


@dataclass
class _Gear:
    tables: list[Table] = field(default_factory=list)
    results: list[GearResults] = field(default_factory=list)


def measurements_in(contents: Contents, context: ReadContext) -> list[CylindricalMeasurement]:
    gears, stated = _by_serial(contents), contents.stated
    if len(gears) > 1:
        doubt = "the file does not show which of its gears it is of: give each gear a file of its own"
        stated = [
            replace(row, meaning=Doubtful((row.meaning.name,), doubt)) if isinstance(row.meaning, Named) else row
            for row in stated
        ]
    measurements = [_measurement(gear, stated, contents.units_um, context) for gear in gears]
    for part in {id(each.part): each.part for each in measurements if each.part}.values():
        check_gear_data(contents.other_rows, part)
    return [
        replace(each, notices=(*each.notices, *contents.notices), shortfalls=(*each.shortfalls, *contents.shortfalls))
        for each in measurements
    ]


def _by_serial(contents: Contents) -> list[_Gear]:
    """Group the tables by gear. What one sheet or a cover sheet says holds for the sheets that are silent."""
    shared = {key: text for key, text in contents.cover.items() if key in (*_OF_WHOLE_FILE, "unit", "length_unit")}
    all_titles = [*(each.titles for each in contents.tables), *(each.titles for each in contents.result_tables)]
    for key in _OF_WHOLE_FILE:
        stated = {titles[key] for titles in all_titles if key in titles}
        if len(stated) == 1 and key != "filtered":
            shared[key] = stated.pop()
    gears: dict[str | int | None, _Gear] = {}
    for table in contents.tables:
        titles = shared | table.titles
        gears.setdefault(titles.get("serial"), _Gear()).tables.append(
            replace(table, titles=titles, units_um=contents.units_um)
        )
    for results in contents.result_tables:
        titles = (shared if results.line is None else shared | {"serial": ""}) | results.titles
        gears.setdefault(results.line or titles.get("serial"), _Gear()).results.append(replace(results, titles=titles))
    if None in gears and len(gears) > 1:
        raise InputError("the file holds several serials, and a table that names none: give each table its serial")
    return list(gears.values())


def _measurement(
    gear: _Gear, stated: list[Row], units_um: frozenset[float], context: ReadContext
) -> CylindricalMeasurement:
    rows = [row for each in gear.results for row in each.rows]
    shortfalls = tuple(dict.fromkeys(shortfall for each in gear.results for shortfall in each.shortfalls))
    if gear.tables:
        curves = _curves(gear.tables, context)
        return with_results(replace(curves, shortfalls=curves.shortfalls + shortfalls), rows + stated)
    if not any(is_characteristic(row.meaning) for row in rows):
        names = ", ".join(repr(row.label[:40]) for row in rows[:3])
        raise InputError(
            f"this table of results holds no gear characteristic, but rows such as {names}. Write their names like "
            "'fHa left tooth 1', 'Fp right' or 'Fr', in the file or in the column map",
            line=rows[0].line if rows else None,
        )
    titles = gear.results[0].titles
    labelled = with_labels(
        MachineResults(known_part(label(titles.get("part")), context), shortfalls=shortfalls), titles
    )
    rows, notices = with_units_by_size(
        with_settled_meanings(rows + stated),
        "add a column Unit, or a title such as `Unit: mm` or `Unit: inch`",
        units_um,
    )
    return with_rows(replace(labelled, notices=(*labelled.notices, *notices)), rows)


def _curves(tables: list[Table], context: ReadContext) -> CurveMeasurement:
    found: list[CylindricalMeasurement] = []
    for table in tables:
        part = choose_part(label(table.titles.get("part")), context)
        with naming_sheet(table.sheet):
            found.append(measurement_of(table, part, context))
    try:
        return cast(CurveMeasurement, reduce(merged, found))
    except InputError as error:
        raise InputError(error.cause.replace("the files are", "its tables are")) from None
