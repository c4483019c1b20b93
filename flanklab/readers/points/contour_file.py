"""The contour scan of a Klingelnberg P40: a section mark such as `[B]`, then `number; x; y; z;` for each point."""

import re
from dataclasses import replace

import numpy as np

from flanklab.errors import InputError
from flanklab.model.measurement import CurveMeasurement, Shortfall
from flanklab.model.results import Notice
from flanklab.readers.parts import choose_part
from flanklab.readers.points import measurement_from_points
from flanklab.readers.source import ReadContext, SourceFile
from flanklab.readers.text.numbers import FAILURE_NUMBERS, with_plain_marks
from flanklab.schema import Floats, Integers
from flanklab.vocabulary import FLANKS, PITCH_NAMES

_START = re.compile(r"\s*\[[A-Za-z]\][ \t;]*\n\s*\d+[ \t]*;")
_MARK = re.compile(r"\[[A-Za-z]\][ \t;]*")
_NEED_THE_AXIS = ("profile_total", "profile_slope", *PITCH_NAMES)
_MOST_HEIGHT_SPREAD_MM = 0.2


def recognises(source: SourceFile) -> bool:
    return _START.match(source.text) is not None


def read(source: SourceFile, context: ReadContext) -> list[CurveMeasurement]:
    part = choose_part(None, context)
    xyz_mm, lines = _points(source.text)
    height_mm = float(np.median(xyz_mm[:, 2]))
    if (apart := np.abs(xyz_mm[:, 2] - height_mm) > _MOST_HEIGHT_SPREAD_MM).any():
        raise InputError(
            "this point is at another height than the rest, and a contour's z does not say where the face is: save "
            "each plane as a file of its own",
            line=int(lines[apart.argmax()]),
        )
    xyz_mm[:, 2] += part.face_width_mm / 2 - height_mm
    found = measurement_from_points(xyz_mm, teeth=None, flanks=None, lines=lines, part=part, stylus_diameter_mm=None)
    remarks = {
        "contour_axis_unknown": (
            "A contour's origin need not be on the gear's axis, and it was not refitted. An offset tilts the profiles "
            "and moves the teeth, so slopes, total deviations, pitch and the simulation prove nothing."
        ),
        "contour_height_unknown": f"z = {height_mm:g} mm is the machine's height. The contour was put at mid-face.",
    }
    if context.options.stylus_diameter_mm:
        remarks["stylus_ignored"] = "A contour holds surface points, so the stylus diameter was not applied."
    reason = "The contour's origin is not known to be on the gear's axis."
    return [
        replace(
            found,
            traces=tuple(replace(trace, position_mm=None) for trace in found.traces),
            shortfalls=(*found.shortfalls, *(Shortfall(_NEED_THE_AXIS, flank, reason) for flank in FLANKS)),
            notices=(*(Notice(code=code, message=message) for code, message in remarks.items()), *found.notices),
        )
    ]


def _points(text: str) -> tuple[Floats, Integers]:
    rows = [row.strip() for row in with_plain_marks(text).split("\n")]
    lines = np.array([number for number, row in enumerate(rows, 1) if row.strip(";") and not _MARK.fullmatch(row)])
    rows = [rows[line - 1] for line in lines.tolist()]
    if rows[0].endswith(";") and not rows[-1].endswith(";"):
        raise InputError("the file is cut off within a point", line=int(lines[-1]))
    table = _table(rows)
    if table is None:
        good, bad = 0, len(rows)
        while bad - good > 1:
            middle = (good + bad) // 2
            good, bad = (good, middle) if _table(rows[good:middle]) is None else (middle, bad)
        raise InputError(f"expected 'number; x; y; z;', but found {rows[good][:60]!a}", line=int(lines[good]))
    return table[:, 1:], lines


def _table(rows: list[str]) -> Floats | None:
    try:
        table = np.loadtxt([row.rstrip("; \t") or "?" for row in rows], delimiter=";", comments=None, ndmin=2)
    except ValueError:
        return None
    is_measured = (np.abs(table) < 1e9) & ~np.isin(table, FAILURE_NUMBERS)
    return table if table.shape[1] == 4 and is_measured.all() else None
