from typing import Annotated

from fastapi import APIRouter, HTTPException, Path, Query, Response

from service.actions.measurements.refusals import Refusal, refusal_of
from service.actions.paging import BY_TIME, Page
from service.actions.parameters import PageQuery, SourceQuery
from service.api.access.roles import Admin, CurrentResources
from service.api.bodies.files import DOWNLOAD, download
from service.api.problems import problems
from service.store.measurements import refusals

router = APIRouter(prefix="/refusals", tags=["refused uploads"])


@router.get("", responses=problems())
def list_refusals(_caller: Admin, query: Annotated[PageQuery, Query()], resources: CurrentResources) -> Page[Refusal]:
    """Uploads that were refused, the latest first."""
    with resources.database.reading() as session:
        rows = refusals.list_refusals(session, before=BY_TIME.read(query.cursor), limit=query.limit + 1)
        files = refusals.files_by_refusal(session, refusal_ids=[row.id for row in rows])
    return Page[Refusal](
        items=[refusal_of(row, files[row.id]) for row in rows[: query.limit]],
        next_cursor=BY_TIME.after_page(rows, query.limit, lambda row: (row.received_at, row.id)),
    )


@router.get("/{id}/source", response_class=Response, responses={200: DOWNLOAD, **problems(404)})
def get_refused_source(
    _caller: Admin,
    refusal_id: Annotated[int, Path(alias="id", ge=1, lt=2**53)],
    query: Annotated[SourceQuery, Query()],
    resources: CurrentResources,
) -> Response:
    """A refused file, byte for byte as it was sent."""
    with resources.database.reading() as session:
        file = refusals.load_refused_file(session, refusal_id=refusal_id, index=query.index)
    if file is None:
        raise HTTPException(404, f"no file with the index {query.index} is kept for refusal {refusal_id}")
    return download(file)
