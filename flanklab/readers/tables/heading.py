"""The heading among the rows of text above a table. It may take several rows, and have merged cells."""

from dataclasses import dataclass, replace

from flanklab.readers.tables.column_map import ColumnMap
from flanklab.readers.tables.columns import DEVIATIONS, KEYS, LABELS, PER_TOOTH, PLACES, Column, column_of
from flanklab.readers.tables.sheet import Row, text_of
from flanklab.readers.tables.titles import label_key
from flanklab.readers.text.numbers import is_number
from flanklab.readers.text.words import flank_sign, is_summary, meanings_of

_MOST_ROWS = 4
_MOST_ROWS_BETWEEN = 12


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
        columns = _with_context([column_map.column(index, *each) for index, each in enumerate(_spellings(rows))])
        roles = [column.role for column in columns]
        telling = sum(role in (*DEVIATIONS, *KEYS, "doubtful") for role in roles)
        if {*roles} & {*PER_TOOTH} or (
            telling > 1 and {*roles} & {*DEVIATIONS, "doubtful", "y", "master_angle", "encoder"}
        ):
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
    has_heading = above and len(above[-1].filled) == 3 and not above[-1].text(0).startswith("#")
    if len(first.cells) == 3 and all(map(is_number, first.cells)) and not has_heading:
        return Heading(tuple(Column("", axis) for axis in "xyz"))
    return None


def _is_known(text: str, column_map: ColumnMap) -> bool:
    return column_map.names(text) or column_of(text).role != "unknown"


def _is_lowest_row(row: Row, first: Row, column_map: ColumnMap) -> bool:
    cells = row.filled
    if (len(cells) == 1 and row.text(0) and len(first.filled) > 1) or _is_label_row(row):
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
        return False
    key = label_key(cells[0])
    return key in (*LABELS, "numbering", "filtered") or (key == "flank" and flank_sign(cells[1]) is not None)


def _continues_upward(row: Row, below: list[Row], column_map: ColumnMap) -> bool:
    cells = row.filled
    if _is_label_row(row) or cells[0].endswith(":") or (len(cells) == 1 and row.text(0) and below[0].text(0)):
        return False
    if any(map(is_number, cells)) and row.text(0) and not is_number(cells[0]) and not _is_key(cells[0]):
        return False
    known = [column_map.names(cell) or column_of(cell).is_understood for cell in cells]
    if all(column_of(cell).role == "unit" or not meanings_of(cell) for cell in below[0].filled):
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


def _with_context(columns: list[Column]) -> tuple[Column, ...]:
    """Settle the headings that mean one thing in one table, and another in the next."""
    roles = {column.role for column in columns}
    is_per_tooth = bool(roles & {*PER_TOOTH}) or not roles & {*KEYS} - {"tooth", "number"}
    changes = {"number": "aside", "unit": "doubtful" if roles & {*DEVIATIONS} else "deviation"}
    if is_per_tooth and "tooth" not in roles:
        changes[next((role for role in ("number", "z", "position") if role in roles), "number")] = "tooth"
    elif not roles & {"x", "y"}:
        changes["z"] = "face"
    return tuple(replace(column, role=changes.get(column.role, column.role)) for column in columns)
