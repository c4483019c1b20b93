"""A plant's own tolerance tables, from CSV."""

import csv
from functools import partial
from os import PathLike
from pathlib import Path

from flanklab.errors import InputError
from flanklab.model.tolerance import known_characteristic
from flanklab.readers.source import SourceFile
from flanklab.readers.text.numbers import MAY_BE_THOUSANDS, plain_number
from flanklab.standards import PLANT_TABLE_STANDARD
from flanklab.standards.tables import RANGED_SIZES, Cell, ToleranceTable

_NEEDED_COLUMNS = ("name", "class", "tolerance_um")
_COLUMNS = (*_NEEDED_COLUMNS, *(f"{size}_{end}" for size in RANGED_SIZES for end in ("over", "to")), "placed")
_NOTE_COLUMNS = ("note", "notes", "comment", "comments", "remark", "remarks", "source")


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


def _cell(row: dict[str, str], line: int) -> Cell:
    classes = PLANT_TABLE_STANDARD.classes
    if _number(row, "class", -1) not in classes or _number(row, "tolerance_um", 0) <= 0:
        raise ValueError(f"a row needs a class from {classes[0]} to {classes[-1]} and a tolerance_um above 0")
    cell = Cell.in_row(known_characteristic(row.get("name", "").lower()), partial(_number, row), line)
    if any(over >= to for over, to in cell.ranges_mm):
        raise ValueError("a range must start below its end")
    return cell


def _number(row: dict[str, str], column: str, when_empty: float) -> float:
    text = row.get(column, "")
    if MAY_BE_THOUSANDS.fullmatch(text):
        raise ValueError(
            f"{column} is {text!r}, which may be thousands or a decimal: write it without trailing zeros or grouping"
        )
    # Only an empty cell leaves a range open: a mark of no value would silently make the row hold for every size.
    if (number := plain_number(text) if text else when_empty) is None or (text and number < 0):
        raise ValueError(f"{column} is {text[:20]!r}, which is not a number of zero or more")
    return number
