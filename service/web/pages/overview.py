"""The plant at a glance, for a wall screen."""

from datetime import timedelta

from fastapi import Request, Response
from fastapi.responses import RedirectResponse

from flanklab.statistics.drift import Drift
from service.actions.statistics.overview import get_overview
from service.api.access.roles import AnyCaller
from service.web.rendering import page_router, render

router = page_router()


@router.get("/")
def overview_page(caller: AnyCaller, request: Request) -> Response:
    if caller.role == "station":
        return RedirectResponse("/measurements", 303)
    return render(request, "overview.html", sparkline=_sparkline, timedelta=timedelta, **get_overview(caller))


def _sparkline(drift: Drift) -> tuple[str, float]:
    """Give the points of an SVG polyline in a box of 100 by 30, and the height of the limit in it."""
    lowest_um, highest_um = min(*drift.values_um, drift.limit_um), max(*drift.values_um, drift.limit_um)

    def height(value_um: float) -> float:
        return round(28 - 26 * (value_um - lowest_um) / (highest_um - lowest_um), 1)

    step = 100 / (len(drift.values_um) - 1)
    points = " ".join(f"{index * step:.1f},{height(value_um)}" for index, value_um in enumerate(drift.values_um))
    return points, height(drift.limit_um)
