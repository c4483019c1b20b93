"""The heading among the rows of text above a table. It may take several rows, and have merged cells."""

import math
import re
from dataclasses import dataclass, replace

from flanklab.errors import InputError
from flanklab.readers.tables.column_map import ColumnMap
from flanklab.readers.tables.columns import DEVIATIONS, KEYS, LABELS, PER_TOOTH, PLACES, Column, column_of
from flanklab.readers.tables.gear_data import states_gear_data
from flanklab.readers.tables.sheet import Row, text_of
from flanklab.readers.tables.titles import label_key
from flanklab.readers.tables.unused import number_or_nan
from flanklab.readers.text.numbers import is_number
from flanklab.readers.text.units import UNITS, is_unit
from flanklab.readers.text.words import flank_sign, is_summary, meanings_of, trace_kind_in

NOMINAL_POINTS = "the points are nominal ones, and a gear cannot be judged by those: export the actual x, y and z"
_MOST_ROWS = 4
_MOST_ROWS_BETWEEN = 12
_NORMAL_ROUNDING = 0.02
_NOMINAL_AXES = [{"nominal", axis} for axis in "xyz"]
_KIND = r"(?:nom|act|meas|theo|soll|ist)"
_NORMAL = re.compile(
    rf"(?i)\W*(?:{_KIND}\w*?[\W_]?)?(?:[ijkuvw]|n_?[xyzijk]|(?:norm|vec)\w*?\W?[xyzijk])(?:[\W_]*{_KIND}\w*)?\W*"
)
_OFFSET = re.compile(r"(?i)(?:(?:d|delta|Δ)[ _]?[xyzn]|t|dist\w*)(?:\W+(?:mm|in|inch|[µμu]m)\W*)?")


@dataclass(frozen=True)
class Heading:
    columns: tuple[Column, ...]
    rows: tuple[Row, ...] = ()


def find_heading(above: list[Row], first: Row, column_map: ColumnMap) -> Heading | None:
    """Find the heading among the rows above `first`, which is the first row of numbers."""
    for last in reversed(range(max(len(above) - _MOST_ROWS_BETWEEN, 0), len(above))):
        if not _is_lowest_row(above[last], first, column_map):
            continue
        rows = [above[last]]
        for row in reversed(above[max(last + 1 - _MOST_ROWS, 0) : last]):
            if not _continues_upward(row, rows, column_map):
                break
            rows.insert(0, row)
        named = [column_map.column(index, *each) for index, each in enumerate(_spellings(rows))]
        columns = _with_context(_by_content(named, first))
        roles = [column.role for column in columns]
        if {"x", "y"} <= {*map(_axis, columns)} and "x" not in roles:
            raise InputError(NOMINAL_POINTS, line=rows[-1].line)
        telling = sum(role in (*DEVIATIONS, *KEYS, "doubtful") for role in roles)
        has_flank_angles = "tooth" in roles and any(each.role == "angle" and each.flank for each in columns)
        if (
            has_flank_angles
            or {*roles} & {*PER_TOOTH}
            or (telling > 1 and {*roles} & {*DEVIATIONS, "doubtful", "y", "master_angle", "encoder"})
        ):
            return Heading(columns, tuple(rows))
        # Teeth beside a heading that is not understood are still a table of their own.
        is_fitting = len(rows[-1].filled) == len(first.filled) and not any(map(is_number, rows[-1].filled))
        if is_fitting and roles[0] == "tooth" and any(each.heading and each.role == "unknown" for each in columns):
            return Heading(columns, tuple(rows))
    return None


def heading_by_position(first: Row, above: list[Row], column_map: ColumnMap) -> Heading | None:
    """Name the columns of numbers without a heading: by the map's column numbers, or as x, y and z."""
    if not all(map(is_number, first.filled[:1])) and sum(map(is_number, first.cells)) < 2:
        return None
    if column_map.has_numbers:
        columns = [column_map.column(index, "") for index in range(len(first.cells))]
        named = (
            each if each.heading else Column(f"column {index}", "unknown") for index, each in enumerate(columns, 1)
        )
        return Heading(tuple(named))
    has_heading = above and len(above[-1].filled) == len(first.filled) and not above[-1].text(0).startswith("#")
    # A point may have a name or a count before it, and the direction of its normal after it.
    names, numbers = len(first.filled) % 3, first.filled[len(first.filled) % 3 :]
    if has_heading or names > 1 or len(numbers) not in (3, 6) or not all(map(is_number, numbers)):
        return None
    if numbers[3:] and abs(math.hypot(*map(number_or_nan, numbers[3:])) - 1) > _NORMAL_ROUNDING:
        return None
    roles = [*["aside"] * names, "x", "y", "z", *["aside"] * len(numbers[3:])]
    return Heading(tuple(Column("", role) for role in roles))


def _is_known(text: str, column_map: ColumnMap) -> bool:
    return column_map.names(text) or column_of(text).role != "unknown"


def _is_lowest_row(row: Row, first: Row, column_map: ColumnMap) -> bool:
    cells = row.filled
    if (len(cells) == 1 and row.text(0) and len(first.filled) > 1) or _is_label_row(row):
        return False
    if cells[0].startswith("#") and len(cells) > len(first.cells) + 1:
        return False
    if is_summary(cells[0]) and any(map(is_number, cells)) and column_of(cells[0]).role not in KEYS:
        return False
    if all(map(is_number, cells)):
        return not row.text(0)
    if any(map(is_number, cells)) and not all(cell.isdigit() for cell in cells if is_number(cell)):
        return False
    return any(_is_known(cell, column_map) for cell in cells if not is_number(cell))


def _is_label_row(row: Row) -> bool:
    """Tell whether the row states a label, as `Serial: 17` and `Flank | left` do."""
    cells = row.filled
    if len(cells) != 2:
        return states_gear_data(row)
    key = label_key(cells[0])
    return (
        states_gear_data(row)
        or key in (*LABELS, "numbering", "filtered")
        or (key == "flank" and flank_sign(cells[1]) is not None)
    )


def _continues_upward(row: Row, below: list[Row], column_map: ColumnMap) -> bool:
    cells = row.filled
    if _is_label_row(row) or cells[0].endswith(":") or (len(cells) == 1 and row.text(0) and below[0].text(0)):
        return False
    if cells[0] == "#" and len(cells) > len(below[0].cells):
        return False
    if any(map(is_number, cells)) and row.text(0) and not is_number(cells[0]) and not _is_key(cells[0]):
        return False
    known = [column_map.names(cell) or column_of(cell).is_understood for cell in cells]
    if all(column_of(cell).role in ("unit", "number") or not meanings_of(cell) for cell in below[0].filled):
        return any(known)
    start = next(index for index, cell in enumerate(row.cells) if cell != "")
    if below[0].text(start) and column_of(below[0].text(start)).role in KEYS and column_of(cells[0]).role not in KEYS:
        return label_key(cells[0]) == "flank" and all(known)
    if len(cells) == 2 and is_number(cells[1]) and below[0].text(start):
        return False
    return sum(known) > len(cells) / 2


def _is_key(text: str) -> bool:
    """`Tooth` may head a row of numbers, while `Teeth` states their count."""
    return label_key(text) == "tooth" or column_of(text).role in PLACES


def _spellings(rows: list[Row]) -> list[tuple[str, ...]]:
    width = max(len(row.cells) for row in rows)
    stacks: list[list[str]] = [[] for _ in range(width)]
    for row in reversed(rows):
        merged = ""
        for index, stack in enumerate(stacks):
            text, below = row.text(index), column_of(" ".join(stack)).role
            if text:
                merged = "" if column_of(text).role in (*KEYS, "flank") else text
                # A word that names its row, as `Tooth` in `Tooth | 1 | 7`, says nothing of the column below it.
                if label_key(text) in ("tooth", "flank") and below in KEYS and below != "number":
                    continue
            elif stack and (below in ("deviation", "unit") or (below in PER_TOOTH and _fits(merged, below))):
                text = merged
            if text:
                stack.insert(0, text)
    return [(" ".join(" ".join(stack).split()), *map(text_of, stack)) for stack in stacks]


def _fits(above: str, role: str) -> bool:
    return column_of(f"{above} {role}").role == role and (role != "runout" or not column_of(above).flank)


def _by_content(columns: list[Column], first: Row) -> list[Column]:
    """A column of units is one, whatever its heading. So is a column that says profile or helix."""
    columns = columns + [Column("", "unknown")] * (len(first.cells) == len(columns) + 1 and is_unit(first.filled[-1]))
    for index, column in enumerate(columns):
        if not column.is_numeric and column.role != "ignored" and (text := first.text(index)):
            role = "row_unit" if is_unit(text) else "trace_kind" if trace_kind_in(text) else None
            # `Data` is Polish for a date, and English for anything.
            role = "unknown" if column.role == "date" and is_number(text) and len(text) < 8 else role
            columns[index] = Column(column.heading, role) if role else column
    return columns


def _with_context(columns: list[Column]) -> tuple[Column, ...]:
    """Settle the headings that mean one thing in one table, and another in the next."""
    if {"x", "y"} <= {_axis(column) for column in columns}:
        return _of_points(columns)
    if sum(each.serial is not None for each in columns) > 1 and not any(each.role in DEVIATIONS for each in columns):
        columns = [replace(each, role="deviation") if each.serial else each for each in columns]
    roles = {column.role for column in columns}
    is_per_tooth = bool(roles & {*PER_TOOTH}) or not roles & {*KEYS} - {"tooth", "number"}
    changes = {"number": "aside", "unit": "doubtful" if roles & {*DEVIATIONS} else "deviation"}
    if is_per_tooth and "tooth" not in roles:
        changes[next((role for role in ("number", "z", "position") if role in roles), "number")] = "tooth"
    elif not roles & {"x", "y"}:
        changes["z"] = "face"
    # `Index` may count the rows, or be the American word for cumulative pitch.
    is_counting = changes["number"] == "aside" and is_per_tooth
    return tuple(
        replace(each, role=changes.get(each.role, each.role), may_be_measured=each.may_be_measured or is_counting)
        if each.role == "number"
        else replace(each, role=changes.get(each.role, each.role))
        for each in columns
    )


def _axis(column: Column) -> str:
    """Return the column's role, or the axis of a nominal coordinate."""
    found = meanings_of(column.heading) - UNITS
    return min(found - {"nominal"}) if column.role == "aside" and found in _NOMINAL_AXES else column.role


def _of_points(columns: list[Column]) -> tuple[Column, ...]:
    """Normals and nominal coordinates are no measurements. Nor are deviations, where the actual points are given."""
    measured = {each.role for each in columns if each.role in ("x", "y", "z") and "value" in meanings_of(each.heading)}
    # Beside `X meas`, a plain `X` is the nominal one.
    columns = [
        Column(each.heading, "aside")
        if each.role in measured and "value" not in meanings_of(each.heading) and not each.has_mapped_unit
        else each
        for each in columns
    ]
    has_nominals = any(_axis(each) != each.role for each in columns)
    has_actuals = any(each.role == "x" and (has_nominals or "value" in meanings_of(each.heading)) for each in columns)
    settled = []
    for column in columns:
        found = meanings_of(column.heading) - UNITS
        is_deviation = "deviation" in found or bool(_OFFSET.fullmatch(column.heading))
        if _NORMAL.fullmatch(column.heading) or column.role == "number" or (is_deviation and has_actuals):
            column = Column(column.heading, "aside")
        elif is_deviation and column.role not in ("ignored", *PER_TOOTH):
            column = Column(column.heading, "unknown")
        settled.append(replace(column, role="doubtful") if column.role == "unit" else column)
    return tuple(settled)
