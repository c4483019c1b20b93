"""Numbers as machines and people write them, and the marks that stand in the place of one."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from flanklab.errors import InputError
from flanklab.model.measurement import Shortfall
from flanklab.model.results import Notice
from flanklab.schema import Floats

_UNSIGNED = r"(?:[0-9]{1,30}(?:[.,][0-9]{0,40})?|[.,][0-9]{1,40})(?:[eE][-+]?[0-9]{1,4})?"
# A number with either decimal mark and no grouping, for use within the pattern of a line.
NUMBER = rf"[-+−–‐‑]?{_UNSIGNED}"
_PLAIN = re.compile(NUMBER)
_TYPED = re.compile(
    rf"'?(?P<sign>[+-]?) ?(?:(?P<plain>{_UNSIGNED})"
    r"|(?P<whole>[1-9][0-9]{0,2}(?P<group>[., '])[0-9]{3}(?:(?P=group)[0-9]{3})*)"
    r"(?:(?!(?P=group))(?P<mark>[.,])(?P<decimals>[0-9]+))?)"
    r" ?(?P<unit>[µμu]m|[µμ]|mm|in(?:ch)?|\"|°|deg|[µμu]?rad)?",
    re.IGNORECASE,
)
MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_ASCII_SIGNS = str.maketrans("−–‐‑\xa0\u202f\u2009’", "----   '")
_LARGEST = 1e12

# What people write for no value, and what programs write where probing, computing or printing one has failed.
_BLANKS = {"", "-", "--", "---", "–", "—", "?", "nan", "na", "n/a", "n.a.", "null", "none", "#n/a", "#nv", "k.a."}
_FAILURE_WORDS = re.compile(r"[-*?#–—]+|[-+]?(nan|inf|1\.#\w+)|#?n/?[av]|undefined|#[a-z/0]+[!?]", re.IGNORECASE)
FAILURE_NUMBERS = (-2147483.648, -9999.0)


def with_plain_marks(text: str) -> str:
    """Return the text with ASCII minus signs and decimal points, as Python and NumPy convert it."""
    return (text if text.isascii() else text.translate(_ASCII_SIGNS)).replace(",", ".")


def plain_number(text: str) -> float | None:
    """Return the number that the text is, or None where it is anything else or absurdly large."""
    return value if _PLAIN.fullmatch(text) and abs(value := float(with_plain_marks(text))) < _LARGEST else None


def exact_number(text: str, line: int, field: str, *, also_missing: float | None = None) -> Decimal | None:
    """Return a number that a machine wrote, or None for a mark of no value. `also_missing` is the format's own mark.

    It is a decimal, so that nominal plus tolerance is the limit that the drawing shows.
    """
    if _PLAIN.fullmatch(text := text.strip()):
        value = Decimal(with_plain_marks(text))
        return None if abs(value) >= 10**9 or float(value) in (*FAILURE_NUMBERS, also_missing) else value
    if is_blank(text) or _FAILURE_WORDS.fullmatch(text):
        return None
    is_grouped = (found := _typed(text)) and found["whole"]
    remedy = ": a spreadsheet may have grouped its digits, so use the machine's own file" if is_grouped else ""
    raise InputError(f"{text[:30]!r} is not a number{remedy}", line=line, field=field)


def without_failures(
    values: Floats | Sequence[float | None], place: str, notices: list[Notice], *, may_be_large: bool = False
) -> Floats:
    """Return the values with NaN for each mark of failure, and add a notice. `may_be_large` keeps −9999 a value."""
    numbers = np.asarray(values, dtype=float)
    is_failure = (numbers == FAILURE_NUMBERS[0]) | ((numbers == FAILURE_NUMBERS[1]) & (not may_be_large))
    if not (count := np.count_nonzero(is_failure)):
        return numbers
    message = f"The file marks {count} of the values in {place} as failed, with -9999 or the like. They are missing."
    notices.append(Notice(code="no_value", message=message))
    return np.where(is_failure, np.nan, numbers)


def shortfalls_of_failures(notices: Iterable[Notice]) -> tuple[Shortfall, ...]:
    """A probe may have failed, or a number overflowed, at the very fault, so the other values cannot pass the gear."""
    return tuple(Shortfall((), None, notice.message) for notice in notices if notice.code == "no_value")


def is_number(cell: str | float) -> bool:
    return isinstance(cell, float) or _typed(cell) is not None


def typed_number(cell: str | float) -> tuple[Decimal, str | None] | None:
    """Return the number in a cell and its own unit, or None. A lone point or comma is taken for the decimal mark."""
    if isinstance(cell, float):
        return Decimal(f"{cell:.12g}"), None
    if not (found := _typed(cell)):
        return None
    digits = found["plain"] or f"{found['whole'].replace(found['group'], '')}.{found['decimals'] or ''}"
    value = Decimal(with_plain_marks(found["sign"] + digits))
    return (value, _unit_of(found)) if abs(value) < _LARGEST else None


def _unit_of(number: re.Match[str]) -> str | None:
    unit: str | None = number["unit"]
    return {'"': "inch", "in": "inch", "µ": "µm", "μ": "µm"}.get((unit or "").lower(), unit)


def is_blank(text: str) -> bool:
    return text.lower() in _BLANKS


def is_failure_word(text: str) -> bool:
    return not is_blank(text) and _FAILURE_WORDS.fullmatch(text) is not None


def _typed(text: str) -> re.Match[str] | None:
    return _TYPED.fullmatch(text if text.isascii() else text.translate(_ASCII_SIGNS)) if len(text) < 60 else None


@dataclass
class NumberReader:
    """Reads the cells of one file that people may have typed, which can have grouped digits and a unit.

    It takes a lone point or comma for the decimal mark, and keeps what speaks for and against that.
    """

    decimal_marks: set[str] = field(default_factory=set)
    _group_marks: set[str] = field(default_factory=set)
    # By mark, the first cell that may hold thousands: its text, line and heading.
    _doubts: dict[str, tuple[str, int, str]] = field(default_factory=dict)

    def read(self, cell: str | float, line: int, heading: str, *, is_small: bool) -> tuple[float, str | None]:
        """Return the value and the cell's own unit. `is_small` says that thousands are out of the question.

        A blank is NaN. A word of failure comes as a number of failure, so that `without_failures` reports both alike.
        """
        if isinstance(cell, float):
            value, unit = cell, None
        elif found := _typed(cell):
            if digits := found["plain"]:
                mark = "," if "," in digits else "." if "." in digits else None
                if mark and not is_small and MAY_BE_THOUSANDS.fullmatch(digits):
                    self._doubts.setdefault(mark, (cell, line, heading))
                elif mark:
                    self.decimal_marks.add(mark)
            else:
                self._group_marks.add(found["group"])
                self.decimal_marks.update(found["mark"] or "")
                digits = f"{found['whole'].replace(found['group'], '')}.{found['decimals'] or ''}"
            value, unit = float(with_plain_marks(found["sign"] + digits)), _unit_of(found)
        elif is_blank(cell) or _FAILURE_WORDS.fullmatch(cell):
            return math.nan if is_blank(cell) else FAILURE_NUMBERS[0], None
        else:
            cause = f"{cell[:40]!r} is not a number: correct it, or leave the cell empty"
            if re.match(r"\d{4}-\d\d-\d\d", cell):
                cause += ". A spreadsheet may have turned the number into a date"
            raise InputError(cause, line=line, field=heading)
        if not abs(value) < _LARGEST:
            raise InputError(f"{value:g} is too large to be a measured value", line=line, field=heading)
        return value, unit

    def check_settled(self) -> None:
        """Refuse the file if it has a number like 1,234 and no other shows that its mark is the decimal one."""
        for mark, (text, line, heading) in self._doubts.items():
            is_decimal = mark in self.decimal_marks or (mark == "." and "," not in self.decimal_marks)
            if not is_decimal or mark in self._group_marks:
                raise InputError(
                    f"{text!r} is ambiguous: its {mark!r} may be a decimal mark or a thousands separator. Write all "
                    "numbers with a decimal point and no thousands separator",
                    line=line,
                    field=heading,
                )
