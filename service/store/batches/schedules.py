"""Schedules, and the batches that they start."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, exists, select, update
from sqlalchemy.orm import Session

from service.store.batches.cron import next_firing
from service.store.batches.runs import IS_UNFINISHED, create_batch
from service.store.batches.tables import BatchRow, ScheduleRow
from service.store.columns import now


def add_schedule(session: Session, *, schedule: ScheduleRow, enabled: bool) -> ScheduleRow:
    """Store a schedule with its first run, or raise `InputError` for a cron line that never fires."""
    _plan(schedule, enabled)
    session.add(schedule)
    session.flush()
    return schedule


def replace_schedule(*, stored: ScheduleRow, schedule: ScheduleRow, enabled: bool) -> ScheduleRow:
    _plan(schedule, enabled)
    if enabled and stored.next_run_at and (stored.cron, stored.time_zone) == (schedule.cron, schedule.time_zone):
        # A run that is already due is not lost to an edit.
        schedule.next_run_at = stored.next_run_at
    for name in set(ScheduleRow.__table__.columns.keys()) - {"id", "last_run_at", "last_batch_id"}:
        setattr(stored, name, getattr(schedule, name))
    return stored


def list_schedules(session: Session, *, after_id: int | None, limit: int) -> Sequence[ScheduleRow]:
    query = select(ScheduleRow).where(ScheduleRow.id > (after_id or 0))
    return session.scalars(query.order_by(ScheduleRow.id).limit(limit)).all()


def use_plant_tables(session: Session, *, digest: str | None) -> None:
    """Make schedules go by the tables that `serve` grades uploads by, whatever a scheduler's own settings are."""
    session.connection().execute(update(ScheduleRow).values(plant_tables_sha256=digest))


def due_schedule_ids(session: Session, *, at: datetime) -> Sequence[int]:
    return session.scalars(select(ScheduleRow.id).where(*_is_due(at)).order_by(ScheduleRow.next_run_at)).all()


def fire_schedule(session: Session, *, schedule_id: int, at: datetime) -> BatchRow | None:
    """Start the schedule's batch if it is due. A second scheduler waits at the update, and then finds it is not."""
    due = update(ScheduleRow).where(ScheduleRow.id == schedule_id, *_is_due(at)).values(last_run_at=at)
    schedule = session.scalar(due.returning(ScheduleRow).execution_options(synchronize_session=False))
    if schedule is None or schedule.next_run_at is None:
        return None
    batch = BatchRow(**schedule.request_columns(), schedule_id=schedule.id, created_by=schedule.revised_by)
    if schedule.last_hours is not None:
        # From the time that was due, so that one late run covers what all the missed ones would have.
        batch.since = schedule.next_run_at - timedelta(hours=schedule.last_hours)
    schedule.last_batch_id = create_batch(session, batch=batch).id
    schedule.next_run_at = next_firing(schedule.cron, time_zone=schedule.time_zone, after=at)
    return batch


def _is_due(at: datetime) -> tuple[ColumnElement[bool], ...]:
    # A schedule waits for its last batch, or one that fires faster than it runs would pile up batches without end.
    return ScheduleRow.next_run_at <= at, ~exists().where(BatchRow.id == ScheduleRow.last_batch_id, IS_UNFINISHED)


def _plan(schedule: ScheduleRow, enabled: bool) -> None:
    schedule.revised_at = now()
    first_run_at = next_firing(schedule.cron, time_zone=schedule.time_zone, after=schedule.revised_at)
    schedule.next_run_at = first_run_at if enabled else None
