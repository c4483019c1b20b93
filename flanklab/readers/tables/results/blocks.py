"""The result tables among a sheet's rows: each a heading, with its rows of values and the titles above them."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from flanklab.readers.results.capacity import check_count
from flanklab.readers.tables.column_map import ColumnMap
from flanklab.readers.tables.columns import DEVIATIONS, KEYS, column_of
from flanklab.readers.tables.gear_data import states_gear_data
from flanklab.readers.tables.results.headings import (
    LIMITS,
    NUMERIC,
    VALUES,
    ResultColumn,
    columns_under,
    is_rejection,
    names_a_characteristic,
    result_column,
)
from flanklab.readers.tables.sheet import Row, text_of
from flanklab.readers.tables.titles import Titles, label_key, titles_in
from flanklab.readers.tables.unused import is_formula
from flanklab.readers.text.names import (
    Doubtful,
    Named,
    is_characteristic,
    is_surely_of_gear,
    meaning_of,
    names_of_symbol,
    without_unit,
)
from flanklab.readers.text.numbers import is_failure_word, is_number
from flanklab.readers.text.units import is_unit, um_per_unit
from flanklab.readers.text.words import flank_sign, is_summary, meanings_of, trace_kind_in
from flanklab.vocabulary import TRACE_NAMES

# No gear has so few teeth, so that fewer rows are gears and not teeth.
_LEAST_TEETH = 5
_ROWS_TO_DECIDE = 60
_MOST_VALUES = 50_000
# A result table must start within these rows, so that long tables of samples are not searched for one.
_ROWS_SEARCHED = 1200
_OF_COLUMNS = (*LIMITS, "nominal", "unit", "upper_or_lower", "max", "min")
_OF_TRACES = {name for names in TRACE_NAMES.values() for name in names}


class ValueRow(NamedTuple):
    row: Row
    # The last row of text above it, which may name its flank or be its whole label.
    section: Row | None
    titles: Titles


@dataclass
class Block:
    columns: list[ResultColumn]
    lines: set[int]
    rows: list[ValueRow] = field(default_factory=list)
    # In a wide table, the rows that give each column's nominal, limits or unit.
    specifications: list[tuple[ResultColumn, Row]] = field(default_factory=list)
    _indices: dict[tuple[str, ...], list[int]] = field(default_factory=dict)
    _beside: dict[int, list[int]] = field(default_factory=dict)

    def indices(self, *roles: str) -> list[int]:
        if roles not in self._indices:
            self._indices[roles] = [index for index, each in enumerate(self.columns) if each.role in roles]
        return self._indices[roles]

    @cached_property
    def is_wide(self) -> bool:
        return any(map(names_a_characteristic, self.columns))

    @property
    def name_indices(self) -> list[int]:
        """Return the columns of names. Where no heading says so, they are those of text left of the numbers."""
        unknown = [index for index in self.indices("unknown") if index < self.indices(*NUMERIC)[0]]
        if self.is_wide:
            unknown = [] if self.indices("serial") else unknown[:1]
        return self.indices("name") or unknown

    def list_of(self, index: int) -> int:
        """Return which of the lists that stand side by side a column is in. Each begins with the same heading."""
        first = self.columns[names[0]].heading if (names := self.indices("name")) else None
        return sum(names[0] < start <= index and self.columns[start].heading == first for start in names)

    def beside(self, index: int) -> list[int]:
        """Return the columns that go with a value's. The last counts: one for its flank or gear, then the nearest."""
        if index not in self._beside:
            own = self.columns[index]
            fitting = [
                (bool(column.place or column.serial), -abs(other - index), other)
                for other, column in enumerate(self.columns)
                if _places(column) <= _places(own)
                and column.serial in (None, own.serial)
                and self.list_of(other) == self.list_of(index)
            ]
            self._beside[index] = [other for *_, other in sorted(fitting)]
        return self._beside[index]

    def takes_specification(self, row: Row) -> bool:
        """Add the row if it gives each column's unit or, in a wide table, its nominal or a limit."""
        lead, cells = self._lead(row), [text for index in self.indices(*VALUES) if (text := row.text(index))]
        if cells and not lead.heading and all(um_per_unit(text) and not is_number(text) for text in cells):
            lead = replace(lead, role="unit")
        elif not (self.is_wide and cells and lead.role in _OF_COLUMNS):
            return False
        # Below the gears, a row `Max` is their largest value.
        if lead.role not in ("max", "min") or not self.rows:
            self.specifications.append((lead, row))
            for index in [index for index in self.indices("unknown") if is_number(row.text(index))]:
                self._give_role(index, "actual")
        self.lines.add(row.line)
        return True

    def takes(self, row: Row, section: Row | None, titles: Titles) -> bool:
        """Add the row if it is one of values, or a wide table's summary."""
        if not self._has_values(row):
            return False
        lead = self._lead(row)
        if not self.rows:
            self._correct_columns(row)
        if not (self.is_wide and lead.role in ("aside", "status") and is_summary(lead.heading)):
            self.rows.append(ValueRow(row, section, titles))
            check_count(len(self.rows) * len(self.indices("actual") or [0]), _MOST_VALUES, "values")
        self.lines.add(row.line)
        return True

    def _correct_columns(self, first: Row) -> None:
        """A column of units or of characteristics is one, whatever its heading."""
        for index, text in enumerate(map(text_of, first.cells)):
            if is_unit(text) and not is_number(text) and not self.indices("unit"):
                self._give_role(index, "unit")
            elif index in self.indices("tolerance", "aside") and is_surely_of_gear(meaning_of(text)):
                self._give_role(index, "name")

    def _give_role(self, index: int, role: str) -> None:
        self.columns += [ResultColumn("", "unknown")] * (index + 1 - len(self.columns))
        column = self.columns[index]
        self.columns[index] = replace(column, role=role, place=column.heading if role == "actual" else column.place)
        self._indices.clear()

    def _lead(self, row: Row) -> ResultColumn:
        return result_column(next(filter(None, map(row.text, range(self.indices(*NUMERIC)[0]))), ""))

    def _has_values(self, row: Row) -> bool:
        cells = [row.text(index) for index in self.indices(*VALUES, *LIMITS)]
        if not any(is_number(text.rstrip("*!# ")) or is_formula(text) or is_failure_word(text) for text in cells):
            # A characteristic without a number is still one, unlike a title of the rows below it.
            is_named = is_characteristic(meaning_of(without_unit(row.filled[0]))) and "=" not in row.filled[0]
            return len(row.filled) > 1 and (is_named or any(map(is_rejection, row.filled[1:])))
        is_rule = not any(map(str.isalnum, "".join(row.filled)))
        is_title = label_key(row.filled[0].rstrip(":")) in ("serial", "part", "date", "station", "stage")
        return not (
            is_rule or (is_title and not self.is_wide and sum(map(is_number, cells)) < 2) or states_gear_data(row)
        )

    def is_result_table(self, column_map: ColumnMap) -> bool:
        """Tell it from a table with a row for each tooth, which may have the same headings."""
        if not self.rows:
            return False
        if self.is_wide:
            places = [each.place for each in self.columns]
            serials = Counter(tuple(map(each.row.text, self.indices("serial", "part", "date"))) for each in self.rows)
            return _names_a_trace(places) or not (self.indices("tooth") or max(serials.values()) >= _LEAST_TEETH)
        names, labels = self.name_indices, []
        for row, section, _ in self.rows[:_ROWS_TO_DECIDE]:
            labels += [without_unit(column_map.name_of(text)) for text in map(row.text, names)]
            labels += [" ".join(section.filled)] if section and self.indices(*LIMITS) else []
        if names and label_key(self.columns[names[0]].heading) == "tooth":
            return _names_a_trace(labels)
        is_plain = bool(self.indices("name") and self.indices(*LIMITS))
        return is_plain or any(is_surely_of_gear(meaning_of(label)) or names_of_symbol(label) for label in labels)


def _places(column: ResultColumn) -> set[str]:
    flanks = meanings_of(column.place) & {"left", "right"}
    return flanks if flank_sign(column.place) else flanks | {*re.findall(r"\w+", column.place)}


def _names_a_trace(labels: list[str]) -> bool:
    # Beside a flank, `Fa` and `Fb` are no longer as likely to be forces.
    meanings = [meaning_of(f"{label} left" if names_of_symbol(label) else label) for label in labels]
    sure = [each for each in meanings if isinstance(each, Named | Doubtful) and is_surely_of_gear(each)]
    return any(_OF_TRACES & ({each.name} if isinstance(each, Named) else {*each.candidates}) for each in sure)


def blocks_in(rows: Iterable[Row], column_map: ColumnMap, line_count: Callable[[], int]) -> list[Block]:
    rows_searched = _ROWS_SEARCHED
    blocks: list[Block] = []
    block, above, section = None, None, None
    titles: Titles = {}
    for count, row in enumerate(rows):
        if block and len(block.rows) == _ROWS_TO_DECIDE:
            if block.is_result_table(column_map):
                check_count(line_count(), 2 * _MOST_VALUES, "lines")
            else:
                block = None
                blocks.pop()
        if count >= rows_searched and not (block and block.rows):
            if not (blocks := [each for each in blocks if each.is_result_table(column_map)]):
                break
            rows_searched += count
        if block and block.takes_specification(row):
            continue
        found = None
        has_outcome = any(map(is_number, row.cells)) or any(map(is_rejection, row.filled)) or len(row.filled) < 3
        is_of_gear = (
            block is not None and has_outcome and isinstance(meaning_of(without_unit(row.filled[0])), Named | Doubtful)
        )
        # A section's title, such as `Profile`, may stand before the numbers of teeth.
        if not is_of_gear or trace_kind_in(row.filled[0]):
            found = columns_under(row, above, column_map)
        if found and not (block and block.rows and any(map(is_number, row.cells)) and found[0][0].role != "name"):
            blocks.append(block := Block(found[0], {row.line, *([row.line - 1] if found[1] else [])}))
            section = None if found[1] else section
            if block.is_wide and block.indices("tooth") and not _names_a_trace([each.place for each in block.columns]):
                block = None
        elif _heads_another_table(row):
            block = None
        elif not (block and block.takes(row, section, titles)) and _is_text(row):
            section, titles = row, titles | titles_in([row])
        above = row
    return [each for each in blocks if each.is_result_table(column_map)]


def _heads_another_table(row: Row) -> bool:
    if len(cells := row.filled) < 2 or is_number(cells[0]):
        return False
    roles = [column_of(cell).role for cell in cells]
    if any(map(is_number, cells)):
        return label_key(cells[0]) == "tooth" and len(cells) > _LEAST_TEETH and all(map(str.isdigit, cells[1:]))
    return bool({*roles} & {*KEYS}) and bool({*roles} & {*DEVIATIONS, "doubtful", "y"})


def _is_text(row: Row) -> bool:
    return not is_number(row.cells[0]) and any(map(str.isalpha, "".join(row.filled)))
