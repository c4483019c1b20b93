"""Result tables: values that a machine has evaluated already, with their nominals and limits."""

from dataclasses import replace

from flanklab.readers.tables.column_map import ColumnMap
from flanklab.readers.tables.columns import column_of
from flanklab.readers.tables.results.blocks import Block, blocks_in
from flanklab.readers.tables.results.fixed_columns import FixedColumns
from flanklab.readers.tables.sheet import TITLE_ROWS, Sheet, Stretch


def without_result_tables(sheet: Sheet, column_map: ColumnMap) -> tuple[Sheet, list[Block]]:
    """Return the sheet's other rows as a sheet, and its result tables."""
    blocks = blocks_in(sheet.rows(), column_map, sheet.line_count) if sheet.separator != " " else []
    # Decimal commas can pass for the separators of a report in fixed columns.
    if not blocks and (sheet.separator == " " or (sheet.separator == "," and not _has_heading(sheet))):
        report = FixedColumns(sheet, column_map)
        if (blocks := blocks_in(report.rows(), column_map, sheet.line_count)) and sheet.separator != " ":
            sheet = Sheet.of_rows(list(report.rows()), sheet.name)
    if not blocks:
        return sheet, []
    taken = {line for block in blocks for line in block.lines}
    rest = [row for row in sheet.rows() if row.line not in taken]
    return replace(sheet, stretches=lambda: [Stretch(lambda: rest)]), blocks


def _has_heading(sheet: Sheet) -> bool:
    rows = (row for row in sheet.first_rows(TITLE_ROWS) if not any("  " in cell for cell in row.filled))
    return any(sum(column_of(cell).is_understood for cell in row.filled[:20]) > 1 for row in rows)
