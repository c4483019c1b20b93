"""Hours, days, weeks and months as the plant's clock shows them."""

from datetime import UTC, datetime, time, timedelta, tzinfo
from typing import Literal

Bucket = Literal["hour", "day", "week", "month"]


def bucket_start(moment: datetime, bucket: Bucket, zone: tzinfo | None) -> datetime:
    """Return the period's start in UTC, where summer time's repeated hour differs. No zone means the local one."""
    local = moment.astimezone(zone)
    if bucket == "hour":
        return local.replace(minute=0, second=0, microsecond=0).astimezone(UTC)
    days_in = {"day": 0, "week": local.weekday(), "month": local.day - 1}[bucket]
    return datetime.combine(local.date() - timedelta(days_in), time(), zone).astimezone(UTC)


def bucket_label(start: datetime, bucket: Bucket, zone: tzinfo | None) -> str:
    local = start.astimezone(zone)
    if bucket == "hour":
        return local.isoformat(timespec="minutes")
    if bucket == "week":
        year, week, _ = local.isocalendar()
        return f"{year:04}-W{week:02}"
    day = local.date().isoformat()
    return day if bucket == "day" else day[:7]
