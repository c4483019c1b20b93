"""Numbers, labels and times as result files spell them."""

import re
from datetime import datetime
from decimal import Decimal
from functools import lru_cache

from flanklab.errors import InputError
from flanklab.model.results import Notice
from flanklab.schema import MAX_LABEL_LENGTH

_NUMBER = re.compile(r"[-+]?(\d{1,30}([.,]\d{0,40})?|[.,]\d{1,40})([eE][-+]?\d{1,4})?", re.ASCII)
_NO_VALUE = re.compile(r"[-*?#–—]*|[-+]?(nan|inf|1\.#\w+)|#?n/?[av]|null|none|undefined", re.IGNORECASE)
_PLACEHOLDERS = frozenset(map(Decimal, ("-9999", "-2147483.648")))
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ]\d{3})+([.,]\d+)?")
_TIME = re.compile(
    r"(\d{1,4})([-./]) ?(\d\d?)\2 ?(\d{1,4})"
    r"(?:[/ T,]+(\d\d?)(?:[:.](\d\d?))?(?:[:.](\d\d?))?(?:[.,]\d+)? ?(?:([ap])m?)?)?",
    re.IGNORECASE | re.ASCII,
)


def number(text: str, line: int, field: str) -> Decimal | None:
    """None for a mark of no value. Decimal, so that nominal plus tolerance is the limit that the drawing shows."""
    text = text.strip().replace("−", "-")
    if _NUMBER.fullmatch(text):
        value = Decimal(text.replace(",", "."))
        return None if abs(value) >= 10**9 or value in _PLACEHOLDERS else value
    if _NO_VALUE.fullmatch(text):
        return None
    remedy = ": a spreadsheet may have grouped its digits, so use the machine's own file" * bool(
        _GROUPED.fullmatch(text)
    )
    raise InputError(f"{text[:30]!r} is not a number{remedy}", line=line, field=field)


def label(text: str | None) -> str | None:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text or "").strip()[:MAX_LABEL_LENGTH] or None


@lru_cache(maxsize=64)
def moment(text: str, *, day_first: bool) -> tuple[datetime | None, tuple[Notice, ...]]:
    """A date with its time. Without `day_first`, one like 01/02/2026 is left out rather than guessed."""
    if not (text := text.strip()):
        return None, ()
    try:
        time, is_ambiguous = _parsed(text)
    except ValueError:
        time, is_ambiguous = None, False
    if time is None or not 1900 <= time.year <= 2200:
        return None, (Notice(code="date_ignored", message=f"{text[:40]!r} is not a date, and was left out."),)
    if is_ambiguous:
        outcome = "was read with the day first" if day_first else "was left out"
        message = f"The date {text[:40]!r} could have the day or the month first, and {outcome}. Write it with dots."
        return time if day_first else None, (Notice(code="date_ambiguous", message=message),)
    return time, ()


def _parsed(text: str) -> tuple[datetime, bool]:
    if not (found := _TIME.fullmatch(text)):
        return datetime.fromisoformat(text), False
    day, month, year = int(found[1]), int(found[3]), int(found[4])
    is_ambiguous = False
    if len(found[1]) == 4:
        day, year = year, day
    elif found[2] == "/" and month > 12:
        day, month = month, day
    else:
        is_ambiguous = (found[2] == "/" and month != day <= 12) or (found[2] == "-" and year < 100)
    if year < 100:
        year += 2000 if year < 69 else 1900
    hour, minute, second = (int(part or 0) for part in found.group(5, 6, 7))
    if found[8]:
        hour = hour % 12 + 12 * (found[8].lower() == "p")
    return datetime(year, month, day, hour, minute, second), is_ambiguous
