"""Times as they come in and go out."""

import re
from datetime import UTC, datetime, tzinfo
from functools import cache
from typing import Annotated
from zoneinfo import ZoneInfo, available_timezones

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from flanklab import InputError

_SCHEMA = WithJsonSchema({"type": "string", "format": "date-time"})


def _parsed(text: str) -> datetime:
    # In a URL, an offset's unescaped plus arrives as a space.
    text = re.sub(r"(T[\d:.]+) (\d\d(:?\d\d)?)$", r"\1+\2", text)
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        raise ValueError("write an ISO 8601 date or time, such as 2026-03-02 or 2026-03-02T06:00:00+01:00") from None


def _zone(name: object) -> ZoneInfo:
    if not isinstance(name, str) or name not in _zone_names():
        raise ValueError("write the name of an IANA time zone, such as Europe/Berlin")
    return ZoneInfo(name)


_zone_names = cache(available_timezones)

ZoneName = Annotated[ZoneInfo, PlainValidator(_zone), WithJsonSchema({"type": "string", "examples": ["Europe/Berlin"]})]
QueryTime = Annotated[datetime, PlainValidator(_parsed), _SCHEMA]
AnswerTime = Annotated[datetime, PlainSerializer(datetime.isoformat, when_used="json"), _SCHEMA]


def in_utc(time: datetime | None, zone: tzinfo | None, *, field: str) -> datetime | None:
    """Convert a time to UTC. One without an offset is taken to be in `zone`, and with no zone in the server's."""
    if time is None:
        return None
    # Near the ends of the calendar, a change of zone overflows.
    if not 1 < time.year < 9999:
        raise InputError(f"the year {time.year} is out of range", field=field)
    return (time if time.tzinfo else time.replace(tzinfo=zone)).astimezone(UTC)
