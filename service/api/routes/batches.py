from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from flanklab.readers.validation import validated
from service.actions.batches import runs, schedules
from service.actions.batches.documents import (
    Batch,
    BatchMeasurement,
    BatchMeasurementsQuery,
    BatchRequest,
    Schedule,
    ScheduleRequest,
)
from service.actions.paging import Page
from service.api.access.roles import Admin, Reader
from service.api.bodies.json_body import JsonBody, request_body
from service.api.parameters import IdInPath, NoQuery, Paging
from service.api.problems import problems

router = APIRouter(prefix="/batches", tags=["batches"])
schedules_router = APIRouter(prefix="/schedules", tags=["schedules"])


@router.post("", status_code=202, responses=problems(413), openapi_extra=request_body(BatchRequest))
def create_batch(caller: Admin, body: JsonBody, _query: NoQuery, request: Request, response: Response) -> Batch:
    """Evaluate a selection again, by the newest revision of each part and the plant's present tables."""
    batch = runs.create_batch(caller, validated(BatchRequest, body))
    response.headers["Location"] = f"{request.url.path}/{batch.id}"
    return batch


@router.get("", responses=problems())
def list_batches(caller: Reader, query: Paging) -> Page[Batch]:
    """Newest first."""
    return runs.list_batches(caller, query)


@router.get("/{id}", responses=problems(404))
def get_batch(caller: Reader, batch_id: IdInPath, _query: NoQuery) -> Batch:
    """A batch's progress, and the verdicts that have flipped so far."""
    return runs.get_batch(caller, batch_id)


@router.get("/{id}/measurements", responses=problems(404))
def list_batch_measurements(
    caller: Reader, batch_id: IdInPath, query: Annotated[BatchMeasurementsQuery, Query()]
) -> Page[BatchMeasurement]:
    """The measurements that flipped or failed, the latest upload first."""
    return runs.list_batch_measurements(caller, batch_id, query)


@router.post("/{id}/cancel", responses=problems(404))
def cancel_batch(caller: Admin, batch_id: IdInPath, _query: NoQuery) -> Batch:
    """Stop a batch. What it has done stays done, and a batch that has ended stays as it is."""
    return runs.cancel_batch(caller, batch_id)


@schedules_router.post("", status_code=201, responses=problems(413), openapi_extra=request_body(ScheduleRequest))
def create_schedule(caller: Admin, body: JsonBody, _query: NoQuery, request: Request, response: Response) -> Schedule:
    """Start a batch at the times of a cron line."""
    schedule = schedules.create_schedule(caller, _schedule_request(body))
    response.headers["Location"] = f"{request.url.path}/{schedule.id}"
    return schedule


@schedules_router.get("", responses=problems())
def list_schedules(caller: Reader, query: Paging) -> Page[Schedule]:
    """Oldest first."""
    return schedules.list_schedules(caller, query)


@schedules_router.get("/{id}", responses=problems(404))
def get_schedule(caller: Reader, schedule_id: IdInPath, _query: NoQuery) -> Schedule:
    """A schedule, in a form that PUT takes."""
    return schedules.get_schedule(caller, schedule_id)


@schedules_router.put("/{id}", responses=problems(404, 413), openapi_extra=request_body(ScheduleRequest))
def replace_schedule(caller: Admin, schedule_id: IdInPath, body: JsonBody, _query: NoQuery) -> Schedule:
    """Replace a schedule; with `enabled` false, pause it."""
    return schedules.replace_schedule(caller, schedule_id, _schedule_request(body))


@schedules_router.delete("/{id}", status_code=204, response_class=Response, responses=problems(404))
def delete_schedule(caller: Admin, schedule_id: IdInPath, _query: NoQuery) -> None:
    """Delete a schedule. Its batches stay, and one that is running goes on."""
    schedules.delete_schedule(caller, schedule_id)


def _schedule_request(body: Any) -> ScheduleRequest:
    if isinstance(body, dict):
        # So that an answer can be edited and sent back.
        answer_only = Schedule.model_fields.keys() - ScheduleRequest.model_fields.keys()
        body = {key: value for key, value in body.items() if key not in answer_only}
    return validated(ScheduleRequest, body)
