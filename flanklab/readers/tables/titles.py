"""What title rows and a sheet's name plainly say of a table."""

import re
from datetime import datetime
from itertools import pairwise

from flanklab.errors import InputError
from flanklab.readers.tables.columns import LABELS
from flanklab.readers.tables.sheet import Row
from flanklab.readers.tables.stated_unit import unit_stated
from flanklab.readers.tables.words import MEANINGS, folded, meanings_of, words_of

Titles = dict[str, str]

_KEYS = {*LABELS, "numbering", "filtered", "unit", "flank", "tooth"}
_TOPICS = {"profile", "helix", "runout", "cumulative", "single", "pitch", "composite"}
_COUNTERCLOCKWISE = r"(counter|anti).?clockwise|ccw|gegen.*uhrzeiger\w*|proti.*|przeciwnie.*"
_CLOCKWISE = r"clockwise|cw|(im )?uhrzeiger\w*|(po|ve) smeru.*|zgodnie.*"
_TOOTH_COUNTS = {"teeth", "zuby", "zeby"}


def label_key(text: str) -> str | None:
    found = meanings_of(text) - {"number", "value"}
    if found == {"serial", "part"}:
        return "serial"
    return found.pop() if len(found) == 1 and found <= _KEYS and not _TOOTH_COUNTS & {*words_of(text)} else None


def titles_in(rows: list[Row]) -> Titles:
    titles: Titles = {}
    for row in rows:
        cells = [piece.strip("# ") for cell in row.filled[:20] for piece in re.split(r"[;,|]\s|\s{2,}", cell[:500])]
        while cells:
            cell = cells.pop(0)
            name, value = [*re.split(r"\s*[:=]\s*", cell, maxsplit=1), ""][:2]
            if (key := label_key(name)) and (value or cells):
                titles |= _labelled(key, value or cells.pop(0), row.line)
            elif (key := label_key(cell.rpartition(" ")[0])) in LABELS and re.search(r"\d\S*$", cell):
                titles |= _labelled(key, cell.rpartition(" ")[2], row.line)
            elif not value:
                titles |= titles_of_phrase(cell)
            elif meanings_of(name) & {"value", "deviation", "unit"} and (unit := unit_stated(cell)):
                titles["unit"] = unit
    return titles


def titles_of_phrase(text: str) -> Titles:
    """From such as `Profile, tooth 7, left flank` or `All values in mm`."""
    words, titles = words_of(text), {}
    # In a sentence, a lone letter or a stray "right" is no flank.
    is_plain = "?" not in meanings_of(text)
    found = {MEANINGS.get(word) for word in words if is_plain or len(word) > 2}
    if len(flanks := found & {"left", "right"}) == 1 and (is_plain or found & {"flank", *_TOPICS}):
        titles["flank"] = str(flanks.pop())
    if len(topics := found & _TOPICS - ({"pitch"} if found & {"cumulative", "single"} else set())) == 1:
        titles["topic"] = text if topics == {"pitch"} else str(topics.pop())
    teeth = [
        after
        for word, after in pairwise(words)
        if after.isascii() and after.isdigit() and MEANINGS.get(word) == "tooth" and word not in _TOOTH_COUNTS
    ]
    if len(teeth) == 1:
        titles["tooth"] = teeth[0]
    if unit := unit_stated(text):
        titles["unit"] = unit
    return titles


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
    return {key: value} if value and not value.endswith(":") else {}


def date_of(text: str) -> datetime | None:
    """None where it is no date, or where day and month cannot be told apart."""
    found = re.fullmatch(r"(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4})(?:,? +(\d\d?):(\d\d)(?::(\d\d))?)?", text)
    try:
        if not found:
            date = datetime.fromisoformat(text)
            return date if 1900 <= date.year <= 2200 else None
        day, month = int(found[1]), int(found[3])
        if found[2] != "." and day != month and max(day, month) <= 12:
            return None
        if found[2] != "." and month > 12:
            day, month = month, day
        return datetime(int(found[4]), month, day, int(found[5] or 0), int(found[6] or 0), int(found[7] or 0))
    except ValueError:
        return None
