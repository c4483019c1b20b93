import json
from collections import Counter, defaultdict
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from service.demo.week import QUIET_STATION, week_until

BERLIN = ZoneInfo("Europe/Berlin")
MOMENTS = [
    datetime(2026, 3, 4, 0, 0, 0, 700_000, tzinfo=BERLIN),
    datetime(2026, 3, 4, 0, 2, tzinfo=BERLIN),
    datetime(2026, 3, 29, 3, 1, tzinfo=BERLIN),
    datetime(2026, 10, 25, 2, 30, fold=1, tzinfo=BERLIN),
    datetime(2026, 7, 1, 23, 59, 59, tzinfo=BERLIN),
]


@pytest.mark.parametrize("zone", [BERLIN, None])
@pytest.mark.parametrize("now", [moment.astimezone(UTC) for moment in MOMENTS], ids=str)
def test_at_any_hour_the_week_ends_today_and_keeps_the_stages_in_order(now, zone):
    week = week_until(now, zone)
    stages_by_serial = defaultdict(list)
    for inspection in week:
        stages_by_serial[inspection.serial].append(inspection.process.stage)
    latest = {inspection.station: inspection.measured_at for inspection in week}

    assert now - timedelta(days=7) < week[0].measured_at < week[-1].measured_at <= now
    assert timedelta(days=1) < now - latest.pop(QUIET_STATION) < timedelta(days=2)
    assert {time.astimezone(zone).date() for time in latest.values()} == {now.astimezone(zone).date()}
    for stages in stages_by_serial.values():
        assert stages == sorted(set(stages), key=["hobbed", "hardened", "honed", "ground"].index)


def test_the_night_shift_measures_least():
    week = week_until(MOMENTS[-1].astimezone(UTC), BERLIN)
    night, early, late = (
        Counter((each.measured_at.astimezone(BERLIN).hour + 2) % 24 // 8 for each in week)[shift] for shift in range(3)
    )

    assert 0 < night < 0.7 * min(early, late)


def test_a_gear_is_the_same_at_every_start():
    def gear(now):
        inspection = next(each for each in week_until(now.astimezone(UTC), BERLIN) if each.dirty)
        return json.loads(inspection.file().content) | {"measured_at": None}

    assert gear(MOMENTS[0]) == gear(MOMENTS[-1])
