"""The rows under one heading, gathered into arrays."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from flanklab.errors import InputError
from flanklab.model.measurement import Shortfall
from flanklab.model.results import Notice
from flanklab.readers.tables.capacity import Capacity
from flanklab.readers.tables.columns import (
    DEVIATIONS,
    KEYS,
    LABELS,
    Column,
    column_of,
    plain_headings,
)
from flanklab.readers.tables.heading import Heading
from flanklab.readers.tables.sheet import Row, Sheet, Stretch, text_of
from flanklab.readers.tables.table import Table
from flanklab.readers.tables.titles import Titles
from flanklab.readers.tables.unused import could_be_measured, formula_without_value, is_formula, number_or_nan
from flanklab.readers.text.numbers import NumberReader, is_blank, is_number, without_failures
from flanklab.readers.text.units import has_odd_unit, um_per_unit, without_scale
from flanklab.readers.text.words import flank_sign, is_summary, meanings_of, tooth_number, trace_kind_in
from flanklab.schema import Floats, Integers

_ROWS_OF_A_BLOCK = 10_000
_CODED = ("tooth", "flank", "row_unit", "trace_kind", *LABELS)


class ValueRows:
    def __init__(self, heading: Heading, titles: Titles, sheet: Sheet, numbers: NumberReader) -> None:
        self.heading, self.titles, self.notices = heading, titles, list[Notice]()
        self.shortfalls: list[Shortfall] = []
        self._sheet, self._numbers = sheet, numbers
        self._columns = list(heading.columns)
        self._used = [index for index, each in enumerate(self._columns) if each.is_numeric or each.role in _CODED]
        self._unused = [index for index, each in enumerate(self._columns) if not each.is_understood]
        # The numbers of these columns are gathered only to see whether they could be a measurement.
        self._watched = self._unused + [index for index, each in enumerate(self._columns) if each.may_be_measured]
        self._formulas: dict[int, int] = {}
        self._keys = [index for index, each in enumerate(self._columns) if each.role in KEYS]
        self._is_points = {"x", "y"} <= {each.role for each in self._columns}
        self._labels: dict[str, int] = {}
        self._blocks: list[tuple[Integers, Floats]] = []
        self._rows: list[list[float]] = []
        self._lines: list[int] = []
        self._recent: list[Row] = []
        right_of_used = range(max(self._used, default=0) + 1, len(self._columns))
        self._margin_start = next((at for at in right_of_used if not self._columns[at].heading), len(self._columns))
        self._capacity = Capacity(self._columns)
        roles = [self._columns[index].role for index in self._used]
        self._key_places = [place for place, role in enumerate(roles) if role in self._capacity.key_roles]

    def split_at_margin(self, row: Row) -> tuple[Row, Row | None]:
        """Part the table's cells from a box of labels and values that stands beside it, past an empty column."""
        if len(row.cells) <= (start := self._margin_start) + 1:
            return row, None
        margin = Row(row.line, row.cells[start:])
        if row.text(start) or not margin.filled or is_number(margin.filled[0]) or is_formula(margin.filled[0]):
            return row, None
        return Row(row.line, row.cells[:start]), margin

    def has_key(self, row: Row) -> bool:
        return any(is_number(row.cells[index]) for index in self._keys if index < len(row.cells))

    def has_values(self, row: Row) -> bool:
        return any(is_number(cell) and each.is_numeric for each, cell in zip(self._columns, row.cells, strict=False))

    def is_whole_row(self, row: Row) -> bool:
        """Tell whether this could be a row of the table, unlike a footer such as `Temperature | 20.1`."""
        filled = [is_number(row.text(index)) for index, each in enumerate(self._columns) if each.is_numeric]
        return (self.has_key(row) and any(filled)) or (len(filled) > 1 and all(filled))

    def is_summary(self, row: Row) -> bool:
        """Tell whether the row is a summary. `max` as a remark beside a tooth's own values does not make it one."""
        for index, cell in enumerate(row.cells):
            if isinstance(cell, str) and cell[:1].isalpha() and is_summary(cell):
                is_row_count = index == 0 and self._recent and is_number(self._recent[-1].cells[0])
                role = self._columns[index].role if index < len(self._columns) else None
                is_nominal_point = self._is_points and meanings_of(cell) == {"nominal"}
                return bool(is_row_count) or role in (*KEYS, "flank") or is_nominal_point or not self.has_key(row)
        return False

    def add(self, row: Row) -> None:
        self._check_shape(row)
        cells = row.cells + [""] * (len(self._columns) - len(row.cells))
        for index in self._unused:
            if is_number(cells[index]):
                self._check_unused(index, row)
        for index in (*self._used, *self._watched):
            if is_formula(cells[index]) and self._columns[index].role not in LABELS:
                self._formulas.setdefault(index, row.line)
                cells[index] = ""
        values = []
        for index in self._used:
            column = self._columns[index]
            if column.role in _CODED:
                try:
                    values.append(self._code(column.role, text_of(cells[index])))
                except ValueError as error:
                    raise InputError(str(error), line=row.line, field=column.heading) from None
                continue
            value, unit = self._numbers.read(cells[index], row.line, column.heading, is_small=column.is_in_large_unit)
            if unit:
                self._take_unit(index, unit, row.line)
            values.append(value)
        self._rows.append(values + [number_or_nan(cells[index]) for index in self._watched])
        self._lines.append(row.line)
        self._recent = [*self._recent[-7:], row]
        self._capacity.count(1, [tuple(-1 if math.isnan(values[at]) else values[at] for at in self._key_places)])
        if len(self._rows) > _ROWS_OF_A_BLOCK:
            self._flush()

    def add_in_bulk(self, stretch: Stretch) -> bool:
        """Take lines that are all built like the last row. False leaves them to `add`, which knows every case."""
        text, separator, marks = stretch.text, self._sheet.separator, self._numbers.decimal_marks
        if not text.endswith("\n") or not text.strip() or not self._recent:
            return False
        if "," in marks:
            if "." in text or separator == ",":
                return False
            text = text.replace(",", ".")
        last = self._recent[-1].cells
        if max(self._used + self._watched, default=0) >= len(last):
            return False
        converters: dict[int | str, Callable[[str], float]] = {}
        for index, cell in enumerate(last):
            role = self._columns[index].role if index < len(self._columns) else "unknown"
            if role in _CODED:
                converters[index] = lru_cache(maxsize=None)(partial(self._code, role))
            elif index not in self._used and not is_number(cell):
                is_free = role in ("aside", "ignored") and index not in self._watched
                converters[index] = _no_summary if is_free else _no_number
        lines = text.split("\n")[:-1]
        with suppress(ValueError):
            delimiter = None if separator == " " else separator
            values = np.loadtxt(
                lines, delimiter=delimiter, converters=converters, comments=None, quotechar='"', ndmin=2
            )
            places = np.arange(len(lines))
            if len(values) != len(lines):
                places = np.flatnonzero([bool(line.strip()) for line in lines])
            if values.shape == (len(places), len(last)) and not (np.abs(values) >= 1e12).any():
                self._flush()
                self._blocks.append((places + stretch.first_line, values[:, self._used + self._watched]))
                keys = np.nan_to_num(self._blocks[-1][1][:, self._key_places], nan=-1)
                is_new = np.append(True, (keys[1:] != keys[:-1]).any(axis=1))
                self._capacity.count(len(values), map(tuple, keys[is_new].tolist()))
                return True
        return False

    def tables(self) -> list[Table]:
        """Return a table for each serial."""
        self._flush()
        lines, values = (np.concatenate(each) for each in zip(*self._blocks, strict=True))
        self._blocks.clear()
        columns = [self._columns[index] for index in self._used]
        passed = [each.heading for each in self._columns if _is_worth_a_warning(each)]
        passed += [each.heading for each, column in zip(columns, values.T, strict=False) if np.isnan(column).all()]
        for heading in passed[:20]:
            message = f"The column {heading[:60]!r} is empty, unknown or not evaluated, and was passed over."
            self.notices.append(Notice(code="column_ignored", message=message))
        self.shortfalls += [
            formula_without_value(line, self._columns[at].heading) for at, line in self._formulas.items()
        ]
        whole = self._table(columns, lines, values)
        serials = whole.filled_down("serial")
        if serials is None or len(distinct := np.unique(serials)) == 1:
            return [whole]
        return [self._table(columns, lines[serials == each], values[serials == each]) for each in distinct]

    def _table(self, columns: list[Column], lines: Integers, values: Floats) -> Table:
        series, notices = [], list(self.notices)
        for column, cells in zip(columns, values.T, strict=False):
            # As an angle, or as a coordinate in µm, −9999 is a value like any other.
            may_be_large = column.role not in DEVIATIONS and not column.is_in_large_unit
            cells = without_failures(cells, f"the column {column.heading[:60]!r}", notices, may_be_large=may_be_large)
            if not np.isnan(cells).all():
                series.append(
                    (column, column.sign * (cells if column.scale == 1 else (cells * column.scale).round(15)))
                )
        texts = list(self._labels)
        stated = {
            column.role: texts[int(cells[np.isfinite(cells)][0])] for column, cells in series if column.role in LABELS
        }
        watched = zip((self._columns[index] for index in self._watched), values.T[len(columns) :], strict=True)
        unused = [(column, cells) for column, cells in watched if could_be_measured(cells)]
        return Table(series, lines, self.titles | stated, self._sheet.name, notices, list(self.shortfalls), unused)

    def _code(self, role: str, text: str) -> float:
        if is_blank(text := text.strip()):
            return math.nan
        if role == "row_unit":
            return float(um_per_unit(text) or -1)
        if role == "trace_kind":
            if (kind := trace_kind_in(text)) is None:
                raise ValueError(f"{text[:40]!r} is no kind of trace: write profile or helix")
            return kind == "helix"
        if role == "serial":
            self._capacity.serials.add(text)
        if role in LABELS:
            return self._labels.setdefault(text, len(self._labels))
        if (code := tooth_number(text) if role == "tooth" else flank_sign(text)) is not None:
            return code
        if role == "tooth":
            raise ValueError(f"{text[:40]!r} is not a tooth number")
        # A point may lie on neither flank.
        if self._is_points and not is_number(text):
            return math.nan
        raise ValueError(f"{text[:40]!r} is not a flank: write left or right")

    def _take_unit(self, index: int, text: str, line: int) -> None:
        column, unit = self._columns[index], column_of(text).unit
        if column.unit not in (None, unit) or column.scale != 1:
            raise InputError(f"this cell is in {text}, unlike the rest of its column", line=line, field=column.heading)
        if column.unit is None:
            self._columns[index] = replace(column, unit=unit)

    def _check_unused(self, index: int, row: Row) -> None:
        column = self._columns[index]
        if column.role == "doubtful":
            is_unit = has_odd_unit(without_scale(column.heading[:200])[0])
            raise InputError(
                f"the column {column.heading[:60]!r} looks like measured data, but its "
                f"{'unit' if is_unit else 'heading'} is not understood. Correct it, or name it in the "
                f"column map, as ignore or with a plain heading such as {plain_headings(self._columns)}",
                line=self.heading.rows[-1].line if self.heading.rows else row.line,
            )
        # A nameless first column is a row count.
        if not column.heading and index:
            raise _nameless(index, row)

    def _check_shape(self, row: Row) -> None:
        for index in range(len(self._columns), len(row.cells)):
            if is_number(row.cells[index]):
                raise _nameless(index, row)
        if self._sheet.separator == " " and self._used and len(row.cells) <= self._used[-1]:
            cause = "the row lacks a cell, and blanks do not show which: write - for a missing value"
            raise InputError(cause, line=row.line)
        if row.line == self._sheet.open_line and len(self._recent) > 3:
            shapes = {_shape(each) for each in self._recent}
            fewest = min(shapes)
            is_short = _shape(row) < fewest if len(shapes) == 1 else len(row.cells) < fewest[0]
            if is_short and len(row.cells) - 1 <= self._used[-1]:
                raise InputError(
                    "the last line is shorter than those before it and has no line end, so the file seems cut off. "
                    "If it is whole, end it with a line break",
                    line=row.line,
                )

    def _flush(self) -> None:
        if self._rows:
            self._blocks.append((np.array(self._lines), np.array(self._rows, dtype=float)))
            self._rows, self._lines = [], []


def _is_worth_a_warning(column: Column) -> bool:
    """Tell whether passing over the column deserves a warning: a time does not, but a tooth thickness does."""
    return bool(column.heading) and (not column.is_understood or (column.role == "aside" and column.unit is not None))


def _shape(row: Row) -> tuple[int, int]:
    """Return the number of the row's cells, and of the last one's decimals."""
    decimals = re.search(r"[.,]([0-9]*)$", text_of(row.cells[-1]))
    return len(row.cells), len(decimals[1]) if decimals else 0


def _nameless(index: int, row: Row) -> InputError:
    return InputError(
        f"column {index + 1} holds a number but has no heading. Give it one, or name it in the column map, as in "
        f"{index + 1}=ignore. If commas are both decimal marks and separators, save the file with semicolons",
        line=row.line,
    )


def _no_summary(text: str) -> float:
    if text[:1].isalpha() and is_summary(text):
        raise ValueError(text)
    return math.nan


def _no_number(text: str) -> float:
    if is_formula(text) or not math.isnan(number_or_nan(text.strip())):
        raise ValueError(text)
    return _no_summary(text)
