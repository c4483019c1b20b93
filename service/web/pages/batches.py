"""Batches with their progress, and the schedules that start them."""

from datetime import tzinfo
from typing import Annotated, Any
from zoneinfo import ZoneInfo

from fastapi import Query, Request, Response

from service.actions.batches import runs
from service.actions.batches.documents import BatchMeasurementsQuery, BatchRequest
from service.actions.batches.schedules import list_schedules
from service.actions.measurements.lists import list_labels
from service.actions.parameters import PageQuery, Parameters
from service.api.access.roles import Reader
from service.api.parameters import IdInPath
from service.web.rendering import page_router, render

router = page_router()

_BATCHES_ON_A_PAGE = 15
_SCHEDULES_ON_A_PAGE = 50


class _ListQuery(Parameters):
    cursor: str | None = None
    schedules_cursor: str | None = None


@router.get("/batches")
def show_batches(request: Request, caller: Reader, query: Annotated[_ListQuery, Query()]) -> Response:
    batches = runs.list_batches(caller, PageQuery.model_construct(limit=_BATCHES_ON_A_PAGE, cursor=query.cursor))
    schedules = list_schedules(
        caller, PageQuery.model_construct(limit=_SCHEDULES_ON_A_PAGE, cursor=query.schedules_cursor)
    )
    orders = {each.id: _order(each.batch, ZoneInfo(each.time_zone)) for each in schedules.items}
    labels = list_labels(caller)
    return render(
        request, "batches.html", batches=batches, schedules=schedules, orders=orders, labels=labels, query=query
    )


@router.get("/batches/{id}")
def show_batch(
    request: Request, caller: Reader, batch_id: IdInPath, query: Annotated[BatchMeasurementsQuery, Query()]
) -> Response:
    batch, measurements = runs.get_batch(caller, batch_id), runs.list_batch_measurements(caller, batch_id, query)
    order = _order(batch.request, caller.time_zone)
    return render(request, "batch.html", batch=batch, order=order, measurements=measurements, query=query)


def _order(request: BatchRequest, zone: tzinfo | None) -> dict[str, Any]:
    """Write the request so that it can be sent again. Times keep their offset, which tells a repeated hour apart."""
    times = {"since": request.since, "until": request.until}
    local = {name: time.astimezone(zone).isoformat() for name, time in times.items() if time}
    return request.model_dump(mode="json", exclude_none=True) | local
