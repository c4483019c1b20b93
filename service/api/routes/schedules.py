from typing import Annotated

from fastapi import APIRouter, HTTPException, Path, Query, Request, Response

from service.actions.batches.documents import Schedule, ScheduleRequest
from service.actions.batches.runs import schedule_of, schedule_request, schedule_row
from service.actions.paging import BY_ID, Page
from service.actions.parameters import PageQuery
from service.api.access.roles import Admin, CurrentResources, Reader
from service.api.bodies.json_body import JsonBody, request_body
from service.api.parameters import NoQuery
from service.api.problems import problems
from service.store.batches import schedules

router = APIRouter(prefix="/schedules", tags=["schedules"])

ScheduleId = Annotated[int, Path(alias="id", ge=1, lt=2**53, examples=[1])]


@router.post("", status_code=201, responses=problems(413), openapi_extra=request_body(ScheduleRequest))
def create_schedule(
    caller: Admin, body: JsonBody, _query: NoQuery, request: Request, response: Response, resources: CurrentResources
) -> Schedule:
    """Start a batch at the times of a cron line."""
    asked = schedule_request(body)
    row = schedule_row(asked, resources, by=caller.name)
    with resources.database.writing() as session:
        schedules.add_schedule(session, schedule=row, enabled=asked.enabled)
    response.headers["Location"] = f"{request.url.path}/{row.id}"
    return schedule_of(row)


@router.get("", responses=problems())
def list_schedules(
    _caller: Reader, query: Annotated[PageQuery, Query()], resources: CurrentResources
) -> Page[Schedule]:
    """Oldest first."""
    with resources.database.reading() as session:
        rows = schedules.list_schedules(session, after_id=BY_ID.read(query.cursor), limit=query.limit + 1)
    return Page[Schedule](
        items=[schedule_of(row) for row in rows[: query.limit]],
        next_cursor=BY_ID.after_page(rows, query.limit, lambda row: row.id),
    )


@router.get("/{id}", responses=problems(404))
def get_schedule(_caller: Reader, schedule_id: ScheduleId, _query: NoQuery, resources: CurrentResources) -> Schedule:
    """A schedule, in a form that PUT takes."""
    with resources.database.reading() as session:
        row = schedules.find_schedule(session, schedule_id=schedule_id)
    if row is None:
        raise _missing(schedule_id)
    return schedule_of(row)


@router.put("/{id}", responses=problems(404, 413), openapi_extra=request_body(ScheduleRequest))
def replace_schedule(
    caller: Admin, schedule_id: ScheduleId, body: JsonBody, _query: NoQuery, resources: CurrentResources
) -> Schedule:
    """Replace a schedule; with `enabled` false, pause it."""
    asked = schedule_request(body)
    new = schedule_row(asked, resources, by=caller.name)
    with resources.database.writing() as session:
        row = schedules.replace_schedule(session, schedule_id=schedule_id, schedule=new, enabled=asked.enabled)
    if row is None:
        raise _missing(schedule_id)
    return schedule_of(row)


@router.delete("/{id}", status_code=204, response_class=Response, responses=problems(404))
def delete_schedule(_caller: Admin, schedule_id: ScheduleId, _query: NoQuery, resources: CurrentResources) -> None:
    """Delete a schedule. Its batches stay, and one that is running goes on."""
    with resources.database.writing() as session:
        if not schedules.delete_schedule(session, schedule_id=schedule_id):
            raise _missing(schedule_id)


def _missing(schedule_id: int) -> HTTPException:
    return HTTPException(404, f"there is no schedule {schedule_id}")
