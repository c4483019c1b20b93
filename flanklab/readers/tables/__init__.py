"""Tables as people keep them, in text files and workbooks: pitch, runout, traces, points and single-flank curves."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import reduce

from flanklab.errors import InputError
from flanklab.model.measurement import CylindricalMeasurement
from flanklab.model.results import Notice
from flanklab.readers.merge import merged
from flanklab.readers.parts import choose_part, known_part
from flanklab.readers.results import gear_pro, gear_pro_table
from flanklab.readers.source import ReadContext, SourceFile
from flanklab.readers.tables.column_map import ColumnMap
from flanklab.readers.tables.columns import LABELS
from flanklab.readers.tables.delimited import looks_like_rows
from flanklab.readers.tables.layout import tables_in
from flanklab.readers.tables.measurement import measurement_of
from flanklab.readers.tables.sheet import Sheet, text_of
from flanklab.readers.tables.table import Table
from flanklab.readers.tables.titles import Titles, titles_in
from flanklab.readers.tables.workbook import is_workbook, sheets_of
from flanklab.readers.text.numbers import NumberReader
from flanklab.readers.text.words import label

_TITLE_ROWS = 40
_OF_WHOLE_FILE = (*LABELS, "numbering", "filtered")


def recognises(source: SourceFile) -> bool:
    return is_workbook(source) or looks_like_rows(source)


def read(source: SourceFile, context: ReadContext) -> Sequence[CylindricalMeasurement]:
    sheets, notices = sheets_of(source)
    if is_workbook(source) and (rows := _gear_pro_rows(sheets)):
        return gear_pro.measurements_of(gear_pro_table.records_in(rows), context)
    column_map = ColumnMap(context.options.columns, _columns_of_part(sheets, context))
    numbers = NumberReader()
    tables: list[Table] = []
    cover: Titles = {}
    for sheet in sheets:
        with _naming_sheet(sheet.name):
            tables += (found := tables_in(sheet, column_map, numbers))
            if not found and sheet.name is not None:
                cover |= titles_in(sheet.first_rows(_TITLE_ROWS))
                message = f"The sheet {sheet.name[:40]!r} has no table with known headings, and was passed over."
                notices.append(Notice(code="sheet_ignored", message=message))
    if not tables:
        raise InputError(
            "unknown format: no numbers were found under known headings, such as tooth, cumulative_left_um, "
            "runout_um, roll_mm, deviation_um or x_mm. If this is a table, name its columns with --column HEADING=NAME",
            line=1,
        )
    numbers.check_settled()
    notices += column_map.notices()
    measurements = [_measurement(group, context) for group in _by_serial(tables, cover)]
    return [replace(each, notices=(*each.notices, *notices)) for each in measurements]


def _gear_pro_rows(sheets: list[Sheet]) -> list[tuple[int, list[str]]]:
    """Return the rows of GEAR PRO results that were opened in a spreadsheet and saved as a workbook, or none."""
    filled = [sheet for sheet in sheets if sheet.first_rows(1)]
    for heading in filled[0].first_rows(_TITLE_ROWS) if len(filled) == 1 else []:
        if "planid" in heading.filled and "partnb" in map(str.lower, heading.filled):
            return [(row.line, list(map(text_of, row.cells))) for row in filled[0].rows() if row.line >= heading.line]
    return []


def _columns_of_part(sheets: list[Sheet], context: ReadContext) -> dict[str, str]:
    part = context.part
    for sheet in sheets:
        part = part or known_part(label(titles_in(sheet.first_rows(_TITLE_ROWS)).get("part")), context)
    return (part.columns if part else None) or {}


def _by_serial(tables: list[Table], cover: Titles) -> list[list[Table]]:
    """Group the tables by gear. What one sheet or a cover sheet says holds for the sheets that are silent."""
    shared = {key: cover[key] for key in (*_OF_WHOLE_FILE, "unit") if key in cover}
    for key in _OF_WHOLE_FILE:
        stated = {table.titles[key] for table in tables if key in table.titles}
        if len(stated) == 1 and key != "filtered":
            shared[key] = stated.pop()
    groups: dict[str | None, list[Table]] = {}
    for table in tables:
        titles = shared | table.titles
        groups.setdefault(titles.get("serial"), []).append(replace(table, titles=titles))
    if None in groups and len(groups) > 1:
        raise InputError("the file holds several serials, and a table that names none: give each table its serial")
    return list(groups.values())


def _measurement(tables: list[Table], context: ReadContext) -> CylindricalMeasurement:
    found: list[CylindricalMeasurement] = []
    for table in tables:
        part = choose_part(label(table.titles.get("part")), context)
        with _naming_sheet(table.sheet):
            found.append(measurement_of(table, part, context))
    try:
        return reduce(merged, found)
    except InputError as error:
        raise InputError(error.cause.replace("the files are", "its tables are")) from None


@contextmanager
def _naming_sheet(sheet: str | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if sheet is None:
            raise
        field = ", ".join(filter(None, (f"sheet {sheet[:40]!r}", error.field)))
        raise InputError(error.cause, line=error.line, field=field) from None
