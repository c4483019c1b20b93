"""The unit of a result, which a file may state in a field of its own, in the result's name, or in both."""

import re
from functools import lru_cache

from flanklab.model.measurement import Shortfall
from flanklab.readers.results.rows import Row
from flanklab.readers.text.names import Doubtful, Meaning, Named, NamedSize, Unrelated
from flanklab.readers.text.units import RAD_PER_UNIT, um_per_unit
from flanklab.readers.text.words import MEANINGS, label, meanings_of

_LAST_BRACKET = re.compile(r"[\[(]([^\[\]()]*)[\])]\s*$")
_LAST_WORD = re.compile(r"[\s_]([^\W\d_]+)$")


def unit_of(name: str, field: str) -> str | None:
    """Return the unit as it is written. Where name and field differ it names both, which is no known length."""
    in_field, in_name = label(field.strip("[]() ")), found[1].strip() if (found := _unit_in(name)) else None
    if in_field and in_name and um_per_unit(in_field) != um_per_unit(in_name):
        return f"{in_field} or {in_name}"
    return in_field or in_name


def without_unit(name: str) -> str:
    found = _unit_in(name)
    return name[: found.start()].rstrip() if found else name


@lru_cache(maxsize=4096)
def _unit_in(name: str) -> re.Match[str] | None:
    found = _LAST_BRACKET.search(name) or _LAST_WORD.search(name)
    word = found[1].strip().lower() if found else ""
    # A lone `m` is more often a mean or a middle than a metre.
    return found if um_per_unit(word) or (MEANINGS.get(word) == "other_unit" and word != "m") else None


def meaning_with_unit(meaning: Meaning, unit: str | None) -> Meaning:
    """Take back a meaning that needs a length, where the unit is something else."""
    if isinstance(meaning, Named) and unit and not um_per_unit(unit):
        return Doubtful((meaning.name,), _not_a_length(unit))
    return Unrelated() if isinstance(meaning, NamedSize) and not um_per_unit(unit or "") else meaning


def shortfalls_of_unit(row: Row) -> list[Shortfall]:
    """A characteristic in an unknown unit cannot pass. One that is given as an angle is judged by its own limits."""
    if not (row.unit and isinstance(row.meaning, Doubtful) and row.meaning.reason == _not_a_length(row.unit)):
        return []
    if meanings_of(row.unit) <= RAD_PER_UNIT.keys():
        return []
    return [Shortfall((), None, f"{row.label!r} (line {row.line}) cannot be given a class, as {row.meaning.reason}.")]


def _not_a_length(unit: str) -> str:
    return f"its unit {unit[:20]!r} is no known length: write µm, mm or in"
