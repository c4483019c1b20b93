"""Keeping the schedules that start batches."""

from sqlalchemy.orm import Session

from service.actions.access import ADMINS, READERS, Caller
from service.actions.batches.documents import Schedule, ScheduleRequest
from service.actions.batches.runs import request_columns, request_of
from service.actions.paging import BY_ID, Page
from service.actions.parameters import PageQuery
from service.errors import NotFoundError
from service.store.batches import schedules
from service.store.batches.tables import ScheduleRow


def create_schedule(caller: Caller, request: ScheduleRequest) -> Schedule:
    with caller.writing(ADMINS) as session:
        return _schedule_of(schedules.add_schedule(session, schedule=_row_of(caller, request), enabled=request.enabled))


def list_schedules(caller: Caller, query: PageQuery) -> Page[Schedule]:
    with caller.reading(READERS) as session:
        rows = schedules.list_schedules(session, after_id=BY_ID.read(query.cursor), limit=query.limit + 1)
    return BY_ID.page(rows, query.limit, lambda row: row.id, _schedule_of)


def get_schedule(caller: Caller, schedule_id: int) -> Schedule:
    with caller.reading(READERS) as session:
        return _schedule_of(_found(session, schedule_id))


def replace_schedule(caller: Caller, schedule_id: int, request: ScheduleRequest) -> Schedule:
    with caller.writing(ADMINS) as session:
        new, stored = _row_of(caller, request), _found(session, schedule_id, lock=True)
        return _schedule_of(schedules.replace_schedule(stored=stored, schedule=new, enabled=request.enabled))


def delete_schedule(caller: Caller, schedule_id: int) -> None:
    with caller.writing(ADMINS) as session:
        session.delete(_found(session, schedule_id, lock=True))


def _found(session: Session, schedule_id: int, *, lock: bool = False) -> ScheduleRow:
    if (row := session.get(ScheduleRow, schedule_id, with_for_update=lock)) is None:
        raise NotFoundError(f"there is no schedule {schedule_id}")
    return row


def _row_of(caller: Caller, request: ScheduleRequest) -> ScheduleRow:
    return ScheduleRow(
        **request_columns(request.batch, caller.resources, request.time_zone),
        last_hours=request.batch.last_hours,
        name=request.name,
        cron=request.cron,
        time_zone=request.time_zone.key,
        revised_by=caller.name,
    )


def _schedule_of(row: ScheduleRow) -> Schedule:
    columns = {name: getattr(row, name) for name in Schedule.model_fields.keys() - {"enabled", "batch"}}
    return Schedule(**columns, enabled=row.next_run_at is not None, batch=request_of(row, row.last_hours))
