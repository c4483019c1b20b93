from contextlib import suppress
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from flanklab import InputError
from service.store.batches.cron import next_firing


# In 2026 Berlin skips from 02:00 to 03:00 on 29 March, and back on 25 October, both at 01:00 UTC.
@pytest.mark.parametrize(
    ("line", "after", "expected"),
    [
        ("30 2 * * *", "03-27T12:00", ["03-28T01:30", "03-29T01:00", "03-30T00:30"]),
        ("30 2 * * *", "10-24T12:00", ["10-25T00:30", "10-26T01:30"]),
        ("30 2 * * *", "10-25T01:10", ["10-26T01:30"]),
        ("30 * * * *", "10-25T00:00", ["10-25T00:30", "10-25T01:30", "10-25T02:30"]),
        ("30 * * * *", "03-29T00:00", ["03-29T00:30", "03-29T01:30"]),
    ],
)
def test_summer_time_neither_drops_nor_doubles_a_run(line, after, expected):
    time, found = datetime.fromisoformat(f"2026-{after}Z"), []
    for _ in expected:
        time = next_firing(line, time_zone="Europe/Berlin", after=time)
        found.append(f"{time:%m-%dT%H:%M}")

    assert found == expected


@given(st.lists(st.just("*") | st.text("0123*/,-L#W", min_size=1, max_size=4), min_size=5, max_size=5))
def test_any_line_is_refused_or_fires_later(fields):
    after = datetime(2026, 10, 25, 1, 10, tzinfo=UTC)
    with suppress(InputError):
        assert next_firing(" ".join(fields), time_zone="Europe/Berlin", after=after) > after
