"""When the gears of a line are measured."""

from datetime import UTC, datetime, timedelta, tzinfo

import numpy as np

WEEK = timedelta(days=7)

_NIGHT_SHIFT_HOURS = (22, 23, 0, 1, 2, 3, 4, 5)
_NIGHT_SHIFT_PACE = 0.5
_STEP = timedelta(minutes=10)
_JITTER_OF_INTERVAL = 0.3


def measuring_times(
    count: int, last_ago: timedelta, now: datetime, zone: tzinfo | None, random: np.random.Generator
) -> list[datetime]:
    """Spread times over the week before `now`, oldest first. The night shift measures half as often as the others."""
    first, last = now - WEEK + timedelta(hours=random.uniform(0.5, 3)), now - last_ago
    moments = [first + (last - first) * share for share in np.linspace(0, 1, (last - first) // _STEP)]
    work = np.cumsum([_pace(moment.astimezone(zone)) for moment in moments])
    turns = np.arange(count) + np.pad(random.uniform(-1, 1, count - 2) * _JITTER_OF_INTERVAL, 1)
    seconds = np.interp(np.interp(turns, (0, count - 1), work[[0, -1]]), work, [each.timestamp() for each in moments])
    return [datetime.fromtimestamp(round(each), UTC) for each in seconds.tolist()]


def within_today(ago: timedelta, now: datetime, zone: tzinfo | None) -> timedelta:
    """Shorten the span just after midnight, so that today is never without a gear."""
    midnight = now.astimezone(zone).replace(hour=0, minute=0, second=0, microsecond=0)
    return min(ago, now.astimezone(UTC) - midnight)


def _pace(local: datetime) -> float:
    return _NIGHT_SHIFT_PACE if local.hour in _NIGHT_SHIFT_HOURS else 1.0
