"""The numbers that a table's reader did not use. Those that could be a measurement stand in the way of a pass."""

import re
from itertools import groupby

import numpy as np

from flanklab.model.measurement import Shortfall
from flanklab.readers.tables.columns import unit_in_heading
from flanklab.readers.tables.sheet import Cell, Row
from flanklab.readers.text.numbers import is_number, typed_number
from flanklab.readers.text.words import flank_sign
from flanklab.schema import Floats

_NUMBER_IN_TEXT = re.compile(r"[^\w\s]{0,2} ?([0-9]{0,9}[.,]?[0-9]{1,20}) ?\D{0,4}")
# A title block has fewer rows on end that start with a number, and fewer numbers in one row.
_LEAST_ROWS_OF_TABLE = 4
_LEAST_NUMBERS_OF_ROW = 8


def not_used(what: str, remedy: str) -> Shortfall:
    return Shortfall((), None, f"{what} could be a measurement, and was not used. {remedy}.")


def column_not_used(heading: str, examples: str) -> Shortfall:
    if unit_in_heading(heading)[0] == "other_unit":
        reason = (
            f"The column {heading[:60]!r} was not used, as its unit is not understood. Correct the heading, or give "
            "the unit in brackets in the column map, as in runout [0.001 mm]."
        )
        return Shortfall((), None, reason)
    what = f"The column {heading[:60]!r}" if heading else "A column without a heading"
    return not_used(what, f"Name it in the column map, as ignore or with a plain heading such as {examples}")


def formula_without_value(line: int, heading: str) -> Shortfall:
    reason = (
        f"The column {heading[:60]!r} has formulas without a value, the first in line {line}. Open the file in a "
        "spreadsheet and save it again, so that they are computed."
    )
    return Shortfall((), None, reason)


def is_formula(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.startswith("=") and bool(cell.strip("= "))


def number_or_nan(cell: Cell) -> float:
    """Read a cell of a column that is not understood, where `<0,5` and `12 my` are numbers too."""
    if isinstance(cell, str) and not is_number(cell) and (found := _NUMBER_IN_TEXT.fullmatch(cell)):
        cell = found[1]
    return float(number[0]) if (number := typed_number(cell)) else np.nan


def could_be_measured(values: Floats) -> bool:
    """Tell a measurement from an empty column, a constant, a count, and the angles that divide a circle evenly."""
    if not len(known := values[np.isfinite(values)]):
        return False
    if len(known) < len(values):
        return True
    steps = np.diff(distinct := np.unique(known))
    is_count = (
        len(steps) > 3 and distinct[0] >= 0 and (steps == 1).all() and set(np.diff(known)) <= {0, 1, -steps.sum()}
    )
    divides_circle = len(steps) > 3 and np.abs(steps - 360 / len(distinct)).max() <= 0.1
    is_shuffled_count = len(distinct) == len(known) > 4 and (steps == 1).all()
    return bool(len(steps)) and not (is_count or divides_circle or is_shuffled_count)


def start_of_numbers(rows: list[Row]) -> Row | None:
    """Return the first row of what looks like a table of numbers, among rows that belong to no known table."""
    for is_of_table, run in groupby(rows, _is_row_of_table):
        if is_of_table and len(found := list(run)) >= _LEAST_ROWS_OF_TABLE:
            return found[0]
    return next((row for row in rows if sum(map(is_number, row.cells)) >= _LEAST_NUMBERS_OF_ROW), None)


def _is_row_of_table(row: Row) -> bool:
    first, *rest = row.filled
    numbers = sum(is_number(cell) or is_formula(cell) for cell in rest)
    is_key = is_number(first) or first[-1].isdigit() or flank_sign(first) is not None
    return numbers > 0 if is_key else numbers == len(rest) > 2
