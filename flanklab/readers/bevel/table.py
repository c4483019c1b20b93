"""A coordinate machine's table, with a row for each place of the grid."""

import re
from collections.abc import Mapping

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.bevel.settings import Side
from flanklab.model.bevel_case import BevelCase
from flanklab.model.results import Notice
from flanklab.readers.bevel.readings import Readings
from flanklab.readers.source import SourceFile
from flanklab.readers.tables.sheet import Row
from flanklab.readers.tables.titles import labels_in, titles_in
from flanklab.readers.tables.workbook import sheets_of
from flanklab.readers.text.numbers import FAILURE_NUMBERS, NumberReader, is_number
from flanklab.readers.text.units import UM_PER_UNIT
from flanklab.readers.text.words import MEANINGS, label, words_of
from flanklab.schema import MAX_DEVIATION_UM, Floats

_PLACE, _POINT, _DEVIATION = ("flank", "row", "column"), ("x_mm", "y_mm", "z_mm"), ("deviation_um",)
_SIDES: dict[str, Side] = {"convex": "convex", "konvex": "convex", "concave": "concave", "konkav": "concave"}
_LARGEST = {"mm": 1e5, "um": MAX_DEVIATION_UM}
_MOST_OTHER_ROWS = 200
_HEAD_CHARACTERS = 2000
_LAYOUT = "flank, row and column, with x_mm, y_mm and z_mm or with deviation_um"


def is_grid_table(source: SourceFile) -> bool:
    head = source.text[:_HEAD_CHARACTERS].lower()
    if "column" not in head or not any(word in head for word in _SIDES):
        return False
    return any(set(_PLACE) <= set(re.findall("[a-z]+", line)) for line in head.split("\n"))


def read_table(source: SourceFile, case: BevelCase, columns: Mapping[str, str]) -> Readings:
    sheets, notices = sheets_of(source), []
    table = _Table(case, {_plain(heading): _plain(name) for heading, name in columns.items()})
    for sheet in sheets:
        for row in sheet.rows():
            table.take(row)
            if row.line == sheet.open_line and table.ends_in_value(row):
                message = f"Line {row.line} has no line end. If the file was cut off there, its last value is wrong."
                notices.append(Notice(code="last_line_open", message=message))
    if not table.indices:
        raise InputError(f"no headings were found: a bevel gear's table has {_LAYOUT}", line=1)
    if not table.flanks:
        raise InputError("the table has no rows of a convex or a concave flank")
    table.numbers.check_settled()
    titles = titles_in(table.other_rows)
    if case.number and (number := label(titles.get("part"))) not in (None, case.number):
        raise InputError(f"the table names part {number!r}, but the case is that of {case.number!r}")
    labels, date_notices = labels_in(titles)
    return Readings(labels, table.flanks, (*notices, *date_notices))


def _plain(text: str) -> str:
    """Spell a heading such as `Deviation [µm]` as `deviation_um`."""
    words = words_of(text.replace("#", " "))
    return "_".join(MEANINGS[word] if MEANINGS.get(word) in UM_PER_UNIT else word for word in words)


class _Table:
    def __init__(self, case: BevelCase, renamed: dict[str, str]) -> None:
        self.numbers = NumberReader()
        self.indices: dict[str, int] = {}
        self.flanks: dict[Side, Floats] = {}
        self.other_rows: list[Row] = []
        self._grid, self._renamed = case.grid, renamed
        self._width = 0
        self._values: tuple[str, ...] = ()
        self._lines: dict[tuple[Side, int, int], int] = {}

    def take(self, row: Row) -> None:
        side = _SIDES.get(_plain(self._cell(row, "flank"))) if self.indices else None
        if side:
            self._take_values(side, row)
            return
        names = [self._renamed.get(name, name) for name in map(_plain, map(row.text, range(min(len(row.cells), 200))))]
        if set(_PLACE) <= set(names):
            self._take_headings(names, row.line)
        elif self.indices and is_number(self._cell(row, "row")) and is_number(self._cell(row, "column")):
            cause = f"{self._cell(row, 'flank')[:40]!r} is no flank of a bevel gear: write convex or concave"
            raise InputError(cause, line=row.line, field="flank")
        elif len(self.other_rows) == _MOST_OTHER_ROWS:
            raise InputError(f"this is no bevel gear's table, which has {_LAYOUT}", line=self.other_rows[0].line)
        else:
            self.other_rows.append(row)

    def ends_in_value(self, row: Row) -> bool:
        return any(self.indices[name] == len(row.cells) - 1 for name in self._values)

    def _cell(self, row: Row, name: str) -> str:
        return row.text(self.indices[name])

    def _take_headings(self, names: list[str], line: int) -> None:
        kinds = [kind for kind in (_POINT, _DEVIATION) if set(kind) <= set(names)]
        if not kinds:
            raise InputError(f"the headings must be {_LAYOUT}; name others in the column map", line=line)
        if len(kinds) > 1:
            raise InputError("there are both coordinates and deviations: keep those that were measured", line=line)
        if self._values not in ((), kinds[0]):
            raise InputError("the file changes between coordinates and deviations", line=line)
        if twice := [name for name in (*_PLACE, *kinds[0]) if names.count(name) > 1]:
            raise InputError("this heading stands twice, so it is unclear which holds", line=line, field=twice[0])
        self._values, self._width = kinds[0], len(names)
        self.indices = {name: names.index(name) for name in (*_PLACE, *self._values)}

    def _take_values(self, side: Side, row: Row) -> None:
        if any(cell != "" for cell in row.cells[self._width :]):
            raise InputError("there are more cells than headings: is a decimal comma a separator too?", line=row.line)
        place = self._count(row, "row", self._grid.rows), self._count(row, "column", self._grid.columns)
        if (first := self._lines.setdefault((side, *place), row.line)) != row.line:
            cause = f"{side}, row {place[0]}, column {place[1]} stands in line {first} too: give one slot of one gear"
            raise InputError(cause, line=row.line)
        values = np.array([self._value(row, name) for name in self._values])
        if np.isnan(values).any() and not np.isnan(values).all():
            raise InputError("the point lacks a coordinate: complete the row, or delete it", line=row.line)
        if side not in self.flanks:
            self.flanks[side] = np.full((self._grid.rows, self._grid.columns, len(values)), np.nan).squeeze()
        self.flanks[side][place[0] - 1, place[1] - 1] = values.squeeze()

    def _count(self, row: Row, name: str, most: int) -> int:
        number, _ = NumberReader().read(self._cell(row, name), row.line, name, is_small=True)
        if number not in range(1, most + 1):
            cause = f"{self._cell(row, name)!r} is not on the case's grid, whose {name}s count from 1 to {most}"
            raise InputError(cause, line=row.line, field=name)
        return int(number)

    def _value(self, row: Row, name: str) -> float:
        cell, unit = row.cells[self.indices[name]] if self.indices[name] < len(row.cells) else "", name[-2:]
        value, own_unit = self.numbers.read(cell, row.line, name, is_small=unit == "mm")
        if own_unit and _plain(own_unit) != unit:
            raise InputError(f"{cell!r} is not in the heading's unit", line=row.line, field=name)
        if abs(value) > _LARGEST[unit] and value not in FAILURE_NUMBERS:
            raise InputError(f"{value:g} is too large to be a measured value", line=row.line, field=name)
        return value
