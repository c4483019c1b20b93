"""The list of measurements, and the way to add to it."""

from typing import Annotated

from fastapi import Query, Request, Response

from flanklab.readers.companions import LEADING_ENDING
from service.actions.measurements.lists import list_labels, list_measurements, list_serials_like
from service.actions.measurements.refusals import list_refusals
from service.actions.parameters import MeasurementsQuery, PageQuery, SelectionQuery
from service.api.access.roles import AnyCaller
from service.web.rendering import page_router, render

router = page_router()

_MOST_REFUSALS = 10


@router.get("/measurements")
def measurements_page(caller: AnyCaller, query: Annotated[MeasurementsQuery, Query()], request: Request) -> Response:
    page = list_measurements(caller, query)
    refusals = list_refusals(caller, PageQuery(limit=_MOST_REFUSALS)).items if caller.role == "admin" else []
    return render(
        request,
        "measurements.html",
        page=page,
        filters={name: request.query_params.get(name, "") for name in SelectionQuery.model_fields},
        is_first_page=query.cursor is None,
        labels={} if caller.role == "station" else list_labels(caller),
        similar=list_serials_like(caller, query.serial) if query.serial and not page.items else [],
        refusals=refusals,
        companions=LEADING_ENDING,
        max_upload_bytes=caller.resources.settings.max_upload_bytes,
    )
