"""One trace of a curve file, from its head line and its numbers."""

import re
from dataclasses import dataclass, field

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.gear import Gear
from flanklab.model.measurement import Trace
from flanklab.model.results import Notice
from flanklab.readers.klingelnberg.header import NUMBER, Header, to_number
from flanklab.readers.klingelnberg.samples import could_be_measured, read_samples
from flanklab.schema import MAX_SAMPLES_PER_TRACE, Floats
from flanklab.vocabulary import Flank, TraceKind

# `Zahn-Nr.: 7 links / 120 Werte x= 12.3`, perhaps after a title, and perhaps with a tag such as `1a` or `1k`.
HEAD = re.compile(
    r":\s*(?P<tooth>\d{1,6})(?P<tag>[a-z]?)\s*(?P<plane>/[^/]{1,40}?)?\s(?P<flank>links|rechts|left|right)\s*"
    r"/\s*(?P<count>\d{1,9})\b(?P<rest>.*)",
    re.IGNORECASE,
)
_POSITION = re.compile(rf"\b([xdz])\s*=\s*({NUMBER})", re.IGNORECASE)
_TITLES: dict[TraceKind, re.Pattern[str]] = {
    "helix": re.compile(r"flankenlinie|\blead\b|\bhelix\b", re.IGNORECASE),
    "profile": re.compile(r"profil", re.IGNORECASE),
}
# A twist trace's tag: its kind, and the code of its position.
_TWIST_TAGS: dict[str, tuple[TraceKind, int]] = {
    "f": ("helix", 48),
    "k": ("helix", 49),
    "u": ("profile", 68),
    "o": ("profile", 69),
}
_PLANE_CODES: dict[TraceKind, dict[str, int]] = {
    "helix": {"": 46, "a": 48, "b": 46, "c": 49},
    "profile": {"": 65, "a": 68, "b": 65, "c": 69},
}


def titled_kind(line: str) -> TraceKind | None:
    return next((kind for kind, title in _TITLES.items() if title.search(line)), None)


def flank_named(word: str) -> Flank:
    return "left" if word.lower().startswith("l") else "right"


def undefined_value(header: Header) -> tuple[float | None, list[Notice]]:
    line, text = header.keys.get("UNDEFINED", (None, ""))
    if line is None:
        return None, []
    if not re.fullmatch(NUMBER, text):
        raise InputError(f"{text[:20]!r} is not a number", line=line, field="UNDEFINED")
    if not could_be_measured(to_number(text)):
        return to_number(text), []
    message = (
        f"Line {line}: undefined samples are marked by {text}, which a true sample can be too; the file was probably "
        "edited. That value was taken as undefined except where it lies in line with both its neighbours."
    )
    return to_number(text), [Notice(code="suspect_undefined_value", message=message)]


@dataclass(frozen=True)
class Scans:
    """Where a file's samples lie. The header says so for all the traces of a kind and flank, which share one array."""

    header: Header
    gear: Gear
    _along_mm: dict[tuple[TraceKind, Flank, int], Floats] = field(default_factory=dict)

    def along_mm(self, kind: TraceKind, flank: Flank, count: int) -> Floats:
        if (along_mm := self._along_mm.get((kind, flank, count))) is None:
            along_mm = self._along_mm[kind, flank, count] = np.linspace(*self._ends_mm(kind, flank), count)
            along_mm.flags.writeable = False
        return along_mm

    def _ends_mm(self, kind: TraceKind, flank: Flank) -> tuple[float, float]:
        header, gear = self.header, self.gear
        codes = (41, 44) if kind == "profile" else (61, 64)
        start_mm, end_mm = (header.required(code, f"an end of the {kind} scan", flank) for code in codes)
        if kind == "profile":
            if start_mm < 2 * gear.base_radius_mm - 0.01:
                raise header.error(41, "the scan starts inside the base circle, so its samples cannot be placed")
            start_mm, end_mm = gear.roll_mm(start_mm), gear.roll_mm(end_mm)
        if not 0.01 < end_mm - start_mm < 1e4:
            raise header.error(codes[1], f"the {kind} scan does not end beyond its start")
        return start_mm, end_mm


def read_trace(
    head: re.Match[str],
    line: int,
    lines: list[str],
    *,
    block_kind: TraceKind | None,
    scans: Scans,
    undefined: float | None,
) -> tuple[Trace, list[Notice]]:
    header, gear = scans.header, scans.gear
    tooth, flank, count, tag = int(head["tooth"]), flank_named(head["flank"]), int(head["count"]), head["tag"].lower()
    if not 1 <= tooth <= gear.teeth:
        raise InputError(f"tooth {tooth} cannot exist on a gear with {gear.teeth} teeth", line=line)
    if not 4 <= count <= MAX_SAMPLES_PER_TRACE:
        raise InputError(f"a trace needs 4 to {MAX_SAMPLES_PER_TRACE} values, not {count}", line=line)
    position = _POSITION.search(head["rest"])
    kind: TraceKind | None
    if position:
        # A profile is taken at a height, and a helix at a diameter or a roll length.
        kind = "profile" if position[1].lower() == "z" else "helix"
    else:
        kind = _TWIST_TAGS[tag][0] if tag in _TWIST_TAGS else titled_kind(head.string) or block_kind
    if kind is None:
        raise InputError("nothing says whether this trace is a profile or a helix", line=line)

    if position:
        value_mm = to_number(position[2])
        position_mm: float | None = gear.diameter_mm(value_mm) if position[1].lower() == "x" else value_mm
    else:
        code = _TWIST_TAGS[tag][1] if tag in _TWIST_TAGS else _PLANE_CODES[kind].get(tag)
        position_mm = header.number(code, flank) if code else None

    along_mm = scans.along_mm(kind, flank, count)
    samples, notices = read_samples(lines, line + 1, count, undefined, f"the {flank} {kind} of tooth {tooth}{tag}")
    deviation_um = -samples if flank == "left" else samples
    return Trace(kind, tooth, flank, along_mm, deviation_um, position_mm, True), notices
