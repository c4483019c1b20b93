"""Tables as people keep them, in text files and workbooks: pitch, runout, traces, points, curves and results."""

from collections.abc import Sequence

from flanklab.model.measurement import CylindricalMeasurement
from flanklab.readers.parts import known_part
from flanklab.readers.results import gear_pro, gear_pro_table
from flanklab.readers.source import ReadContext, SourceFile
from flanklab.readers.tables.column_map import ColumnMap
from flanklab.readers.tables.contents import contents_of
from flanklab.readers.tables.delimited import looks_like_rows
from flanklab.readers.tables.gears import measurements_in
from flanklab.readers.tables.sheet import TITLE_ROWS, Sheet, text_of
from flanklab.readers.tables.titles import titles_in
from flanklab.readers.tables.workbook import is_workbook, sheets_of
from flanklab.readers.text.words import label


def recognises(source: SourceFile) -> bool:
    return is_workbook(source) or looks_like_rows(source)


def read(source: SourceFile, context: ReadContext) -> Sequence[CylindricalMeasurement]:
    sheets = sheets_of(source)
    visible = [sheet for sheet in sheets if not sheet.is_hidden]
    if is_workbook(source) and (rows := _gear_pro_rows(visible)):
        return gear_pro.measurements_of(gear_pro_table.records_in(rows), context)
    column_map = ColumnMap(context.options.columns, _columns_of_part(visible, context))
    return measurements_in(contents_of(sheets, column_map), context)


def _gear_pro_rows(sheets: list[Sheet]) -> list[tuple[int, list[str]]]:
    """Return the rows of GEAR PRO results that were opened in a spreadsheet and saved as a workbook, or none."""
    filled = [sheet for sheet in sheets if sheet.first_rows(1)]
    for heading in filled[0].first_rows(TITLE_ROWS) if len(filled) == 1 else []:
        if "planid" in heading.filled and "partnb" in map(str.lower, heading.filled):
            return [(row.line, list(map(text_of, row.cells))) for row in filled[0].rows() if row.line >= heading.line]
    return []


def _columns_of_part(sheets: list[Sheet], context: ReadContext) -> dict[str, str]:
    part = context.part
    for sheet in sheets:
        part = part or known_part(label(titles_in(sheet.first_rows(TITLE_ROWS)).get("part")), context)
    return (part.columns if part else None) or {}
