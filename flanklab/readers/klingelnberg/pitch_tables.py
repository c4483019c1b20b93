"""The pitch table of each flank, and the raw contacts that close a curve file."""

import re

import numpy as np

from flanklab.errors import InputError
from flanklab.model.results import Notice
from flanklab.readers.klingelnberg.samples import could_be_measured
from flanklab.readers.text.numbers import NUMBER, with_plain_marks, without_failures
from flanklab.schema import MAX_DEVIATION_UM, Floats
from flanklab.vocabulary import FLANKS, Flank

_ROW = re.compile(rf"\s*+(\d{{1,6}})\s++({NUMBER})\s++({NUMBER})(?:\s++({NUMBER}))?\s*+")


def read_pitch_table(
    lines: list[str], first_line: int, flank: Flank, teeth: int, undefined: float | None, notices: list[Notice]
) -> tuple[Floats, Floats | None]:
    """Return cumulative deviation and runout by tooth, from rows of tooth, fp, Fp and Fr."""
    rows: dict[int, str] = {}
    line_of: dict[int, int] = {}
    widths = set()
    for line_number, line in enumerate(lines, first_line):
        if not (row := _ROW.fullmatch(line)):
            if not line.strip() or (not rows and not re.search(r"\d", line)):
                continue
            raise InputError(f"{' '.join(line.split())[:60]!r} is no row of tooth, fp, Fp and Fr", line=line_number)
        tooth = int(row[1])
        if tooth in rows or not 1 <= tooth <= teeth:
            cause = "stands twice" if tooth in rows else f"cannot exist on a gear with {teeth} teeth"
            raise InputError(f"tooth {tooth} {cause}", line=line_number)
        rows[tooth], line_of[tooth] = line, line_number
        widths.add(row.lastindex)
        if len(widths) > 1:
            raise InputError("this row has another number of columns: the file is cut off or damaged", line=line_number)
    if len(rows) != teeth:
        cause = f"the {flank} pitch table has {len(rows)} rows for {teeth} teeth: the file is cut off or damaged"
        raise InputError(cause, line=first_line - 1)
    words = with_plain_marks(" ".join([rows[tooth] for tooth in range(1, teeth + 1)])).split()
    table = np.array(words, dtype=float).reshape(teeth, -1)[:, 1:]
    if undefined is not None and not could_be_measured(undefined):
        table[table == undefined] = np.nan
    table = without_failures(table, f"the {flank} pitch table", notices)
    if np.any(np.abs(table) > MAX_DEVIATION_UM) or np.isfinite(table[:, 1]).sum() < 2:
        raise InputError(f"the {flank} pitch table holds no usable values", line=first_line - 1)
    # The file states each pitch twice, which exposes a damaged digit. The first row may span an offset.
    disagreeing = np.flatnonzero(np.abs(np.diff(table[:, 1]) - table[1:, 0]) > 0.2)
    if len(disagreeing):
        raise InputError("fp is not the step in Fp: the table is damaged", line=line_of[int(disagreeing[0]) + 2])
    has_runout = table.shape[1] == 3 and np.isfinite(table[:, 2]).sum() >= 2 and (np.abs(table[:, 2]) > 0).any()
    return table[:, 1], table[:, 2] if has_runout else None


def contacted_flanks(lines: list[str], first_line: int, expected: int) -> set[Flank]:
    """Return the flanks that were probed. A file that stops among its contacts was cut off."""
    rows = [line for line in lines if line.lstrip()[:1].isdigit()]
    if len(rows) < expected or (rows and len(rows[-1].split()) < len(rows[0].split())):
        cause = f"the file is cut off: it ends in probe contact {len(rows)} of {expected}"
        raise InputError(cause, line=first_line + len(lines) - 1)
    letters = "".join(rows).upper()
    return {flank for flank in FLANKS if flank[0].upper() in letters}
