"""The limits of a result, from the many ways in which tables print them."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from flanklab.errors import InputError
from flanklab.readers.results.limits import lacks_minus_sign
from flanklab.readers.tables.results.headings import ResultColumn
from flanklab.readers.tables.unused import is_formula
from flanklab.readers.text.numbers import NUMBER, is_blank, is_failure_word, typed_number
from flanklab.readers.text.units import um_per_unit

_BOTH_ENDS = re.compile(rf"({NUMBER})(?: ?(?:/|\.\.+|…|to|bis) ?| [-–] |[-–]| +)({NUMBER}) ?(\D*)")
_ONE_END = re.compile(r"(?i)^(?:±|\+ ?/? ?-|max\.?|≤|<=?) ?| ?max\.?$")


class Entry(NamedTuple):
    """A cell, with the heading or row label that says what it is."""

    text: str
    column: ResultColumn
    line: int
    unit: str | None

    def number(self, unit: str | None) -> Decimal | None:
        """Return the number in `unit`, or None for a cell without one."""
        if is_blank(self.text) or is_failure_word(self.text) or is_formula(self.text):
            return None
        if (found := typed_number(self.text.rstrip("*!# "))) is None:
            cause = f"{self.text[:40]!r} is not a number: correct it, or leave the cell empty"
            raise InputError(cause, line=self.line, field=self.column.heading)
        own_um, target_um = (um_per_unit(each or "") for each in (found[1] or self.unit, unit))
        return found[0] * own_um / target_um if own_um and target_um and own_um != target_um else found[0]


def limits_of(cells: Mapping[str, Entry], nominal: Decimal, unit: str | None) -> tuple[Decimal | None, Decimal | None]:
    """Return the lower and the upper limit as values, and not as distances from the nominal."""
    if "tolerance" in cells and not {"lower", "upper"} <= cells.keys():
        stated = cells["tolerance"]
        lower, upper = _ends(stated, unit)
        if "upper" in cells or "lower" in cells:
            # As in `Tolerance | Lower tol`, the other column says which end this is.
            other = cells.get("upper") or cells["lower"]
            lower, upper = (upper, other.number(unit)) if "upper" in cells else (other.number(unit), upper)
    elif "upper" in cells or "lower" in cells:
        stated = cells.get("upper") or cells["lower"]
        lower, upper = (
            cells[end]._replace(text=_ONE_END.sub("", cells[end].text)).number(unit) if end in cells else None
            for end in ("lower", "upper")
        )
    else:
        return None, None
    if lower and lower > 0 and "lower" in cells and cells["lower"].column.is_negated:
        lower = -lower
    ends = [end for end in (lower, upper) if end is not None]
    if not any(ends):
        # Two zeros are how programs write that there is no tolerance.
        return None, None
    if lacks_minus_sign(lower, upper):
        cause = f"the lower tolerance {lower} leaves no room below the upper one: it lacks its minus sign"
        raise InputError(cause, line=stated.line, field=cells.get("lower", stated).column.heading)
    if stated.column.is_relative:
        is_absolute = all(abs(end - nominal) < abs(nominal) / 10 for end in ends)
    else:
        is_absolute = abs((middle := (ends[0] + ends[-1]) / 2) - nominal) <= abs(middle)
    offset = 0 if is_absolute else nominal
    return None if lower is None else lower + offset, None if upper is None else upper + offset


def _ends(tolerance: Entry, unit: str | None) -> tuple[Decimal | None, Decimal | None]:
    """Read `14`, `±9`, `max 14`, `+9/-9` or `0…14`. One number without a sign holds to either side."""
    if typed_number(tolerance.text) is None and (found := _BOTH_ENDS.fullmatch(tolerance.text)):
        ends = [tolerance._replace(text=f"{end}{found[3]}").number(unit) or Decimal(0) for end in found.group(1, 2)]
        return min(ends), max(ends)
    size = tolerance._replace(text=_ONE_END.sub("", tolerance.text)).number(unit)
    if size and (size < 0 or (tolerance.text.startswith("+") and not _ONE_END.match(tolerance.text))):
        return min(size, Decimal(0)), max(size, Decimal(0))
    return (None, None) if size is None else (-size, size)
