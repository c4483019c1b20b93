"""A result file (.mew): the machine's own values, as `code : label : value`."""

import re
from dataclasses import replace

from flanklab.errors import InputError
from flanklab.model.measurement import MachineResults, Shortfall, Value
from flanklab.model.results import Notice, Size
from flanklab.readers.klingelnberg import limits
from flanklab.readers.klingelnberg.gear_data import described_measurement
from flanklab.readers.klingelnberg.header import Header
from flanklab.readers.source import ReadContext, SourceFile
from flanklab.readers.text.numbers import exact_number
from flanklab.schema import MAX_DEVIATION_UM
from flanklab.vocabulary import PITCH_NAMES, SYMBOLS, WHOLE_GEAR_NAMES, Flank, SizeName

# A code's first three digits say what the value is. The last two are 1n for left and 2n for right.
_NAMES = {
    101: "helix_slope",
    104: "helix_total",
    107: "helix_form",
    201: "profile_slope",
    204: "profile_total",
    207: "profile_form",
    216: "tip_relief",
    301: "single_pitch",
    304: "pitch_jump",
    307: "pitch_range",
    310: "total_pitch",
    313: "sector_pitch",
    316: "runout",
    319: "thickness_variation",
}
# The slopes at the root or bottom, and at the tip or top.
_TWISTS = {"helix_twist": (102, 103, "helix_slope"), "profile_twist": (202, 203, "profile_slope")}
# Mean, least and greatest.
_SIZES: dict[SizeName, tuple[int, int, int]] = {
    "over_balls": (32810, 33110, 33410),
    "span": (34610, 34910, 35210),
    "root_diameter": (26430, 26490, 26470),
    "tip_diameter": (26740, 26700, 26780),
}
# Total and form of the twist traces, and diameters by tooth, which repeat the root's for the tip.
_KNOWN_AND_UNUSED = {105, 106, 108, 109, 205, 206, 208, 209, 264, 265, 266, 267, 268, 269, 328, 331, 334, 346, 349, 352}
# The machine writes this too where it has no value.
_PLACEHOLDER = 8999
_ROW = re.compile(r"\s*(\d{5})\s*:(.*):([^:]*)")
_FLANK_OF_DIGIT: dict[int, Flank] = {1: "left", 2: "right"}

# By code: line, label, and the value unless it is a placeholder.
_Rows = dict[int, tuple[int, str, float | None]]


def recognises(source: SourceFile) -> bool:
    return re.match(r"\s*HEADER\s+KS\.MW\.FILE", source.text) is not None


def read(source: SourceFile, context: ReadContext) -> list[MachineResults]:
    lines = source.text.split("\n")
    header = Header.parse(lines)
    measurement = described_measurement(MachineResults, header, context)
    teeth = int(header.required(22, "the number of teeth"))
    rows = _rows(lines, header)
    values, shortfalls = _values(rows, header, teeth)
    return [
        replace(
            measurement,
            machine_values=(*values, *_twists(rows, header, teeth)),
            sizes=tuple(_sizes(rows, header)),
            shortfalls=(*shortfalls, *_cut_off(rows)),
            notices=(*measurement.notices, *_unknown(rows)),
        )
    ]


def _rows(lines: list[str], header: Header) -> _Rows:
    rows: _Rows = {}
    for line_number, line in enumerate(lines[header.end :], header.end + 1):
        if not line.strip():
            continue
        row = _ROW.fullmatch(line)
        if not row or (line_number == len(lines) and not re.search(r"[.,]\d", row[3])):
            cause = "the file is cut off" if line_number == len(lines) else "it is not `code : label : number`"
            raise InputError(f"cannot read {' '.join(line.split())[:60]!r}: {cause}", line=line_number)
        code, value = int(row[1]), exact_number(row[3], line_number, f"code {row[1]}", also_missing=_PLACEHOLDER)
        if code in rows:
            raise InputError(f"code {code} stands twice, first on line {rows[code][0]}", line=line_number)
        rows[code] = (line_number, row[2], None if value is None or abs(value) > MAX_DEVIATION_UM else float(value))
    return rows


def _tooth(line: int, label: str, teeth: int) -> int:
    found = re.search(r"(\d{1,6})[a-z]?\s*$", label)
    if not found or not 1 <= int(found[1]) <= teeth:
        raise InputError(f"the label {label.strip()[:40]!r} names no tooth from 1 to {teeth}", line=line)
    return int(found[1])


def _values(rows: _Rows, header: Header, teeth: int) -> tuple[list[Value], list[Shortfall]]:
    values, shortfalls = [], []
    for code, (line, label, value_um) in rows.items():
        name, flank = _NAMES.get(code // 100), _FLANK_OF_DIGIT.get(code // 10 % 10)
        if name is None or flank is None:
            continue
        tooth = _tooth(line, label, teeth) if code < 30000 else None
        flank = None if name in WHOLE_GEAR_NAMES else flank
        if value_um is None:
            reason = f"The machine has no value for {' '.join(label.split())[:40]} (line {line})."
            shortfalls.append(Shortfall((name,), flank, reason))
        else:
            length_mm = limits.slope_length_mm(header, name, flank)
            values.append(Value(name, value_um, flank, tooth, reference_length_mm=length_mm, origin="machine"))
    return values, shortfalls


def _twists(rows: _Rows, header: Header, teeth: int) -> list[Value]:
    twists = []
    for name, (first, second, slope) in _TWISTS.items():
        for code, (line, label, first_um) in rows.items():
            flank = _FLANK_OF_DIGIT.get(code // 10 % 10)
            second_um = rows.get(second * 100 + code % 100, (0, "", None))[2]
            if code // 100 == first and flank and first_um is not None and second_um is not None:
                tooth, length_mm = _tooth(line, label, teeth), limits.slope_length_mm(header, slope, flank)
                twists.append(Value(name, first_um - second_um, flank, tooth, None, length_mm, origin="machine"))
    return twists


def _sizes(rows: _Rows, header: Header) -> list[Size]:
    sizes = []
    for name, codes in _SIZES.items():
        mean_mm, min_mm, max_mm = (rows.get(code, (0, "", None))[2] for code in codes)
        if mean_mm:
            sizes.append(limits.size(header, name, mean_mm, min_mm, max_mm))
    return sizes


def _cut_off(rows: _Rows) -> list[Shortfall]:
    """Rows come in the order of their codes, so a file cut between two lines lacks the last characteristics."""
    last = max(rows, default=0) // 100
    names = tuple(name for kind, name in _NAMES.items() if kind > last and name in (*PITCH_NAMES, *WHOLE_GEAR_NAMES))
    reason = f"The result file ends before {', '.join(SYMBOLS[name] for name in names)}, so it may be cut off."
    return [Shortfall(names, None, reason)] if names else []


def _unknown(rows: _Rows) -> list[Notice]:
    known = _KNOWN_AND_UNUSED | set(_NAMES) | {kind for twist in _TWISTS.values() for kind in twist[:2]}
    labels = {code // 100: " ".join(row[1].split())[:30] for code, row in reversed(rows.items())}
    unknown = [f"{kind} ({label})" for kind, label in sorted(labels.items()) if kind not in known]
    message = f"Results with unknown codes were left out: {', '.join(unknown[:20])}."
    return [Notice(code="unknown_results", message=message)] if unknown else []
