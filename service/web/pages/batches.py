"""Batches with their progress, and the schedules that start them."""

from datetime import tzinfo
from typing import Annotated, Any
from zoneinfo import ZoneInfo

from fastapi import Query, Request, Response

from service.actions.batches.documents import BatchMeasurementsQuery, BatchRequest
from service.actions.parameters import PageQuery, Parameters
from service.api.access.roles import CurrentResources, Reader
from service.api.routes.batches import BatchId, get_batch, list_batch_measurements, list_batches
from service.api.routes.schedules import list_schedules
from service.store.measurements.records import labels_in_use
from service.web.rendering import page_router, render

router = page_router()

_BATCHES_ON_A_PAGE = 15
_SCHEDULES_ON_A_PAGE = 50


class _ListQuery(Parameters):
    cursor: str | None = None
    schedules_cursor: str | None = None


@router.get("/batches")
def show_batches(
    request: Request, caller: Reader, query: Annotated[_ListQuery, Query()], resources: CurrentResources
) -> Response:
    batches = list_batches(caller, PageQuery.model_construct(limit=_BATCHES_ON_A_PAGE, cursor=query.cursor), resources)
    schedules = list_schedules(
        caller, PageQuery.model_construct(limit=_SCHEDULES_ON_A_PAGE, cursor=query.schedules_cursor), resources
    )
    with resources.database.reading() as session:
        labels = {each: labels_in_use(session, dimension=each) for each in ("part", "station", "stage")}
    return render(
        request,
        "batches.html",
        batches=batches,
        schedules=schedules,
        orders={each.id: _order(each.batch, ZoneInfo(each.time_zone)) for each in schedules.items},
        labels=labels,
        query=query,
    )


@router.get("/batches/{id}")
def show_batch(
    request: Request,
    caller: Reader,
    batch_id: BatchId,
    query: Annotated[BatchMeasurementsQuery, Query()],
    resources: CurrentResources,
) -> Response:
    batch = get_batch(caller, batch_id, Parameters(), resources)
    return render(
        request,
        "batch.html",
        batch=batch,
        order=_order(batch.request, resources.settings.time_zone),
        measurements=list_batch_measurements(caller, batch_id, query, resources),
        query=query,
    )


def _order(request: BatchRequest, zone: tzinfo | None) -> dict[str, Any]:
    """The request as it can be sent again. Times keep their offset, which tells the two passes of an hour apart."""
    times = {"since": request.since, "until": request.until}
    local = {name: time.astimezone(zone).isoformat() for name, time in times.items() if time}
    return request.model_dump(mode="json", exclude_none=True) | local
