"""The plant at a glance."""

from datetime import timedelta
from typing import Any

from flanklab.statistics.periods import bucket_start
from service.actions.access import READERS, Caller
from service.actions.measurements.documents import MeasurementSummary
from service.store.columns import now
from service.store.jobs.backlog import read_backlog
from service.store.measurements.records import Selection
from service.store.statistics import counts, recent_activity

_LATEST = 10


def get_overview(caller: Caller) -> dict[str, Any]:
    """Gather today's yield, the latest arrivals, what drifts and fails, the stations and the queues."""
    zone, moment = caller.time_zone, now()
    midnight = bucket_start(moment, "day", zone)
    today = Selection(since=midnight, until=bucket_start(midnight + timedelta(hours=36), "day", zone))
    with caller.reading(READERS) as session:
        overall = counts.yields(session, today, (), bucket="day", zone=zone).groups
        by_stream = counts.yields(session, today, ("part", "stage"), bucket="day", zone=zone).groups
        recent = recent_activity.recent_selection(session, now=moment)
        return {
            "moment": moment,
            "day": moment.astimezone(zone).date().isoformat(),
            "total": overall[0].total if overall else None,
            "streams": sorted(by_stream, key=lambda each: 2 if each.total.yield_ is None else each.total.yield_),
            "recent_since": recent.since,
            "pareto": next(iter(counts.failures(session, recent, ()).groups), None),
            "latest": [MeasurementSummary.of(row) for row in recent_activity.latest_arrivals(session, limit=_LATEST)],
            "drifting": recent_activity.drifting(session, selection=recent),
            "stations": recent_activity.stations(session, now=moment),
            "backlog": read_backlog(session),
        }
