"""Tables beside each other, each with its own tooth column."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from flanklab.readers.tables.columns import DEVIATIONS
from flanklab.readers.tables.table import Table


def apart(table: Table) -> list[Table]:
    starts = [index for index, (column, _) in enumerate(table.series) if column.role == "tooth"]
    if len(starts) < 2:
        return [table]
    if all(np.array_equal(table.series[starts[0]][1], table.series[each][1], equal_nan=True) for each in starts):
        return [replace(table, series=[each for index, each in enumerate(table.series) if index not in starts[1:]])]
    blocks = [table.series[start:end] for start, end in pairwise([0, *starts[1:], len(table.series)])]
    if not all(any(column.role in DEVIATIONS for column, _ in block) for block in blocks):
        return [table]
    tables = []
    for block in blocks:
        rows = np.isfinite([values for _, values in block]).any(axis=0)
        series = [(column, values[rows]) for column, values in block]
        tables.append(replace(table, series=series, lines=table.lines[rows], notices=list(table.notices)))
    return tables
