"""The plant at a glance, for a wall screen."""

from datetime import timedelta
from typing import Any

from fastapi import Request, Response
from fastapi.responses import RedirectResponse

from flanklab.statistics.drift import Drift
from flanklab.statistics.periods import bucket_start
from service.actions.measurements.documents import MeasurementSummary
from service.actions.statistics import figures
from service.actions.statistics.figures import Scope
from service.api.access.roles import AnyCaller, CurrentResources
from service.store.columns import now
from service.store.jobs.backlog import read_backlog
from service.store.measurements.records import Selection
from service.store.statistics import recent_activity
from service.web.rendering import page_router, render

router = page_router()

_LATEST = 10


@router.get("/")
def overview_page(caller: AnyCaller, request: Request, resources: CurrentResources) -> Response:
    if caller.role == "station":
        return RedirectResponse("/measurements", 303)
    zone, moment = resources.settings.time_zone, now()
    midnight = bucket_start(moment, "day", zone)
    next_midnight = bucket_start(midnight + timedelta(hours=36), "day", zone)
    today = Selection(since=midnight, until=next_midnight)
    with resources.database.reading() as session:
        overall, by_stream = (
            figures.yield_of(session, Scope(today, group_by), bucket="day", zone=zone).groups
            for group_by in ((), ("part", "stage"))
        )
        recent = recent_activity.recent(session, now=moment)
        pareto = figures.pareto_of(session, Scope(recent)).groups
        values: dict[str, Any] = {
            "latest": [MeasurementSummary.of(row) for row in recent_activity.latest_arrivals(session, limit=_LATEST)],
            "drifting": recent_activity.drifting(session, selection=recent),
            "stations": recent_activity.stations(session, now=moment),
            "backlog": read_backlog(session),
        }
    return render(
        request,
        "overview.html",
        moment=moment,
        day=moment.astimezone(zone).date().isoformat(),
        total=overall[0].total if overall else None,
        streams=sorted(by_stream, key=lambda each: 2 if each.total.yield_ is None else each.total.yield_),
        pareto=pareto[0] if pareto else None,
        recent_since=recent.since,
        sparkline=_sparkline,
        timedelta=timedelta,
        **values,
    )


def _sparkline(drift: Drift) -> tuple[str, float]:
    """The points of an SVG polyline in a box of 100 by 30, and the height of the limit in it."""
    lowest_um, highest_um = min(*drift.values_um, drift.limit_um), max(*drift.values_um, drift.limit_um)

    def height(value_um: float) -> float:
        return round(28 - 26 * (value_um - lowest_um) / (highest_um - lowest_um), 1)

    step = 100 / (len(drift.values_um) - 1)
    points = " ".join(f"{index * step:.1f},{height(value_um)}" for index, value_um in enumerate(drift.values_um))
    return points, height(drift.limit_um)
