"""Dates with their times, as machines and people write them."""

import re
from contextlib import suppress
from datetime import datetime
from functools import lru_cache

from flanklab.model.results import Notice

BELIEVABLE_YEARS = range(1900, 2201)
_DATE = re.compile(
    r"(\d{1,4})([-./]) ?(\d\d?)\2 ?(\d{1,4})"
    r"(?:[/ T,]+(\d\d?)(?:[:.](\d\d?))?(?:[:.](\d\d?))?(?:[.,](\d+))? ?(?:([ap])m?)?)?",
    re.IGNORECASE | re.ASCII,
)


@lru_cache(maxsize=64)
def read_date(text: str, *, day_first: bool = False) -> tuple[datetime | None, tuple[Notice, ...]]:
    """Return the date, or a notice of why it is left out. Only `day_first` lets one like 01/02/2026 be read."""
    if not (text := text.strip()):
        return None, ()
    dates = [date for date in dict.fromkeys(_readings(text)) if date.year in BELIEVABLE_YEARS]
    if len(dates) == 1:
        return dates[0], ()
    if not dates:
        return None, (Notice(code="date_ignored", message=f"{text[:40]!r} is not a date, and was left out."),)
    if day_first:
        outcome = "could have the day or the month first, and was read with the day first. Write it with dots"
    else:
        outcome = "does not show which number is the day, and was left out. Write it as 2026-03-02 or 02.03.2026"
    return dates[0] if day_first else None, (
        Notice(code="date_ambiguous", message=f"The date {text[:40]!r} {outcome}."),
    )


def _readings(text: str) -> list[datetime]:
    """Return each date that the text may mean, beginning with the one that has the day first."""
    if not (found := _DATE.fullmatch(text)):
        with suppress(ValueError):
            return [datetime.fromisoformat(text)]
        return []
    first, second, third = map(int, found.group(1, 3, 4))
    # As year, month and day: with the day first, with the month first, and with the year first.
    orders = [(third, second, first), (third, first, second), (first, second, third)]
    if len(found[1]) == 4:
        orders = orders[2:]
    elif found[2] == ".":
        orders = orders[:1]
    hour, minute, seconds = (int(number or 0) for number in found.group(5, 6, 7))
    if found[9]:
        hour = hour % 12 + 12 * (found[9].lower() == "p")
    microseconds, dates = int((found[8] or "").ljust(6, "0")[:6]), []
    for year, month, day in orders:
        century = 0 if year >= 100 else 2000 if year < 69 else 1900
        with suppress(ValueError):
            dates.append(datetime(century + year, month, day, hour, minute, seconds, microseconds))
    return dates
