"""What a column holds, by its heading."""

import difflib
import re
from dataclasses import dataclass, replace
from functools import lru_cache

from flanklab.readers.text.numbers import plain_number
from flanklab.readers.text.units import RAD_PER_UNIT, UNITS, has_odd_unit, without_scale
from flanklab.readers.text.words import MEANINGS, meanings_of, words_of
from flanklab.vocabulary import Flank, TraceKind

LABELS = ("serial", "part", "stage", "date", "station")
PER_TOOTH = ("cumulative", "single", "pitch", "runout")
DEVIATIONS = (*PER_TOOTH, "deviation")
PLACES = ("roll", "roll_length", "roll_angle", "diameter", "radius", "face", "position", "x", "y", "z")
ANGLES = ("angle", "master_angle", "encoder")
KEYS = ("tooth", "number", *PLACES, *ANGLES)
_MEASURED = {*DEVIATIONS, "left", "right", "profile", "helix", "composite", "um", "uin", "urad", "arcsec"}
_WORDS_TO_SPELL = [word for word, meaning in MEANINGS.items() if meaning in {*_MEASURED, "tooth", "flank"} and word[3:]]


@dataclass(frozen=True)
class Column:
    heading: str
    # Besides the groups above: flank; aside for what is known to be of no use here; ignored by the map; unknown;
    # doubtful for what may be measured data; and unit for a heading with nothing else.
    role: str
    unit: str | None = None
    flank: Flank | None = None
    tooth: int | None = None
    kind: TraceKind | None = None
    # The height of a profile, or the diameter of a helix.
    plane_mm: float | None = None
    sign: int = 1
    # 0.001 for a column in thousandths of its unit.
    scale: float = 1.0

    @property
    def is_understood(self) -> bool:
        return self.role not in ("unknown", "doubtful")

    @property
    def is_numeric(self) -> bool:
        return self.role in DEVIATIONS or self.role in PLACES or self.role in ANGLES

    @property
    def is_in_large_unit(self) -> bool:
        """Tell whether the values are whole millimetres or inches, of which no gear has thousands."""
        return self.scale == 1 and (self.unit in ("mm", "inch") or (self.role in PLACES and self.unit != "um"))


_PLANE = re.compile(r"(?i)(?:@|(?<![a-z])(?:[zbd]|face|height|diameter)\s*=)\s*([0-9]+(?:[.,][0-9]+)?)\s*(?:mm)?")
_SHORT_TOOTH = re.compile(r"(?i)(?<![a-z])[tz][ _]?(?=[0-9])")
_ENCODER = re.compile(r"(?i)(?:encoder|enc|drehgeber|geber)[ _]?[12ab](?![a-z0-9])|input|output|antrieb|abtrieb")


@lru_cache(maxsize=4096)
def column_of(heading: str) -> Column:
    plane = _PLANE.search(text := heading[:200])
    text, scale = without_scale(_SHORT_TOOTH.sub(" tooth ", _PLANE.sub(" ", text)))
    words, found = words_of(text), meanings_of(text)
    if _ENCODER.search(text) and (rest := meanings_of(_ENCODER.sub(" ", text))) <= {"angle", *RAD_PER_UNIT}:
        is_angle = bool(rest) or "encoder" in words
        if is_angle and len(rest - {"angle"}) <= 1:
            return Column(heading, "encoder", min(rest - {"angle"}, default=None), scale=scale)
    # In American usage, a flank's index is its cumulative pitch.
    if "index" in words and found & {"left", "right", "deviation"} and not found & {"single", "pitch", "tooth"}:
        found.add("cumulative")
    units = found & UNITS or ({"inch"} if words[-1:] == ("in",) else set())
    if {"rad", "deg"} == units:
        # "Rad" is also German for a gear.
        units = {"deg"}
    numbers = [int(word) for word in words if word.isascii() and word.isdigit()]
    role = _role(found - UNITS, units)
    if role != "aside" and ("?" in found or len(units) > 1 or len(numbers) > 1 or {"left", "right"} <= found):
        role = "unknown"
    if numbers and role != "aside" and (role != "deviation" or has_odd_unit(text)):
        role = "unknown"
    if role == "unknown":
        is_near = found & _MEASURED or any(difflib.get_close_matches(word, _WORDS_TO_SPELL, 1, 0.8) for word in words)
        return Column(heading, "doubtful" if is_near else "unknown")
    column = Column(heading, role, min(units, default=None), scale=scale)
    if role not in DEVIATIONS:
        return column
    return replace(
        column,
        flank="left" if "left" in found else "right" if "right" in found else None,
        tooth=numbers[0] if numbers else None,
        kind="profile" if "profile" in found else "helix" if "helix" in found else None,
        plane_mm=plain_number(plane[1]) if plane else None,
    )


def _role(found: set[str], units: set[str]) -> str:
    is_angle = bool(units & RAD_PER_UNIT.keys())
    is_deviation = bool(found & {"deviation", "composite", "left", "right"} or units & {"um", "uin"})
    if "aside" in found:
        return "aside"
    if "runout" in found:
        return "runout"
    if "pitch" in found and found & {"diameter", "radius", "angle"}:
        return "aside"
    if {"cumulative", "single"} <= found:
        return "unknown"
    for role in ("cumulative", "single", "pitch"):
        if role in found:
            return "unknown" if found & {"profile", "helix", "composite"} else role
    if len(axes := found & {"x", "y", "z"}) == 1 and found - axes <= {"value", "position", "number"}:
        return axes.pop()
    if not is_deviation and (place := _place(found, is_angle)):
        return place
    if is_deviation and found - {"deviation", "value"} <= {"diameter", "radius", "x", "y", "z"} and found & {*PLACES}:
        return "unknown"
    if found & {"deviation", "composite", "left", "right", "value", "profile", "helix", "0"}:
        return "deviation"
    for role in ("numbering", "filtered", *LABELS, "flank", "tooth", "gap", "number"):
        if role in found:
            return {"gap": "tooth", "numbering": "aside", "filtered": "aside"}.get(role, role)
    return "unit" if units and not found else "unknown"


def _place(found: set[str], is_angle: bool) -> str | None:
    if "master" in found:
        return "master_angle"
    if "roll_angle" in found or ("roll" in found and (is_angle or "angle" in found)):
        return "roll_angle"
    if "roll_length" in found or {"roll", "length"} <= found:
        return "roll_length"
    if found & {"angle", "gear_angle"} or (is_angle and found & {"gear", "position"}):
        return "angle"
    for role in ("roll", "diameter", "radius", "face", "position"):
        if role in found:
            return role
    return "position" if "length" in found else None
