"""Result tables: values that a machine has evaluated already, with their nominals and limits."""

from dataclasses import replace

from flanklab.readers.tables.column_map import ColumnMap
from flanklab.readers.tables.results.blocks import Block, blocks_in
from flanklab.readers.tables.results.fixed_columns import FixedColumns
from flanklab.readers.tables.sheet import Sheet, Stretch


def without_result_tables(sheet: Sheet, column_map: ColumnMap) -> tuple[Sheet, list[Block]]:
    """Return the sheet's other rows as a sheet, and its result tables."""
    blocks = blocks_in(sheet.rows(), column_map, sheet.line_count) if sheet.separator != " " else []
    if not blocks and sheet.separator in (" ", ","):
        # Decimal commas can pass for the separators of a report in fixed columns.
        report = FixedColumns(sheet, column_map)
        if (blocks := blocks_in(report.rows(), column_map, sheet.line_count)) and sheet.separator != " ":
            sheet = Sheet.of_rows(list(report.rows()), sheet.name)
    if not blocks:
        return sheet, []
    taken = {line for block in blocks for line in block.lines}
    rest = [row for row in sheet.rows() if row.line not in taken]
    return replace(sheet, stretches=lambda: [Stretch(lambda: rest)]), blocks
