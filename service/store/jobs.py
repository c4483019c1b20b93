"""The job table, which is the truth about all work; a broker's message only says which row to look at.

A measurement shows the state of its newest job alone. An older job still gets its evaluation, but changes no record.
"""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any, get_args

from sqlalchemy import ColumnElement, select, update
from sqlalchemy.orm import Session

from service.store.columns import now, storable
from service.store.models import EvaluationRow, JobRow, MeasurementRow, Queue, Status

# Most urgent first.
QUEUES: tuple[Queue, ...] = get_args(Queue)
MAX_ATTEMPTS = 3
REPUBLISH_AFTER = timedelta(seconds=15)

_MAX_ERROR_LENGTH = 2000
# Spelt out in queries, so that both databases use the partial index.
_IS_OPEN = JobRow.due_at.is_not(None)


def get_job(session: Session, *, job_id: int) -> JobRow:
    return session.get_one(JobRow, job_id)


def request_evaluation(session: Session, *, measurement: MeasurementRow, job: JobRow) -> JobRow:
    """Queue `job`, unless the newest job of the (locked) measurement already answers it. Gives the job that does."""
    if measurement.job_id is not None:
        newest = get_job(session, job_id=measurement.job_id)
        if newest.status != "failed" and newest.requirement() == job.requirement():
            return newest
    job.measurement_id = measurement.id
    job.status, job.attempts = "queued", 0
    job.created_at = now()
    job.due_at = job.created_at + REPUBLISH_AFTER
    session.add(job)
    session.flush()
    measurement.job_id, measurement.status = job.id, "queued"
    measurement.evaluation_id = measurement.verdict = measurement.class_achieved = None
    return job


def next_queued_job_id(session: Session) -> int | None:
    for queue in QUEUES:
        query = select(JobRow.id).where(_IS_OPEN, JobRow.status == "queued", JobRow.queue == queue)
        if (job_id := session.scalar(query.order_by(JobRow.due_at).limit(1))) is not None:
            return job_id
    return None


def all_finished(session: Session, *, job_ids: Sequence[int]) -> bool:
    return session.scalar(select(JobRow.id).where(JobRow.id.in_(job_ids), _IS_OPEN).limit(1)) is None


def claim(session: Session, *, job_id: int, lease: timedelta) -> JobRow | None:
    """Begin an attempt. None where the job is not waiting: a message may come twice, or late."""
    waiting = (JobRow.id == job_id, JobRow.status == "queued")
    return _move(session, waiting, "running", attempts=JobRow.attempts + 1, due_at=now() + lease)


def finish(session: Session, *, attempt: JobRow) -> bool:
    """Mark the job done. False where the attempt has been overtaken, and its result must be dropped."""
    return _move(session, _is_current(attempt), "done", due_at=None, error=None, finished_at=now()) is not None


def show_result(session: Session, *, job: JobRow, evaluation: EvaluationRow) -> None:
    _show(
        session, job, evaluation_id=evaluation.id, verdict=evaluation.verdict, class_achieved=evaluation.class_achieved
    )


def fail(session: Session, *, attempt: JobRow, reason: str) -> None:
    error = storable(reason, _MAX_ERROR_LENGTH)
    _move(session, _is_current(attempt), "failed", due_at=None, error=error, finished_at=now())


def retry_or_give_up(session: Session, *, attempt: JobRow, reason: str) -> None:
    if attempt.attempts >= MAX_ATTEMPTS:
        fail(session, attempt=attempt, reason=f"gave up after {attempt.attempts} attempts: {reason}")
    else:
        _move(session, _is_current(attempt), "queued", due_at=now())


def running_jobs(session: Session, *, only_expired: bool) -> Sequence[JobRow]:
    query = select(JobRow).where(_IS_OPEN, JobRow.status == "running").order_by(JobRow.id)
    return session.scalars(query.where(JobRow.due_at <= now()) if only_expired else query).all()


def overdue_job_ids(session: Session, *, queue: Queue, limit: int) -> Sequence[int]:
    """Queued jobs whose message may have been lost."""
    query = select(JobRow.id).where(JobRow.status == "queued", JobRow.queue == queue, JobRow.due_at <= now())
    return session.scalars(query.order_by(JobRow.due_at).limit(limit)).all()


def note_published(session: Session, *, job_id: int) -> None:
    # A job that has been tried since is due for a reason of its own; at worst it waits one more period.
    query = update(JobRow).where(JobRow.id == job_id, JobRow.status == "queued")
    session.execute(query.values(due_at=now() + REPUBLISH_AFTER))


def _is_current(attempt: JobRow) -> tuple[ColumnElement[bool], ...]:
    """The fence. An attempt that outlived its lease still counts, as long as no other has begun."""
    return JobRow.id == attempt.id, JobRow.attempts == attempt.attempts, _IS_OPEN


def _move(session: Session, conditions: Sequence[ColumnElement[bool]], status: Status, **values: Any) -> JobRow | None:
    """One conditional update, so that of two processes that try the same step exactly one succeeds."""
    query = update(JobRow).where(*conditions).values(status=status, **values).returning(JobRow)
    job = session.scalar(query.execution_options(synchronize_session=False, populate_existing=True))
    if job is not None:
        _show(session, job, status=status)
    return job


def _show(session: Session, job: JobRow, **values: Any) -> None:
    query = update(MeasurementRow).where(MeasurementRow.id == job.measurement_id, MeasurementRow.job_id == job.id)
    session.execute(query.values(**values).execution_options(synchronize_session=False))
