"""One trace of a curve file, from its head line and its numbers."""

import re

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.gear import Gear
from flanklab.model.measurement import Trace
from flanklab.model.results import Notice
from flanklab.readers.klingelnberg.header import Header
from flanklab.readers.klingelnberg.samples import could_be_measured, read_samples
from flanklab.readers.text.numbers import NUMBER, plain_number, with_plain_marks
from flanklab.readers.text.words import flank_of, flank_sign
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
    if (sign := flank_sign(word.lower())) is None:
        raise InputError(f"{word!r} is not a flank")
    return flank_of(sign)


class TraceReader:
    """Reads the traces of one file. Its header says where their samples lie, and how an undefined one is marked."""

    def __init__(self, header: Header, gear: Gear, notices: list[Notice]) -> None:
        self._header, self._gear, self._notices = header, gear, notices
        # The traces of a kind and flank share one array.
        self._along_mm: dict[tuple[TraceKind, Flank, int], Floats] = {}
        line, text = header.keys.get("UNDEFINED", (None, ""))
        self.undefined = plain_number(text)
        if line and self.undefined is None:
            raise InputError(f"{text[:20]!r} is not a number", line=line, field="UNDEFINED")
        if self.undefined is not None and could_be_measured(self.undefined):
            message = (
                f"Line {line}: undefined samples are marked by {text}, which a true sample can be too; the file was "
                "probably edited. That value was taken as undefined except where it lies in line with both its "
                "neighbours."
            )
            notices.append(Notice(code="suspect_undefined_value", message=message))

    def read(self, head: re.Match[str], line: int, lines: list[str], block_kind: TraceKind | None) -> Trace:
        header, gear = self._header, self._gear
        tooth, count, tag = int(head["tooth"]), int(head["count"]), head["tag"].lower()
        flank = flank_named(head["flank"])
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
            value_mm = float(with_plain_marks(position[2]))
            position_mm: float | None = gear.diameter_mm(value_mm) if position[1].lower() == "x" else value_mm
        else:
            code = _TWIST_TAGS[tag][1] if tag in _TWIST_TAGS else _PLANE_CODES[kind].get(tag)
            position_mm = header.number(code, flank) if code else None

        along_mm = self._positions_mm(kind, flank, count)
        name = f"the {flank} {kind} of tooth {tooth}{tag}"
        samples = read_samples(lines, line + 1, count, self.undefined, name, self._notices)
        return Trace(kind, tooth, flank, along_mm, -samples if flank == "left" else samples, position_mm, True)

    def _positions_mm(self, kind: TraceKind, flank: Flank, count: int) -> Floats:
        if (along_mm := self._along_mm.get((kind, flank, count))) is None:
            along_mm = self._along_mm[kind, flank, count] = np.linspace(*self._ends_mm(kind, flank), count)
            along_mm.flags.writeable = False
        return along_mm

    def _ends_mm(self, kind: TraceKind, flank: Flank) -> tuple[float, float]:
        header, gear = self._header, self._gear
        codes = (41, 44) if kind == "profile" else (61, 64)
        start_mm, end_mm = (header.required(code, f"an end of the {kind} scan", flank) for code in codes)
        if kind == "profile":
            if start_mm < 2 * gear.base_radius_mm - 0.01:
                raise header.error(41, "the scan starts inside the base circle, so its samples cannot be placed")
            start_mm, end_mm = gear.roll_mm(start_mm), gear.roll_mm(end_mm)
        if not 0.01 < end_mm - start_mm < 1e4:
            raise header.error(codes[1], f"the {kind} scan does not end beyond its start")
        return start_mm, end_mm
