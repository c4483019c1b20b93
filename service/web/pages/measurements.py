"""The list of measurements, and the way to add to it."""

from typing import Annotated

from fastapi import Query, Request, Response

from flanklab.readers.companions import LEADING_ENDING
from service.actions.parameters import MeasurementsQuery, PageQuery, SelectionQuery
from service.api.access.roles import AnyCaller, CurrentResources
from service.api.routes.measurements import list_measurements
from service.api.routes.refusals import list_refusals
from service.store.measurements.records import labels_in_use, serials_like
from service.web.rendering import page_router, render

router = page_router()

_MOST_SERIALS = 20
_MOST_REFUSALS = 10


@router.get("/measurements")
def measurements_page(
    caller: AnyCaller, query: Annotated[MeasurementsQuery, Query()], request: Request, resources: CurrentResources
) -> Response:
    page = list_measurements(caller, query, resources)
    labels: dict[str, list[str]] = {"part": [], "station": [], "stage": []}
    similar = []
    with resources.database.reading() as session:
        if caller.role != "station":
            labels = {each: labels_in_use(session, dimension=each) for each in ("part", "station", "stage")}
        if query.serial and not page.items:
            similar = serials_like(session, text=query.serial, sent_by=caller.only_sent_by, limit=_MOST_SERIALS)
    refusals = list_refusals(caller, PageQuery(limit=_MOST_REFUSALS), resources).items if caller.role == "admin" else []
    return render(
        request,
        "measurements.html",
        page=page,
        filters={name: request.query_params.get(name, "") for name in SelectionQuery.model_fields},
        is_first_page=query.cursor is None,
        labels=labels,
        similar=similar,
        refusals=refusals,
        companions=LEADING_ENDING,
        max_upload_bytes=resources.settings.max_upload_bytes,
    )
