"""The list of parts, and one part with its drawing data and revisions."""

from itertools import pairwise
from typing import Annotated

from fastapi import HTTPException, Query, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import Field

from flanklab.schema import Label
from service.actions.parameters import PageQuery
from service.api.access.roles import CurrentResources, Reader
from service.api.routes.parts import PartNumber, list_parts
from service.store.measurements.records import MAX_LABELS, labels_in_use
from service.store.parts.revisions import count_overridden, latest_revisions, part_of, registered_among
from service.web.formats import address
from service.web.pages import part_statistics
from service.web.pages.part_choice import ChartQuery, chart_choice
from service.web.pages.part_form import PartForm
from service.web.rendering import page_router, render

router = page_router()
router.include_router(part_statistics.router)

_MOST_REVISIONS = 20


class _ListQuery(PageQuery):
    number: Label | None = None


class _PartQuery(ChartQuery):
    saved_over: int | None = Field(None, ge=0, description="The revision that the form just saved was filled from")


@router.get("/parts")
def show_parts(
    request: Request, caller: Reader, query: Annotated[_ListQuery, Query()], resources: CurrentResources
) -> Response:
    # A number that is taken leads to its part, so that registering never writes over one unseen.
    if query.number:
        return RedirectResponse(address("/parts", query.number), 303)
    page = list_parts(caller, query, resources)
    with resources.database.reading() as session:
        measured = [] if query.cursor else labels_in_use(session, dimension="part")
        registered = registered_among(session, numbers=measured)
    unregistered = [number for number in measured if number not in registered]
    return render(
        request, "parts.html", page=page, query=query, unregistered=unregistered, is_cut=len(measured) == MAX_LABELS
    )


@router.get("/parts/{number:path}")
def show_part(
    request: Request,
    caller: Reader,
    number: PartNumber,
    query: Annotated[_PartQuery, Query()],
    resources: CurrentResources,
) -> Response:
    with resources.database.reading() as session:
        rows = latest_revisions(session, number=number, limit=_MOST_REVISIONS + 1)
        overridden = count_overridden(session, number=number) if query.saved_over is not None else 0
    choice = chart_choice(resources, number, query)
    if not rows and not choice and caller.role != "admin":
        raise HTTPException(404, f"there is no part {number!r}")
    forms = [PartForm.of(row.document) for row in rows]
    changes = [later.changes_since(earlier) for later, earlier in pairwise(forms)]
    return render(
        request,
        "part.html",
        number=number,
        part=part_of(rows[0]) if rows else None,
        revision=rows[0].revision if rows else 0,
        form=forms[0] if rows else PartForm.of({}),
        revisions=list(zip(rows, [*changes, []], strict=False))[:_MOST_REVISIONS],
        saved_over=query.saved_over,
        overridden=overridden,
        choice=choice,
    )
