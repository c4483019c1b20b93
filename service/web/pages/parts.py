"""The list of parts, and one part with its drawing data and revisions."""

from itertools import pairwise
from typing import Annotated

from fastapi import HTTPException, Query, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import Field

from flanklab.schema import Label
from flanklab.statistics.series import SERIES_NAMES
from service.actions.parameters import PageQuery
from service.actions.parts import registry
from service.actions.statistics.parameters import ChartQuery
from service.actions.statistics.part_charts import choose_chart
from service.api.access.roles import Reader
from service.api.parameters import PartNumber
from service.web.formats import address
from service.web.pages import part_statistics
from service.web.pages.part_form import PartForm, characteristic_text
from service.web.rendering import page_router, render

router = page_router()
router.include_router(part_statistics.router)

_MOST_REVISIONS = 20


class _ListQuery(PageQuery):
    number: Label | None = None


class _PartQuery(ChartQuery):
    saved_over: int | None = Field(None, ge=0, description="The revision that the form just saved was filled from")


@router.get("/parts")
def show_parts(request: Request, caller: Reader, query: Annotated[_ListQuery, Query()]) -> Response:
    # A number that is taken leads to its part, so that registering never writes over one unseen.
    if query.number:
        return RedirectResponse(address("/parts", query.number), 303)
    page = registry.list_parts(caller, query)
    unregistered, is_cut = ([], False) if query.cursor else registry.list_unregistered(caller)
    return render(request, "parts.html", page=page, query=query, unregistered=unregistered, is_cut=is_cut)


@router.get("/parts/{number:path}")
def show_part(request: Request, caller: Reader, number: PartNumber, query: Annotated[_PartQuery, Query()]) -> Response:
    part, rows = registry.list_revisions(caller, number, _MOST_REVISIONS + 1)
    choice = choose_chart(caller, number, query)
    if not rows and not choice and caller.role != "admin":
        raise HTTPException(404, f"there is no part {number!r}")
    forms = [PartForm.of(row.document) for row in rows]
    changes = [later.changes_since(earlier) for later, earlier in pairwise(forms)]
    return render(
        request,
        "part.html",
        number=number,
        part=part,
        revision=rows[0].revision if rows else 0,
        form=forms[0] if rows else PartForm.of({}),
        revisions=list(zip(rows, [*changes, []], strict=False))[:_MOST_REVISIONS],
        saved_over=query.saved_over,
        overridden=0 if query.saved_over is None else registry.count_overridden(caller, number),
        choice=choice,
        characteristics=[(name, characteristic_text(name)) for name in SERIES_NAMES],
    )
