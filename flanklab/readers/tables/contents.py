"""Everything that a file's sheets hold. Each row ends as part of a table, as a result, as a title or as not used."""

from dataclasses import dataclass, field
from functools import cached_property

from flanklab.errors import InputError
from flanklab.model.measurement import Shortfall
from flanklab.model.results import Notice
from flanklab.readers.results.rows import Row as Result
from flanklab.readers.tables.column_map import ColumnMap
from flanklab.readers.tables.columns import DEVIATIONS
from flanklab.readers.tables.heading import NOMINAL_POINTS
from flanklab.readers.tables.layout import tables_in
from flanklab.readers.tables.measurement import unused_columns
from flanklab.readers.tables.results import without_result_tables
from flanklab.readers.tables.results.rows import GearResults, results_by_gear
from flanklab.readers.tables.sheet import TITLE_ROWS, Row, Sheet, naming_sheet
from flanklab.readers.tables.stated_results import stated_results
from flanklab.readers.tables.table import Table
from flanklab.readers.tables.titles import Titles, titles_in
from flanklab.readers.tables.unused import not_used, start_of_numbers
from flanklab.readers.text.numbers import NumberReader, is_number
from flanklab.readers.text.units import sizes_named_um

_MOST_ROWS_SEARCHED = 2000


@dataclass
class Contents:
    tables: list[Table] = field(default_factory=list)
    result_tables: list[GearResults] = field(default_factory=list)
    # The results that stand alone with a label, and all the rows outside the tables.
    stated: list[Result] = field(default_factory=list)
    other_rows: list[Row] = field(default_factory=list)
    # What the sheets without a table say.
    cover: Titles = field(default_factory=dict)
    has_nominal_points: bool = False
    notices: list[Notice] = field(default_factory=list)
    shortfalls: list[Shortfall] = field(default_factory=list)

    @cached_property
    def units_um(self) -> frozenset[float]:
        """Return the size of each unit that the file names anywhere. Numbers without a unit may be in any of them."""
        texts = [column.heading for table in self.tables for column, _ in table.having(*DEVIATIONS)]
        texts += [cell for row in self.other_rows[:_MOST_ROWS_SEARCHED] for cell in row.filled[:20]]
        return frozenset(size_um for text in texts for size_um in sizes_named_um(text))


def contents_of(sheets: list[Sheet], column_map: ColumnMap) -> Contents:
    contents, numbers = Contents(), NumberReader()
    for sheet in sheets:
        if sheet.name and column_map.ignores(sheet.name):
            continue
        with naming_sheet(sheet.name):
            if sheet.is_hidden:
                _pass_over_hidden(sheet, column_map, contents)
            else:
                _take(sheet, column_map, numbers, contents)
    if not contents.result_tables and not any(map(_has_values, contents.tables)):
        raise _nothing_known(contents)
    numbers.check_settled()
    contents.notices += column_map.notices()
    return contents


def _take(sheet: Sheet, column_map: ColumnMap, numbers: NumberReader, contents: Contents) -> None:
    rest, blocks = without_result_tables(sheet, column_map)
    # A footer or a cover sheet may state the unit.
    stated_anywhere = contents.cover | titles_in(rest.as_titles(rest.first_rows(_MOST_ROWS_SEARCHED if blocks else 0)))
    units = {key: text for key, text in stated_anywhere.items() if key in ("unit", "length_unit")}
    results = results_by_gear(blocks, units, column_map, sheet.open_line)
    # Only now is it known which lines of text are the labels of results.
    taken = {line for block in blocks for line in block.lines}
    tables, rows = tables_in(rest, column_map, numbers)
    rows = [row for row in rows if row.line not in taken]
    texts = rest.as_titles(rows)
    contents.other_rows += texts
    nominal = [each for each in tables if each.titles.get("origin") == "nominal" and each.having("y")]
    contents.has_nominal_points |= bool(nominal)
    contents.tables += [each for each in tables if each not in nominal]
    contents.result_tables += results
    if not tables:
        contents.cover |= titles_in(texts[:TITLE_ROWS] + texts[-TITLE_ROWS:] * bool(results))
    if not tables and not results and sheet.name is not None:
        message = f"The sheet {sheet.name[:40]!r} has no table with known headings, and was passed over."
        contents.notices.append(Notice(code="sheet_ignored", message=message))
    stated, shortfalls = stated_results(texts, column_map)
    contents.stated += stated
    contents.shortfalls += shortfalls
    if start := start_of_numbers([row for row in rows if not column_map.ignores(row.filled[0])]):
        place = f"line {start.line}" + (f" of the sheet {sheet.name[:40]!r}" if sheet.name else "")
        remedy = "Give them headings or name their columns in the column map" + (
            ", or name the sheet ignore there" if sheet.name and not tables and not results else ", or delete them"
        )
        contents.shortfalls.append(not_used(f"The table of numbers from {place}", remedy))


def _pass_over_hidden(sheet: Sheet, column_map: ColumnMap, contents: Contents) -> None:
    what, rows = f"The hidden sheet {(sheet.name or '')[:40]!r}", sheet.first_rows(_MOST_ROWS_SEARCHED)
    contents.notices.append(Notice(code="sheet_ignored", message=f"{what} was passed over."))
    if start_of_numbers(rows) or any(stated_results(rows, column_map)):
        contents.shortfalls.append(not_used(what, "Show it, or name it ignore in the column map"))


def _has_values(table: Table) -> bool:
    return bool(table.having(*DEVIATIONS, "y", "master_angle", "encoder")) or any(
        column.flank for column, _ in table.having("angle")
    )


def _nothing_known(contents: Contents) -> InputError:
    if contents.has_nominal_points:
        return InputError(NOMINAL_POINTS)
    if reasons := [each.reason for table in contents.tables for each in table.shortfalls]:
        return InputError(f"the table has no measured values. {reasons[0].rstrip('.')}")
    for table in contents.tables:
        if table.unused:
            return InputError(f"the table has no known measured values. {unused_columns(table)[0].reason.rstrip('.')}")
    rows = contents.other_rows
    if 0 < len(rows) < 3 and not any(map(is_number, rows[-1].filled)):
        return InputError("the table has no numbers: the file may be cut off after its heading", line=rows[-1].line)
    start = start_of_numbers(rows)
    above = [row for row in rows if start and row.line < start.line and not any(map(is_number, row.filled))][-1:]
    found = f" The headings here are {', '.join(repr(cell[:30]) for cell in above[0].filled[:8])}." if above else ""
    return InputError(
        "unknown format: no numbers were found under known headings, such as tooth, cumulative_left_um, runout_um, "
        f"roll_mm, angle_deg, deviation_um, x_mm or actual.{found} If this is a table, name its columns in the "
        "column map",
        line=above[0].line if above else 1,
    )
