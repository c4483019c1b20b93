from collections import Counter
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from flanklab import InputError
from flanklab.statistics.periods import bucket_label, bucket_start
from flanklab.statistics.yields import MAX_BUCKETS, yield_over_time

START = datetime(2025, 12, 1, tzinfo=UTC)
HOURS = [START + timedelta(hours=hour) for hour in range(MAX_BUCKETS + 1)]


@pytest.mark.parametrize(
    ("zone", "bucket", "hours"),
    [
        ("Europe/Berlin", "day", {"2026-03-29": 23, "2026-03-30": 24, "2026-10-25": 25}),
        ("Europe/Berlin", "week", {"2026-W01": 168, "2026-W13": 167, "2026-W43": 169}),
        ("Europe/Berlin", "month", {"2026-03": 743, "2026-10": 745}),
        ("Europe/Berlin", "hour", {"2026-10-25T02:00+02:00": 1, "2026-10-25T02:00+01:00": 1}),
        ("Asia/Kolkata", "hour", {"2026-03-02T06:00+05:30": 1}),
        # Its summer time skips midnight.
        ("America/Santiago", "day", {"2026-09-05": 24, "2026-09-06": 23}),
    ],
)
def test_buckets_follow_the_clock_of_the_plant(zone, bucket, hours):
    starts = Counter(bucket_start(moment, bucket, ZoneInfo(zone)) for moment in HOURS)
    by_label = {bucket_label(start, bucket, ZoneInfo(zone)): count for start, count in starts.items()}
    assert len(by_label) == len(starts)
    assert {label: by_label[label] for label in hours} == hours


def test_too_many_buckets_or_groups_are_refused():
    with pytest.raises(InputError, match="buckets"):
        yield_over_time((((), moment, "pass") for moment in HOURS), (), "hour", UTC)
    with pytest.raises(InputError, match="groups"):
        yield_over_time((((str(part),), START, "pass") for part in range(501)), ("part",), "hour", UTC)
