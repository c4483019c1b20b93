"""Printed DIN cells: the ones that ship with flanklab, and a plant's own."""

import csv
import math
import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from os import PathLike
from pathlib import Path

from flanklab.errors import InputError
from flanklab.readers.source import SourceFile
from flanklab.tolerance import known_characteristic

_SIZES = ("module", "diameter", "width")
_NEEDED_COLUMNS = ("name", "class", "tolerance_um")
_COLUMNS = (*_NEEDED_COLUMNS, *(f"{size}_{end}" for size in _SIZES for end in ("over", "to")), "placed")
_NOTE_COLUMNS = ("note", "notes", "comment", "comments", "remark", "remarks", "source")


@dataclass(frozen=True)
class _Cell:
    name: str
    class_: int
    tolerance_um: float
    # Module, diameter and face width, each from over one limit up to and including the next.
    ranges_mm: tuple[tuple[float, float], ...]
    line: int


@dataclass(frozen=True, eq=False)
class ToleranceTable:
    file: str
    cells: tuple[_Cell, ...]

    def limits_um(self, module_mm: float, diameter_mm: float, face_width_mm: float) -> dict[tuple[str, int], float]:
        """The cells for a gear of these sizes, by name and class."""
        # The first module range includes its lower end.
        m, d, b = max(module_mm, 1 + 1e-9), diameter_mm, face_width_mm
        found: dict[tuple[str, int], _Cell] = {}
        for cell in self.cells:
            (m_over, m_to), (d_over, d_to), (b_over, b_to) = cell.ranges_mm
            if m_over < m <= m_to and d_over < d <= d_to and b_over < b <= b_to:
                first = found.setdefault((cell.name, cell.class_), cell)
                if first.tolerance_um != cell.tolerance_um:
                    cause = f"line {first.line} gives another limit for the same gear and class"
                    raise InputError(cause, file=self.file, line=cell.line)
        return {key: cell.tolerance_um for key, cell in found.items()}


@cache
def shipped_table() -> ToleranceTable:
    return read_tables(SourceFile("din_cells.csv", files(__package__).joinpath("din_cells.csv").read_bytes()))


def load_plant_tables(path: str | PathLike[str]) -> ToleranceTable:
    return read_tables(SourceFile.at(Path(path)))


def read_tables(source: SourceFile) -> ToleranceTable:
    lines = source.text.split("\n")
    start = next((index for index, line in enumerate(lines) if "tolerance_um" in line.lower()), None)
    if start is None:
        raise InputError(f"no heading row with the columns {', '.join(_COLUMNS[:-1])}", file=source.name)
    rows = csv.reader(lines[start:], delimiter=max(",;\t|", key=lines[start].count), skipinitialspace=True)
    cells = []
    try:
        columns = [column.strip().lower() for column in next(rows)]
        _check_columns(columns)
        for row in rows:
            fields = [field.strip() for field in row]
            if any(fields[len(columns) :]):
                raise ValueError("this row has more fields than the heading")
            named = dict(zip(columns, fields, strict=False))
            if any(fields) and named.get("placed", "").lower() != "inferred":
                cells.append(_cell(named, start + rows.line_num))
    except (ValueError, csv.Error) as error:
        raise InputError(str(error), file=source.name, line=start + rows.line_num) from None
    if not cells:
        raise InputError("the table has no rows to use", file=source.name)
    return ToleranceTable(source.name, tuple(cells))


def _check_columns(columns: list[str]) -> None:
    for column in filter(None, columns):
        # A range under a heading that is not understood would silently hold for every size.
        if column not in (*_COLUMNS, *_NOTE_COLUMNS) or columns.count(column) > 1:
            raise ValueError(
                f"the column {column[:40]!r} is unknown or repeated; the columns are {', '.join(_COLUMNS[:-1])}"
            )
    if missing := [column for column in _NEEDED_COLUMNS if column not in columns]:
        raise ValueError(f"the column {missing[0]!r} is missing")


def _cell(row: dict[str, str], line: int) -> _Cell:
    class_, tolerance_um = _number(row, "class", 0), _number(row, "tolerance_um", 0)
    if class_ not in range(1, 13) or tolerance_um <= 0:
        raise ValueError("a row needs a class from 1 to 12 and a tolerance_um above 0")
    ranges_mm = tuple((_number(row, f"{size}_over", 0), _number(row, f"{size}_to", math.inf)) for size in _SIZES)
    if any(over >= to for over, to in ranges_mm):
        raise ValueError("a range must start below its end")
    return _Cell(known_characteristic(row.get("name", "").lower()), int(class_), tolerance_um, ranges_mm, line)


def _number(row: dict[str, str], column: str, when_empty: float) -> float:
    text = row.get(column, "")
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
        raise ValueError(
            f"{column} is {text!r}, which may be thousands or a decimal: write it without trailing zeros or grouping"
        )
    if text and not re.fullmatch(r"(\d{1,9}([.,]\d*)?|[.,]\d+)([eE][-+]?\d\d?)?", text):
        raise ValueError(f"{column} is {text[:20]!r}, which is not a number")
    return float(text.replace(",", ".")) if text else when_empty
