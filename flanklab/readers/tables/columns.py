"""What a column holds, by its heading."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from flanklab.readers.text.names import is_statistic, names_of_symbol
from flanklab.readers.text.numbers import plain_number
from flanklab.readers.text.units import QUOTED_FIGURE, RAD_PER_UNIT, UNITS, bare_scale, has_odd_unit, without_scale
from flanklab.readers.text.vague_names import is_of_other_feature
from flanklab.readers.text.words import BESIDE_THE_POINT, MEANINGS, folded, meanings_of, words_of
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
    # doubtful for what looks like measured data; unit for a heading with nothing else; and row_unit and
    # trace_kind for a column whose cells are units, or say profile or helix.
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
    # The unit is that of the column map, and gives way to any that the file states.
    has_mapped_unit: bool = False
    # The column is set aside, but holds a measurement if its numbers vary, as a tooth thickness does.
    may_be_measured: bool = False
    # Drive or coast, which a title may assign to a flank.
    side: str | None = None
    # The gear that this column is of, where a table has a column for each.
    serial: str | None = None
    has_unknown_words: bool = False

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
_INCH_MARK = re.compile(r'(?i)[\[(]\s*in\.?\s*[\])]|^[^"]*[^"\d]"$')
SERIAL_AS_HEADING = re.compile(
    r"(?i)(?:s/?n|serial|serien\w*|part|piece|sample|gear|teil|rad|kus|szt\w*)\W*(?:n[or]\W*)?(\S*\d\S*)"
)
_OTHER_QUANTITY = re.compile(r"[\[(](?:° ?[CF]|m?s|sec|h|%|k?N|Nm|rpm|1/min|Hz|k?g)[\])]")
_ENCODER = re.compile(r"(?i)(?:encoder|enc|drehgeber|geber)[ _]?[12ab](?![a-z0-9])|input|output|antrieb|abtrieb")


@lru_cache(maxsize=4096)
def column_of(heading: str) -> Column:
    if serial := SERIAL_AS_HEADING.fullmatch(heading[:200]):
        # Whether it is a column of one gear's values, the table's other columns will show.
        return Column(heading, "unknown", serial=serial[1])
    if _OTHER_QUANTITY.search(heading[:200]):
        return Column(heading, "aside")
    plane = _PLANE.search(text := heading[:200])
    if (bare := QUOTED_FIGURE.sub(" ", text)) != text and (quantity := column_of(bare)).role in DEVIATIONS:
        return replace(quantity, heading=heading)
    text, scale = without_scale(_SHORT_TOOTH.sub(" tooth ", _PLANE.sub(" ", text)))
    words, found = words_of(text), meanings_of(text)
    if _ENCODER.search(text) and (rest := meanings_of(_ENCODER.sub(" ", text))) <= {"angle", *RAD_PER_UNIT}:
        is_angle = bool(rest) or "encoder" in words
        if is_angle and len(rest - {"angle"}) <= 1:
            return Column(heading, "encoder", min(rest - {"angle"}, default=None), scale=scale)
    # In American usage, a flank's index is its cumulative pitch.
    if (
        "index" in words
        and found & {"left", "right", "drive", "coast", "deviation"}
        and not found & {"single", "pitch", "tooth"}
    ):
        found.add("cumulative")
    if "radial" in words and "probe" in found:
        found.add("runout")
    units = _units(text)
    numbers = [int(word) for word in words if word.isascii() and word.isdigit()]
    role = _role(found - UNITS, units)
    unknown = [word for word in words if word not in MEANINGS and not word.isdigit()]
    is_loose = bool(unknown) and _is_plain_enough(role, found, unknown, text)
    if role != "aside" and (
        (unknown and not is_loose) or len(units) > 1 or len(numbers) > 1 or {"left", "right"} <= found
    ):
        role = "unknown"
    if numbers and role != "aside" and (role != "deviation" or has_odd_unit(text)):
        role = "unknown"
    if role == "unknown":
        is_near = found & _MEASURED or any(map(_is_misspelt, words))
        return Column(heading, "doubtful" if is_near else "unknown")
    column = Column(heading, role, min(units, default=None), scale=scale)
    flank: Flank | None = "left" if "left" in found else "right" if "right" in found else None
    if role == "aside":
        return replace(column, may_be_measured=_may_be_measured(found))
    if role not in DEVIATIONS:
        return replace(column, flank=flank if role in ANGLES else None)
    return replace(
        column,
        flank=flank,
        side=min(found & {"drive", "coast"}, default=None),
        has_unknown_words=is_loose,
        tooth=numbers[0] if numbers else None,
        kind="profile" if "profile" in found else "helix" if "helix" in found else None,
        plane_mm=plain_number(plane[1]) if plane else None,
    )


def _is_plain_enough(role: str, found: set[str], unknown: list[str], text: str) -> bool:
    """Tell whether a heading names its quantity so plainly that further words cannot make it another."""
    is_named = role in ("runout", "pitch") or (role in PER_TOOTH and found & {"pitch", "deviation", "left", "right"})
    is_named = is_named or (role == "deviation" and found & {"composite", "profile", "helix"})
    if not is_named or is_of_other_feature(folded(text)) or is_statistic(" ".join(unknown)):
        return False
    return not any(_is_misspelt(word) or len(word) < 2 or names_of_symbol(word) for word in unknown)


def _is_misspelt(word: str) -> bool:
    return bool(difflib.get_close_matches(word, _WORDS_TO_SPELL, 1, 0.8))


@lru_cache(maxsize=4096)
def unit_in_heading(heading: str) -> tuple[str | None, float]:
    """Return the unit and scale that a heading states, whatever else it says. One not understood is `other_unit`."""
    text, scale = without_scale(QUOTED_FIGURE.sub(" ", _PLANE.sub(" ", heading[:200])))
    # A lone `m` is seldom a metre.
    units = _units(re.sub(r"(?i)(?<![^\W_]|[?\ufffd])m(?![^\W_])(?![\])])", " ", text))
    in_brackets = re.search(r"\[(\w+)\]", text)
    is_unknown = bare_scale(text) or (in_brackets and meanings_of(in_brackets[1]) == {"?"})
    if len(units) > 1 or has_odd_unit(text) or (not units and is_unknown):
        return "other_unit", 1.0
    return min(units, default=None), scale


def _units(text: str) -> set[str]:
    units = meanings_of(text) & UNITS
    if not units and (words_of(text)[-1:] == ("in",) or _INCH_MARK.search(text)):
        return {"inch"}
    # "Rad" is also German for a gear.
    return {"deg"} if units == {"rad", "deg"} else units


def _may_be_measured(found: set[str]) -> bool:
    if "nominal" in found:
        # As in `Deviation from nominal`. Alone, or beside a place, it heads the drawing's values.
        return bool(found & {"deviation", "value", "runout", "?"})
    quantities = {*PER_TOOTH, "size", "jump", "profile", "helix", "composite"}
    return bool(found & quantities or ("limit" not in found and found & _MEASURED))


def _role(found: set[str], units: set[str]) -> str:
    is_angle = bool(units & RAD_PER_UNIT.keys())
    is_deviation = bool(found & {"deviation", "composite", "left", "right"} or units & {"um", "uin"})
    if found & BESIDE_THE_POINT:
        return "aside"
    if found - {"left", "right", "flank", "gear", "value", "position"} == {"angle"} and not units - RAD_PER_UNIT.keys():
        return "angle"
    if "runout" in found:
        return "runout"
    if found == {"pitch", "number"} and not units:
        return "tooth"
    if "pitch" in found and found & {"diameter", "radius", "angle"}:
        return "aside"
    if {"cumulative", "single"} <= found:
        return "unknown"
    for role in ("cumulative", "single", "pitch"):
        if role in found:
            return "unknown" if found & {"profile", "helix", "composite"} else role
    if len(axes := found & {"x", "y", "z"}) == 1 and found - axes <= {"value", "position", "number", "dimension"}:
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
    if found == {"unit"} and not units:
        return "row_unit"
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


def plain_headings(columns: Iterable[Column]) -> str:
    """Return examples of the plain headings that suit a table with these columns."""
    roles = {each.role for each in columns}
    if roles & {"x", "y"}:
        return "x_mm, y_mm, z_mm"
    if roles & {*ANGLES}:
        return "deviation_um, deviation_arcsec, gear_angle_deg, master_angle_deg"
    if roles & {*PLACES} and not roles & {*PER_TOOTH}:
        return "deviation_um, tooth_7_left_um, roll_mm, angle_deg, deviation_left_deg"
    return "cumulative_left_um, single_left_um, runout_um"
