"""When a cron line fires."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from cronsim import CronSim, CronSimError

from flanklab import InputError

_FORM = "write minute, hour, day of month, month and day of week, such as `30 2 * * MON-FRI`"


def next_firing(line: str, *, time_zone: str, after: datetime) -> datetime:
    """Give the next firing in UTC, or raise `InputError` for a line that is malformed or never fires."""
    # cronsim also takes a field of seconds, and then drops its rules for summer time.
    if len(line.split()) != 5:
        raise InputError(f"five fields are needed: {_FORM}", field="cron")
    try:
        times = CronSim(line, after.astimezone(ZoneInfo(time_zone)))
    except CronSimError as error:
        raise InputError(f"{str(error).lower()}, or one that never comes: {_FORM}", field="cron") from None
    for time in times:
        # Asked during the second pass of a repeated hour, cronsim offers the times of the first pass again.
        if time.astimezone(UTC) > after:
            return time.astimezone(UTC)
    raise InputError("this line never fires", field="cron")
