"""Numbers as people write them."""

import math
import re
from dataclasses import dataclass, field

from flanklab.errors import InputError
from flanklab.readers.tables.sheet import Cell

_MISSING = {"", "-", "--", "---", "–", "—", "?", "nan", "na", "n/a", "n.a.", "null", "none", "#n/a", "#nv", "k.a."}
_SIGNS = str.maketrans("−–‐‑\xa0\u202f\u2009’", "----   '")
_NUMBER = re.compile(
    r"'?(?P<sign>[+-]?) ?(?:(?P<plain>(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:e[+-]?[0-9]{1,3})?)"
    r"|(?P<whole>[1-9][0-9]{0,2}(?P<group>[., '])[0-9]{3}(?:(?P=group)[0-9]{3})*)"
    r"(?:(?!(?P=group))(?P<mark>[.,])(?P<decimals>[0-9]+))?)"
    r" ?(?P<unit>[µμu]m|mm|°|deg|[µμu]?rad)?",
    re.IGNORECASE,
)
_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_LARGEST = 1e12


def _parsed(text: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(text if text.isascii() else text.translate(_SIGNS)) if len(text) < 60 else None


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or _parsed(cell) is not None


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _MISSING


@dataclass
class NumberReader:
    """Takes a lone point or comma for the decimal mark, and keeps what speaks for and against that."""

    decimal_marks: set[str] = field(default_factory=set)
    group_marks: set[str] = field(default_factory=set)
    # By mark, the first cell that may hold thousands: its text, line and heading.
    _doubts: dict[str, tuple[str, int, str]] = field(default_factory=dict)

    def read(self, cell: Cell, line: int, heading: str, *, is_small: bool) -> tuple[float, str | None]:
        """The value, NaN for none, and the cell's own unit. `is_small` says that thousands are out of the question."""
        if isinstance(cell, float):
            value, unit = cell, None
        elif found := _parsed(cell):
            if digits := found["plain"]:
                mark = "," if "," in digits else "." if "." in digits else None
                if mark and not is_small and _MAY_BE_THOUSANDS.fullmatch(digits):
                    self._doubts.setdefault(mark, (cell, line, heading))
                elif mark:
                    self.decimal_marks.add(mark)
            else:
                self.group_marks.add(found["group"])
                self.decimal_marks.update(found["mark"] or "")
                digits = f"{found['whole'].replace(found['group'], '')}.{found['decimals'] or ''}"
            value, unit = float(found["sign"] + digits.replace(",", ".")), found["unit"]
        elif is_missing(cell):
            return math.nan, None
        else:
            cause = f"{cell[:40]!r} is not a number: correct it, or leave the cell empty"
            if re.match(r"\d{4}-\d\d-\d\d", cell):
                cause += ". A spreadsheet may have turned the number into a date"
            raise InputError(cause, line=line, field=heading)
        if not abs(value) < _LARGEST:
            raise InputError(f"{value:g} is too large to be a measured value", line=line, field=heading)
        return value, unit

    def check_settled(self) -> None:
        for mark, (text, line, heading) in self._doubts.items():
            is_decimal = mark in self.decimal_marks or (mark == "." and "," not in self.decimal_marks)
            if not is_decimal or mark in self.group_marks:
                raise InputError(
                    f"{text!r} is ambiguous: its {mark!r} may be a decimal mark or a thousands separator. Write all "
                    "numbers with a decimal point and no thousands separator",
                    line=line,
                    field=heading,
                )
