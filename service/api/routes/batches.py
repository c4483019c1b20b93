from typing import Annotated

from fastapi import APIRouter, HTTPException, Path, Query, Request, Response

from service.actions.batches.documents import Batch, BatchMeasurement, BatchMeasurementsQuery, BatchRequest
from service.actions.batches.runs import batch_measurement_of, batch_of, batch_row
from service.actions.paging import BY_ID, Page
from service.actions.parameters import PageQuery
from service.api.access.roles import Admin, CurrentResources, Reader
from service.api.bodies.json_body import JsonBody, request_body
from service.api.parameters import NoQuery
from service.api.problems import problems
from service.store.batches import runs
from service.store.batches.tables import BatchRow

router = APIRouter(prefix="/batches", tags=["batches"])

BatchId = Annotated[int, Path(alias="id", ge=1, lt=2**53, examples=[1])]


@router.post("", status_code=202, responses=problems(413), openapi_extra=request_body(BatchRequest))
def create_batch(
    caller: Admin, body: JsonBody, _query: NoQuery, request: Request, response: Response, resources: CurrentResources
) -> Batch:
    """Evaluate a selection again, by the newest revision of each part and the plant's present tables."""
    row = batch_row(body, resources, by=caller.name)
    with resources.database.writing() as session:
        runs.create_batch(session, batch=row)
    response.headers["Location"] = f"{request.url.path}/{row.id}"
    with resources.database.reading() as session:
        return batch_of(session, row)


@router.get("", responses=problems())
def list_batches(_caller: Reader, query: Annotated[PageQuery, Query()], resources: CurrentResources) -> Page[Batch]:
    """Newest first."""
    with resources.database.reading() as session:
        rows = runs.list_batches(session, before_id=BY_ID.read(query.cursor), limit=query.limit + 1)
        return Page[Batch](
            items=[batch_of(session, row) for row in rows[: query.limit]],
            next_cursor=BY_ID.after_page(rows, query.limit, lambda row: row.id),
        )


@router.get("/{id}", responses=problems(404))
def get_batch(_caller: Reader, batch_id: BatchId, _query: NoQuery, resources: CurrentResources) -> Batch:
    """A batch's progress, and the verdicts that have flipped so far."""
    with resources.database.reading() as session:
        return batch_of(session, _found(runs.find_batch(session, batch_id=batch_id), batch_id))


@router.get("/{id}/measurements", responses=problems(404))
def list_batch_measurements(
    _caller: Reader, batch_id: BatchId, query: Annotated[BatchMeasurementsQuery, Query()], resources: CurrentResources
) -> Page[BatchMeasurement]:
    """The measurements that flipped or failed, the latest upload first."""
    with resources.database.reading() as session:
        _found(runs.find_batch(session, batch_id=batch_id), batch_id)
        rows = runs.list_items(
            session,
            batch_id=batch_id,
            outcomes=[query.outcome] if query.outcome else ["flipped", "failed"],
            before_id=BY_ID.read(query.cursor),
            limit=query.limit + 1,
        )
    return Page[BatchMeasurement](
        items=[batch_measurement_of(*row) for row in rows[: query.limit]],
        next_cursor=BY_ID.after_page(rows, query.limit, lambda row: row[0].measurement_id),
    )


@router.post("/{id}/cancel", responses=problems(404))
def cancel_batch(_caller: Admin, batch_id: BatchId, _query: NoQuery, resources: CurrentResources) -> Batch:
    """Stop a batch. What it has done stays done, and a batch that has ended stays as it is."""
    with resources.database.writing() as session:
        return batch_of(session, _found(runs.cancel_batch(session, batch_id=batch_id), batch_id))


def _found(row: BatchRow | None, batch_id: int) -> BatchRow:
    if row is None:
        raise HTTPException(404, f"there is no batch {batch_id}")
    return row
