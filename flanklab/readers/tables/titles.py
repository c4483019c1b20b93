"""What title rows and a sheet's name plainly say of a table."""

import re
from itertools import pairwise
from typing import Any

from flanklab.errors import InputError
from flanklab.model.results import Notice
from flanklab.readers.tables.columns import LABELS, PER_TOOTH, column_of
from flanklab.readers.tables.sheet import Row
from flanklab.readers.text.dates import read_date
from flanklab.readers.text.units import QUOTED_FIGURE, UNITS, um_per_unit, unit_stated
from flanklab.readers.text.words import (
    BESIDE_THE_POINT,
    MEANINGS,
    flank_of,
    flank_sign,
    folded,
    label,
    meanings_of,
    words_of,
)

Titles = dict[str, str]

_KEYS = {*LABELS, "numbering", "filtered", "unit", "flank", "tooth"}
_TOPICS = {"profile", "helix", "runout", "cumulative", "single", "pitch", "composite"}
_COUNTERCLOCKWISE = r"(counter|anti).?clockwise|ccw|gegen.*uhrzeiger\w*|proti.*|przeciwnie.*"
_CLOCKWISE = r"clockwise|cw|(im )?uhrzeiger\w*|(po|ve) smeru.*|zgodnie.*"
_DIRECTION = re.compile(r"\bhand(?:ed)?\b|direction|richtung|steigend|helix angle|ungswinkel|°|\bsmer|kierun")
_COMPARATOR = re.compile(r"[ck]omparator|relative? ?(?:me|ver)|(?:differenz|vergleichs)(?:me|ver)|pomern|porownaw")
_RANGE = re.compile(
    r"(?:evaluat|auswert|vyhodno|zakres oceny)\D{0,40}?(\d+(?:[.,]\d+)?)\D{0,5}?(?:to|bis|az|do|[-–…]|\.\.+)\s*"
    r"(\d+(?:[.,]\d+)?)"
)
_ACTIVE_PROFILE = re.compile(r"\b([se])ap\b\D{0,20}?(\d+(?:[.,]\d+)?)")
_PITCH_LINE = re.compile(r"(?i)pitch ?(?:line|circle|dia)")
_OF_SOMETHING_ELSE = {*BESIDE_THE_POINT, "diameter", "radius", "face", "angle"}
_TOOTH_COUNTS = {"teeth", "zuby", "zeby"}


def label_key(text: str) -> str | None:
    found = meanings_of(text) - {"number", "value"}
    if found == {"serial", "part"}:
        return "serial"
    if words_of(text) in (("werkstuck",), ("werkstueck",), ("workpiece",)):
        return "part"
    return found.pop() if len(found) == 1 and found <= _KEYS and not _TOOTH_COUNTS & {*words_of(text)} else None


def titles_in(rows: list[Row]) -> Titles:
    titles: Titles = {}
    for row in rows:
        text = folded(" ".join(row.filled)[:500])
        if _COMPARATOR.search(text):
            titles["method"] = "comparator"
        if found := _RANGE.search(text):
            titles |= {"range_start": found[1], "range_end": found[2]}
        titles |= {
            "range_start" if end == "s" else "range_end": number for end, number in _ACTIVE_PROFILE.findall(text)
        }
        cells = [piece.strip("# ") for cell in row.filled[:20] for piece in re.split(r"[;,|]\s|\s{2,}", cell[:500])]
        while cells:
            cell = cells.pop(0)
            name, value = [*re.split(r"\s*[:=]\s*", cell, maxsplit=1), ""][:2]
            if unit := re.search(r"(?i)\s(units? ?= ?\w+)", cell):
                cells.insert(0, unit[1])
            if (side := meanings_of(name) - {"flank"}) in ({"drive"}, {"coast"}) and (sign := flank_sign(value)):
                titles[side.pop()] = flank_of(sign)
            elif (key := label_key(name)) and (value or cells):
                titles |= _labelled(key, value or cells.pop(0), row.line)
            elif (key := label_key(cell.rpartition(" ")[0])) in LABELS and re.search(r"\d\S*$", cell):
                titles |= _labelled(key, cell.rpartition(" ")[2], row.line)
            elif not value:
                titles |= titles_of_phrase(cell)
                # After a label of something else, such as the hand of the helix, `right` is that label's value.
                if cells and flank_sign(cells[0]) and not meanings_of(cells[0]) & {"flank"} and not _heads_flank(cell):
                    cells.pop(0)
            elif meanings_of(name) & {"value", "deviation", "unit", "dimension"}:
                titles |= _unit_titles(cell)
    return titles


def _heads_flank(text: str) -> bool:
    return not _DIRECTION.search(folded(text)) and bool(meanings_of(text) & {"flank", "tooth", *_TOPICS})


def _unit_titles(text: str) -> Titles:
    """`Dimensions in mm` may be meant for the lengths alone, while the deviations are in µm."""
    titles = {}
    # What stands in brackets at the end of a long title is a statement of its own, as in `Lot 17 (values in µm)`.
    last = re.search(r"[(\[]([^()]*)[)\]]\W*$", text := QUOTED_FIGURE.sub(" ", text[:200]))
    if last and not (before := meanings_of(text[: last.start()])) & {*UNITS, *_OF_SOMETHING_ELSE}:
        is_of_values = "value" in meanings_of(last[1]) or (before & _TOPICS and um_per_unit(last[1]))
        text = f"values {last[1]}" if is_of_values else text
    for clause in re.split(r"(?i)\s(?:and|und)\s", text) if len(meanings_of(text) & UNITS) > 1 else [text]:
        found = meanings_of(clause)
        is_of_lengths = not found & {"value", "deviation"} and ("dimension" in found or "?" in found)
        if unit := unit_stated(clause):
            titles["length_unit" if is_of_lengths and unit in ("mm", "inch") else "unit"] = unit
    return titles


def titles_of_phrase(text: str) -> Titles:
    """Return what a phrase such as `Profile, tooth 7, left flank` or `All values in mm` states."""
    words, titles = words_of(text), {}
    # In a sentence, a lone letter or a stray "right" is no flank.
    is_plain = "?" not in meanings_of(text)
    found = {MEANINGS.get(word) for word in words if is_plain or len(word) > 2}
    is_direction = _DIRECTION.search(folded(text[:200])) and "flank" not in found
    if len(flanks := found & {"left", "right"}) == 1 and (is_plain or found & {"flank", *_TOPICS}) and not is_direction:
        titles["flank"] = str(flanks.pop())
    is_pitch_a_part = found & {"cumulative", "single"} or _PITCH_LINE.search(text)
    if len(topics := found & _TOPICS - ({"pitch"} if is_pitch_a_part else set())) == 1:
        symbol = re.search(r"\b[Ff]p\b", text) if topics == {"pitch"} else None
        titles["topic"] = symbol[0] if symbol else str(topics.pop())
    if is_plain and (said := meanings_of(text) - {"aside", "dimension"}) and said <= {"nominal", "value"}:
        titles["origin"] = "nominal" if "nominal" in said else "actual"
    teeth = [
        after
        for word, after in pairwise(words)
        if after.isascii() and after.isdigit() and MEANINGS.get(word) == "tooth" and word not in _TOOTH_COUNTS
    ]
    if len(teeth) == 1:
        titles["tooth"] = teeth[0]
    return titles | _unit_titles(text)


def _labelled(key: str, value: str, line: int) -> Titles:
    if key == "unit":
        return {key: unit} if (unit := unit_stated(value, is_labelled=True)) else {}
    if key == "flank":
        return titles_of_phrase(value)
    if key == "tooth":
        return titles_of_phrase(f"tooth {value}")
    if key == "numbering":
        if re.fullmatch(_COUNTERCLOCKWISE, folded(value)):
            return {key: "counterclockwise"}
        if re.fullmatch(_CLOCKWISE, folded(value)):
            return {key: "clockwise"}
        raise InputError(f"the numbering is {value[:40]!r}: write clockwise or counterclockwise", line=line)
    if key == "filtered":
        return {key: "yes" if folded(value) in ("yes", "true", "1", "ja", "ano", "tak") else "no"}
    # In a row of headings, the next cell is no value.
    return {key: value} if value and not value.endswith(":") and column_of(value).role not in PER_TOOTH else {}


def labels_in(titles: Titles) -> tuple[dict[str, Any], tuple[Notice, ...]]:
    """Return the serial, station, stage and date that the titles state, under their names in a measurement."""
    measured_at, notices = read_date(titles.get("date", ""))
    labels = {key: label(titles.get(key)) for key in ("serial", "station", "stage")} | {"measured_at": measured_at}
    return {key: value for key, value in labels.items() if value}, notices
