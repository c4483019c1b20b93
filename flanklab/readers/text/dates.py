"""Dates with their times, as machines and people write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from functools import lru_cache

from flanklab.model.results import Notice

BELIEVABLE_YEARS = range(1900, 2201)
_DATE = re.compile(
    r"(\d{1,4})([-./]) ?(\d\d?)\2 ?(\d{1,4})"
    r"(?:[/ T,.]+(\d\d?)(?:[:.](\d\d?))?(?:[:.](\d\d?))?(?:[.,](\d+))? ?(?:([ap])m?)?)?",
    re.IGNORECASE | re.ASCII,
)

Dated = tuple[datetime | None, tuple[Notice, ...]]
_DAY, _MONTH, _YEAR = "day", "month", "year"
# By the mark between its numbers, what a Q-DAS date begins with. The format's own rule comes first.
_QDAS_ORDERS = {".": (_DAY, _MONTH), "/": (_MONTH, _DAY, _YEAR), "-": (_YEAR, _DAY, _MONTH)}
_USUAL_ORDERS = {".": (_DAY,), "/": (_DAY, _MONTH)}


@lru_cache(maxsize=64)
def read_date(text: str) -> Dated:
    """Return the date, or a notice of why it is left out."""
    mark, readings = _readings(text := text.strip())
    dates = {date for first, date in readings.items() if first in _USUAL_ORDERS.get(mark, readings)}
    if not dates:
        return _no_date(text)
    if len(dates) == 1:
        return dates.pop(), ()
    outcome = "does not show which number is the day, and was left out. Write it as 2026-03-02 or 02.03.2026"
    return None, (Notice(code="date_ambiguous", message=f"The date {text[:40]!r} {outcome}."),)


def read_qdas_dates(texts: Iterable[str]) -> dict[str, Dated]:
    """Read the dates of one file. Those of one spelling have one order, so a 13 in any of them settles them all."""
    spelt = {text: _readings(text.strip()) for text in texts}
    fitting = {mark: set(orders) for mark, orders in _QDAS_ORDERS.items()}
    for mark, readings in spelt.values():
        if mark and readings:
            fitting[mark] &= readings.keys()
    dated = {}
    for text, (mark, readings) in spelt.items():
        if not (mark and readings):
            dated[text] = read_date(text)
            continue
        orders = [first for first in _QDAS_ORDERS[mark] if first in (fitting[mark] or readings)]
        message = (
            f"The date {text[:40]!r} does not show which number is the day, and was read with the {orders[0]} first. "
            "Write it as 02.03.2026."
        )
        is_open = mark != "." and len({readings[first] for first in orders}) > 1
        dated[text] = readings[orders[0]], (Notice(code="date_ambiguous", message=message),) * is_open
    return dated


def _no_date(text: str) -> Dated:
    return None, (Notice(code="date_ignored", message=f"{text[:40]!r} is not a date, and was left out."),) * bool(text)


def _readings(text: str) -> tuple[str, dict[str, datetime]]:
    """Return the mark between the numbers, or none after a whole year; and by what comes first, each possible date."""
    dates = {}
    if not (found := _DATE.fullmatch(text)):
        with suppress(ValueError):
            dates[_YEAR] = datetime.fromisoformat(text)
        return "", _believable(dates)
    first, second, third = map(int, found.group(1, 3, 4))
    orders = {_DAY: (third, second, first), _MONTH: (third, first, second), _YEAR: (first, second, third)}
    mark = "" if len(found[1]) == 4 else found[2]
    hour, minute, seconds = (int(number or 0) for number in found.group(5, 6, 7))
    if found[9]:
        hour = hour % 12 + 12 * (found[9].lower() == "p")
    microseconds = int((found[8] or "").ljust(6, "0")[:6])
    for order in _QDAS_ORDERS.get(mark, (_YEAR,)):
        year, month, day = orders[order]
        century = 0 if year >= 100 else 2000 if year < 69 else 1900
        with suppress(ValueError):
            dates[order] = datetime(century + year, month, day, hour, minute, seconds, microseconds)
    return mark, _believable(dates)


def _believable(dates: dict[str, datetime]) -> dict[str, datetime]:
    return {first: date for first, date in dates.items() if date.year in BELIEVABLE_YEARS}
