"""The tables of a sheet: each a run of numbers under a heading, with titles above and summaries below."""

import re
from itertools import groupby, pairwise, zip_longest

from flanklab.errors import InputError
from flanklab.model.measurement import Shortfall
from flanklab.model.results import Notice
from flanklab.readers.tables.column_map import ColumnMap
from flanklab.readers.tables.columns import DEVIATIONS, KEYS, LABELS, column_of
from flanklab.readers.tables.gear_data import states_gear_data
from flanklab.readers.tables.heading import Heading, find_heading, heading_by_position
from flanklab.readers.tables.sheet import Row, Sheet
from flanklab.readers.tables.side_by_side import split_side_by_side
from flanklab.readers.tables.table import Table
from flanklab.readers.tables.titles import Titles, titles_in, titles_of_phrase
from flanklab.readers.tables.unused import is_formula
from flanklab.readers.tables.value_rows import ValueRows
from flanklab.readers.text.numbers import NumberReader, is_blank, is_number
from flanklab.readers.text.units import NOT_UNDERSTOOD
from flanklab.readers.text.words import flank_sign, is_summary, meanings_of, tooth_number
from flanklab.schema import MAX_TRACES

_MOST_TEXT_ROWS = 300
_MOST_TRANSPOSED_ROWS = 40
_MOST_COLUMNS = 2500
_MOST_ROW_NOTICES = 10
_EXPORT_COLUMNS = {"received_at", "verdict", "class_required", "characteristic"}
_PAGE_COUNT = re.compile(r"\D*\d+ (?:of|von|z|/) \d+\W*")
_OF_HEADING = ("flank", "tooth", "topic")
_OF_BLOCK = (*_OF_HEADING, "serial", "unit", "origin")
# Gear data above a table may have a few rows of numbers too.
_MOST_TITLE_ROWS_OF_NUMBERS = 7


def tables_in(sheet: Sheet, column_map: ColumnMap, numbers: NumberReader) -> tuple[list[Table], list[Row]]:
    """Return the sheet's tables, and all its rows that are neither their headings nor their values."""
    scan = _Scan(_transposed(sheet, column_map) or sheet, column_map, numbers)
    return scan.tables(), scan.other_rows


def _transposed(sheet: Sheet, column_map: ColumnMap) -> Sheet | None:
    """Return the sheet with rows and columns exchanged, if it is a pitch table with its teeth across the top."""
    rows = sheet.first_rows(_MOST_TRANSPOSED_ROWS + 1)
    for start, (row, below) in enumerate(pairwise(rows if len(rows) <= _MOST_TRANSPOSED_ROWS else [])):
        has_teeth = len(row.filled) > 3 and column_of(row.filled[0]).role == "tooth" and is_number(row.filled[1])
        if has_teeth and column_map.column(-1, below.filled[0]).role in (*DEVIATIONS, "doubtful"):
            columns = zip_longest(*(each.cells for each in rows[start:]), fillvalue="")
            transposed = [Row(row.line, list(cells)) for cells in columns if any(cell != "" for cell in cells)]
            return Sheet.of_rows(rows[:start] + transposed, sheet.name)
    return None


class _Scan:
    def __init__(self, sheet: Sheet, column_map: ColumnMap, numbers: NumberReader) -> None:
        self._sheet, self._column_map, self._numbers = sheet, column_map, numbers
        self._bodies: list[ValueRows] = []
        # The rows since the last row of measured values.
        self._above: list[Row] = []
        self.other_rows: list[Row] = []

    def tables(self) -> list[Table]:
        for stretch in self._sheet.stretches():
            if self._bodies and not self._above and self._bodies[-1].add_in_bulk(stretch):
                continue
            for row in stretch.rows():
                self._take(row)
                if len(self._above) > _MOST_TEXT_ROWS:
                    if not self._bodies:
                        self.other_rows += self._above
                        return []
                    raise InputError(f"over {_MOST_TEXT_ROWS} rows on end are no part of the table", line=row.line)
        self.other_rows += self._above
        if self._bodies:
            self._bodies[-1].shortfalls += self._cut_off_after_heading()
            self._close(self._without_prose(self._above), is_last=True)
        return [each for body in self._bodies for table in body.tables() for each in split_side_by_side(table)]

    def _take(self, row: Row) -> None:
        if len(row.cells) > _MOST_COLUMNS:
            if any(cell != "" for cell in row.cells[_MOST_COLUMNS:]):
                raise InputError(f"the row has more than the limit of {_MOST_COLUMNS} columns", line=row.line)
            row = Row(row.line, row.cells[:_MOST_COLUMNS])
        if not self._bodies and {*row.cells} >= _EXPORT_COLUMNS:
            raise InputError(
                "this is flanklab's export of results, not a measurement: give the measuring machine's file"
            )
        if self._above and not row.text(0) and all(map(_is_scaled_unit, row.filled)):
            # Without brackets, a row of `0.001 mm` would pass for numbers.
            row = Row(row.line, [f"[{cell}]" if cell else "" for cell in row.cells])
        if self._is_data(row) and (not self._above or self._open(row)) and (self._bodies or self._open(row)):
            row, margin = self._bodies[-1].split_at_margin(row)
            self._bodies[-1].add(row)
            self.other_rows += [margin] if margin else []
        else:
            self._above.append(row)

    def _is_data(self, row: Row) -> bool:
        body = self._bodies[-1] if self._bodies else None
        if body and body.is_summary(body.split_at_margin(row)[0]):
            return False
        is_prose = self._sheet.separator == " " and len(row.cells) > 2 * sum(map(is_number, row.cells)) + 1
        if is_prose and not body and not any(map(is_number, row.cells[1:2])):
            return False
        if is_number(row.cells[0]) and (len(row.cells) > 1 or body or self._above):
            return True
        first, *rest = row.filled
        numbers = sum(map(is_number, rest))
        if is_number(first):
            # Tooth numbers over the columns of traces start further right than the numbers below them.
            is_heading = not body and row.text(0) == "" and all(each.isdigit() for each in row.filled)
            return not (is_heading and self._above and self._above[-1].text(0) and self._has_place_above())
        if numbers > 1 and self._is_under_label(row):
            return True
        if _PAGE_COUNT.fullmatch(" ".join(row.filled)):
            return False
        is_within_table = body and body.has_key(row) and not self._above
        is_pairs = len(rest) > 2 and [*map(is_number, row.filled[:4])] == [False, True, False, True]
        if not is_within_table and (states_gear_data(row) or (is_pairs and not body and not self._has_heading_of(row))):
            return False
        if first.startswith("#") or first.endswith(":") or column_of(first).role in (*KEYS, "flank"):
            return False
        if tooth_number(first) is not None or flank_sign(first):
            return numbers > 0 and not (self._sheet.separator == " " and len(rest) == 1 and flank_sign(first) is None)
        if is_summary(first) or column_of(first).role in LABELS or any(flank_sign(each) for each in rest[:1]) > numbers:
            return False
        return (
            body.has_key(row) and numbers > 1 if body and not self._above else numbers > 1 and numbers >= len(rest) - 2
        )

    def _has_heading_of(self, row: Row) -> bool:
        return any(
            len(each.filled) >= len(row.filled) and not any(map(is_number, each.filled)) for each in self._above[-4:]
        )

    def _is_under_label(self, row: Row) -> bool:
        """A serial may be spelt like a heading: `B`, `D`, `Z`."""
        for above in reversed(self._above[-4:]):
            if len(above.filled) > 2 and above.text(0) and not any(map(is_number, above.filled)):
                roles = [self._column_map.column(index, above.text(index)).role for index in range(len(above.cells))]
                return roles[0] in LABELS and bool({*roles} & {*KEYS, *DEVIATIONS})
        body = self._bodies[-1] if self._bodies else None
        return bool(body and body.heading.columns[0].role in LABELS and body.has_key(row))

    def _has_place_above(self) -> bool:
        return column_of(self._above[-1].text(0)).role in KEYS[2:]

    def _open(self, first: Row) -> bool:
        """Start a table at this row, or go on with the last one. False where there is neither."""
        last = self._bodies[-1] if self._bodies else None
        own = find_heading(self._above, first, self._column_map)
        if own is None and last is None:
            own = heading_by_position(first, self._above, self._column_map)
        if (heading := own or (last.heading if last else None)) is None:
            return False
        rest = [row for row in self._above if not own or row not in own.rows]
        self.other_rows += rest
        # A unit may stand to the right of the headings.
        beside = [each.heading for each in own.columns if each.role == "doubtful"] if own else []
        self.other_rows += [Row(first.line, [*beside])] if beside else []
        rest = self._without_prose(rest)
        if last:
            rest = [row for row in rest if not (last.is_summary(row) and last.has_values(row))]
        stated = titles_in(self._sheet.as_titles(rest))
        if own:
            stated = _unit_row(own, rest) | stated
            self._refuse_lost_rows(own, rest)
        titles = titles_of_phrase(self._sheet.name or "")
        if last:
            is_new = any(stated.get(key, last.titles.get(key)) != last.titles.get(key) for key in _OF_BLOCK)
            is_alike = heading.columns == last.heading.columns
            if is_alike and not is_new:
                self._close(rest, is_last=False)
                self._above = []
                return True
            for row in rest:
                if last.is_whole_row(row) and not row.filled[0].startswith("#") and not own:
                    raise _not_understood(row)
            titles |= {key: text for key, text in last.titles.items() if is_alike or key not in _OF_HEADING}
        if len(self._bodies) >= MAX_TRACES:
            raise InputError(f"the sheet holds more than the limit of {MAX_TRACES} tables", line=first.line)
        self._bodies.append(ValueRows(heading, titles | stated, self._sheet, self._numbers))
        self._above = []
        return True

    def _refuse_lost_rows(self, heading: Heading, rest: list[Row]) -> None:
        """Refuse rows of values that stand above the first one that was understood."""
        body = ValueRows(heading, {}, self._sheet, self._numbers)
        rows = [row for row in rest if not body.is_summary(row) and not row.filled[0].startswith("#")]
        for row in rows:
            if heading.rows and row.line > heading.rows[-1].line:
                if body.is_whole_row(row):
                    raise _not_understood(row)
            elif self._bodies and self._bodies[-1].has_key(row) and self._bodies[-1].is_whole_row(row):
                raise _not_understood(row)
        for is_numbers, run in groupby(rows, lambda row: len(row.filled) > 2 and all(map(is_number, row.filled[1:]))):
            if is_numbers and len(lost := list(run)) > _MOST_TITLE_ROWS_OF_NUMBERS:
                raise _not_understood(lost[0])

    def _without_prose(self, rows: list[Row]) -> list[Row]:
        """Where blanks separate cells, a number in a line of words such as a page's title stands in no column."""
        return [
            self._sheet.as_titles([row])[0] if 2 * sum(map(is_number, row.cells)) <= len(row.cells) else row
            for row in rows
        ]

    def _cut_off_after_heading(self) -> list[Shortfall]:
        """A text file that ends with the heading of a table, or with the title of one, has lost its values."""
        body, rows = self._bodies[-1], [row for row in self._above if any(map(str.isalnum, "".join(row.filled)))][-4:]
        for row in reversed(rows if self._sheet.separator else []):
            if any(is_number(cell) and not cell.isdigit() for cell in row.filled) or body.has_values(row):
                break
            roles = {self._column_map.column(-1, cell).role for cell in row.filled}
            text = " ".join(row.filled)
            stated = titles_of_phrase(text) if "?" not in meanings_of(text) else {}
            is_heading = bool(roles & {*KEYS}) and bool(roles & {*DEVIATIONS, "y"})
            if is_heading or any(stated.get(key, old) != old for key, old in body.titles.items() if key in _OF_HEADING):
                reason = f"Line {row.line} begins a table that has no values, so the file seems cut off. If it is whole"
                return [Shortfall((), None, f"{reason}, delete that line.")]
        return []

    def _close(self, rows: list[Row], *, is_last: bool) -> None:
        """Account for the rows within or below a table that are no part of it."""
        body = self._bodies[-1]
        if is_last and (unit := titles_in(self._sheet.as_titles(rows)).get("unit")):
            for each in self._bodies:
                each.titles = {"unit": unit} | each.titles
        rows = [row for row in rows if not body.is_summary(row) and not row.filled[0].startswith("#")]
        if is_last:
            stated = titles_in(self._sheet.as_titles(rows))
            body.titles = {key: stated[key] for key in (*LABELS, "numbering") if key in stated} | body.titles
        for row in rows:
            if body.is_whole_row(row) or (body.has_values(row) and not is_last):
                raise _not_understood(row)
            is_text_within = not is_last and any(map(str.isalpha, row.filled[0]))
            if (body.has_values(row) or is_text_within) and len(body.notices) < _MOST_ROW_NOTICES:
                message = f"Line {row.line}, starting {row.filled[0][:40]!r}, is no part of the table."
                body.notices.append(Notice(code="row_ignored", message=message))


def _not_understood(row: Row) -> InputError:
    if is_formula(row.filled[0]):
        return InputError("a formula has no value: open the file in a spreadsheet and save it again", line=row.line)
    cause = f"{row.filled[0][:40]!r} stands among the measured values: correct the row, or delete it"
    return InputError(cause, line=row.line)


def _is_scaled_unit(text: str) -> bool:
    return is_number(text) and column_of(text).role == "unit" and column_of(text).scale != 1


def _unit_row(heading: Heading, rest: list[Row]) -> Titles:
    """Text right under the headings of deviations, and not part of them, can only be an unknown unit."""
    for row in rest:
        if heading.rows and row.line > heading.rows[-1].line and not is_summary(row.text(0)):
            for index, column in enumerate(heading.columns):
                text = row.text(index)
                if index and column.role in DEVIATIONS and not is_blank(text) and any(map(str.isalnum, text)):
                    return {"unit": NOT_UNDERSTOOD + text}
    return {}
