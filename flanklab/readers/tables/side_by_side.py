"""Tables that stand beside each other under one row of headings."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from flanklab.readers.tables.columns import DEVIATIONS, KEYS, LABELS
from flanklab.readers.tables.table import Series, Table
from flanklab.readers.tables.titles import Titles
from flanklab.schema import Integers

_NO_KEYS = ("x", "y", "z", "encoder")


def split_side_by_side(table: Table) -> list[Table]:
    """Return the tables in this one, each with its own column of teeth, angles or positions."""
    if of_gears := [each for each in table.having("deviation") if each[0].serial]:
        keys = [each for each in table.series if not each[0].serial]
        return [_part_of(table, [*keys, each], table.lines, {"serial": each[0].serial or ""}) for each in of_gears]
    roles = [column.role for column, _ in table.series]
    if (key := next((role for role in KEYS if roles.count(role) > 1 and role not in _NO_KEYS), None)) is None:
        return [table]
    if key == "angle" and not table.having(*DEVIATIONS, "master_angle"):
        return [table]
    starts = [index for index, role in enumerate(roles) if role == key]
    if all(np.array_equal(table.series[starts[0]][1], table.series[each][1], equal_nan=True) for each in starts):
        return [replace(table, series=[each for index, each in enumerate(table.series) if index not in starts[1:]])]
    blocks = _by_flank(table, key) or [table.series[start:end] for start, end in pairwise([0, *starts[1:], len(roles)])]
    if not all(any(column.role in (*DEVIATIONS, "master_angle") for column, _ in block) for block in blocks):
        return [table]
    # What stands left of the first key, such as the tooth of several traces, holds for all.
    shared = [
        each for each in blocks[0][: starts[0]] if roles.count(each[0].role) == 1 and each[0].role not in DEVIATIONS
    ]
    tables = []
    for number, block in enumerate(blocks):
        rows = np.isfinite([values for column, values in block if column.role not in LABELS]).any(axis=0)
        flank = next((column.flank for column, _ in block if column.role == key), None)
        series = [(column, values[rows]) for column, values in (*(shared if number else ()), *block)]
        tables.append(_part_of(table, series, table.lines[rows], {"flank": flank} if flank else {}))
    return [_stacked(tables)] if key == "tooth" and _are_parts_of_one(tables) else tables


def _part_of(table: Table, series: list[Series], lines: Integers, titles: Titles) -> Table:
    return replace(
        table,
        series=series,
        lines=lines,
        titles=table.titles | titles,
        notices=list(table.notices),
        shortfalls=list(table.shortfalls),
        unused=list(table.unused),
    )


def _by_flank(table: Table, key: str) -> list[list[Series]]:
    """Where each angle names its flank, the columns may come in any order."""
    if not all(column.flank for column, _ in table.having(key, *DEVIATIONS)):
        return []
    return [[each for each in table.series if each[0].flank == flank] for flank in ("left", "right")]


def _are_parts_of_one(tables: list[Table]) -> bool:
    """Tell whether the teeth go on in the next block, as in a table that was set in two halves to fit the page."""
    kinds = {tuple(replace(column, heading="") for column, _ in table.series) for table in tables}
    teeth = [{*table.having("tooth")[0][1].tolist()} for table in tables]
    return len(kinds) == 1 and len(set().union(*teeth)) > max(map(len, teeth))


def _stacked(tables: list[Table]) -> Table:
    series = [
        (column, np.concatenate([table.series[index][1] for table in tables]))
        for index, (column, _) in enumerate(tables[0].series)
    ]
    return replace(tables[0], series=series, lines=np.concatenate([table.lines for table in tables]))
