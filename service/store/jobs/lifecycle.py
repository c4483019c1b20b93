"""The job table, which is the truth about all work; a broker's message only says which row to look at.

A measurement shows the state of one job: its newest upload's, until a batch's job has finished and takes its place.
An older upload's job still gets its evaluation, but changes no record.
"""

from collections.abc import Callable, Collection, Sequence
from datetime import datetime, timedelta
from typing import Any, get_args

from sqlalchemy import ColumnElement, bindparam, select, update
from sqlalchemy.orm import Session

from service.store.batches.tables import BatchItemRow
from service.store.columns import now, storable
from service.store.evaluations.tables import EvaluationRow
from service.store.jobs.tables import JobRow, Queue, Status
from service.store.measurements.tables import MeasurementRow

# Most urgent first.
QUEUES: tuple[Queue, ...] = get_args(Queue)
MAX_ATTEMPTS = 3
# A job might itself be what upsets the database, so even the attempts that do not count come to an end.
MAX_EXCUSED_ATTEMPTS = 20
REPUBLISH_AFTER = timedelta(seconds=15)
# Spelt out in queries, so that both databases use the partial index.
IS_OPEN = JobRow.due_at.is_not(None)

_MAX_ERROR_LENGTH = 2000
# SQLite takes 32,766 parameters in a statement, and PostgreSQL 65,535.
_MAX_IDS_PER_QUERY = 10_000

# Every job runs these, and building a statement costs more than running it. Parameters named as columns are SET.
_CLAIM = (
    update(JobRow)
    .where(JobRow.id == bindparam("job"), JobRow.status == "queued")
    .values(status="running", attempts=JobRow.attempts + 1)
    .returning(*JobRow.__table__.columns)
)
# The fence. An attempt that outlived its lease still counts, as long as no other has begun.
_UPDATE_IF_CURRENT = update(JobRow).where(
    JobRow.id == bindparam("job"), JobRow.attempts == bindparam("attempt"), IS_OPEN
)
_UPDATE_RECORD_IF_SHOWN = update(MeasurementRow).where(
    MeasurementRow.id == bindparam("measurement"), MeasurementRow.job_id == bindparam("job")
)
_FINISHED = select(JobRow.id).where(JobRow.id.in_(bindparam("jobs", expanding=True)), ~IS_OPEN)
_NEXT_QUEUED = (
    select(JobRow.id)
    .where(IS_OPEN, JobRow.status == "queued", JobRow.queue == bindparam("queue"))
    .order_by(JobRow.due_at)
    .limit(1)
)

# Tells the runners of a committed job. It returns at once and never raises.
Announce = Callable[[int, Queue], None]


def get_job(session: Session, *, job_id: int) -> JobRow:
    return session.get_one(JobRow, job_id)


def request_evaluation(session: Session, *, measurement: MeasurementRow, job: JobRow) -> JobRow:
    """Queue `job`, unless the job that the locked measurement shows already answers it, and give the job that does."""
    if measurement.job_id is not None:
        shown = get_job(session, job_id=measurement.job_id)
        if _answers(session, shown, job):
            return shown
    job.measurement_id = measurement.id
    job.status, job.attempts, job.excused_attempts = "queued", 0, 0
    job.created_at = now()
    job.due_at = job.created_at + REPUBLISH_AFTER
    session.add(job)
    session.flush()
    measurement.job_id, measurement.status = job.id, "queued"
    measurement.evaluation_id = measurement.verdict = measurement.class_achieved = None
    return job


def _answers(session: Session, shown: JobRow, job: JobRow) -> bool:
    if shown.status == "failed" or shown.requirement() != job.requirement():
        return False
    if shown.batch_id is None:
        return True
    # Later batches go by the newest upload's job. An upload that newly asks what a batch imposed must leave one.
    uploaded = select(JobRow.class_asked, JobRow.standard_asked).filter_by(
        measurement_id=shown.measurement_id, batch_id=None
    )
    return session.execute(uploaded.order_by(JobRow.id.desc()).limit(1)).one() == (job.class_asked, job.standard_asked)


def next_queued_job_id(session: Session) -> int | None:
    for queue in QUEUES:
        if (job_id := session.connection().scalar(_NEXT_QUEUED, {"queue": queue})) is not None:
            return job_id
    return None


def finished_among(session: Session, *, job_ids: Collection[int]) -> set[int]:
    ids = list(job_ids)
    shares = (ids[start : start + _MAX_IDS_PER_QUERY] for start in range(0, len(ids), _MAX_IDS_PER_QUERY))
    return {job_id for share in shares for job_id in session.connection().scalars(_FINISHED, {"jobs": share})}


def claim(session: Session, *, job_id: int, lease: timedelta) -> JobRow | None:
    """Begin an attempt, or give None where the job is not waiting: a message may come twice, or late."""
    claimed = session.connection().execute(_CLAIM, {"job": job_id, "due_at": now() + lease}).mappings().first()
    if claimed is None:
        return None
    attempt = JobRow(**claimed)
    _show(session, attempt, status="running")
    return attempt


def finish(session: Session, *, attempt: JobRow) -> bool:
    """Mark the job done, for its result to follow. Give False where the attempt has been overtaken or cancelled."""
    return _move(session, attempt, "done", due_at=None, error=None, finished_at=now())


def show_result(session: Session, *, job: JobRow, evaluation: EvaluationRow) -> None:
    _show(session, job, **record_columns(evaluation))


def record_columns(evaluation: EvaluationRow) -> dict[str, Any]:
    """Give what a measurement's row holds while it shows this evaluation."""
    return {
        "status": "done",
        "evaluation_id": evaluation.id,
        "verdict": evaluation.verdict,
        "class_achieved": evaluation.class_achieved,
    }


def fail(session: Session, *, attempt: JobRow, reason: str) -> Status | None:
    """End the job with a reason and give its new status, or None where the attempt has been overtaken."""
    error = storable(reason, _MAX_ERROR_LENGTH)
    if not _move(session, attempt, "failed", due_at=None, error=error, finished_at=now()):
        return None
    _show(session, attempt, status="failed")
    if attempt.batch_id is not None:
        verdict = select(MeasurementRow.verdict).filter_by(id=attempt.measurement_id).scalar_subquery()
        item = update(BatchItemRow).filter_by(batch_id=attempt.batch_id, measurement_id=attempt.measurement_id)
        session.connection().execute(item.values(outcome="failed", verdict_before=verdict, error=error))
    return "failed"


def retry_or_give_up(session: Session, *, attempt: JobRow, reason: str) -> Status | None:
    """Queue the job again, or fail it after its last attempt. Give its new status, or None if it was overtaken."""
    if attempt.attempts - attempt.excused_attempts >= MAX_ATTEMPTS:
        return fail(session, attempt=attempt, reason=f"gave up after {attempt.attempts} attempts: {reason}")
    return _queue_again(session, attempt)


def retry_after_outage(session: Session, *, attempt: JobRow) -> Status | None:
    """Queue the job again without holding against it an attempt that the database's outage broke off."""
    if attempt.excused_attempts >= MAX_EXCUSED_ATTEMPTS:
        return retry_or_give_up(session, attempt=attempt, reason="the database failed each time; the log has details")
    job = update(JobRow).where(JobRow.id == attempt.id, IS_OPEN)
    session.connection().execute(job.values(excused_attempts=JobRow.excused_attempts + 1))
    return _queue_again(session, attempt)


def running_jobs(session: Session, *, only_expired: bool) -> Sequence[JobRow]:
    query = select(JobRow).where(IS_OPEN, JobRow.status == "running").order_by(JobRow.id)
    return session.scalars(query.where(JobRow.due_at <= now()) if only_expired else query).all()


def any_overdue(session: Session, *, queue: Queue) -> bool:
    """Tell whether a queued job has had no message yet, or one that may have been lost."""
    return session.scalar(select(JobRow.id).where(*_is_overdue(queue)).limit(1)) is not None


def take_overdue_job_ids(session: Session, *, queue: Queue, limit: int) -> list[int]:
    """Take overdue jobs for the caller to publish. No other sweeper will for a while."""
    overdue = select(JobRow.id).where(*_is_overdue(queue)).order_by(JobRow.due_at, JobRow.id).limit(limit)
    job_ids = list(session.scalars(overdue.with_for_update(key_share=True, skip_locked=True)))
    _set_due(session, job_ids, now() + REPUBLISH_AFTER)
    return job_ids


def note_unpublished(session: Session, *, job_ids: Sequence[int]) -> None:
    waiting = select(JobRow.id).where(JobRow.id.in_(job_ids), JobRow.status == "queued")
    _set_due(session, session.scalars(waiting.with_for_update(key_share=True, skip_locked=True)).all(), now())


def _is_overdue(queue: Queue) -> tuple[ColumnElement[bool], ...]:
    return JobRow.status == "queued", JobRow.queue == queue, JobRow.due_at <= now()


def _set_due(session: Session, job_ids: Sequence[int], due_at: datetime) -> None:
    session.connection().execute(update(JobRow).where(JobRow.id.in_(job_ids)).values(due_at=due_at))


def _queue_again(session: Session, attempt: JobRow) -> Status | None:
    if not _move(session, attempt, "queued", due_at=now()):
        return None
    _show(session, attempt, status="queued")
    return "queued"


def _move(session: Session, attempt: JobRow, status: Status, **values: Any) -> bool:
    """Change the status by one conditional update, so that of two processes that try it exactly one succeeds."""
    parameters = {"job": attempt.id, "attempt": attempt.attempts, "status": status, **values}
    return session.connection().execute(_UPDATE_IF_CURRENT, parameters).rowcount == 1


def _show(session: Session, job: JobRow, **values: Any) -> None:
    if job.batch_id is None:
        parameters = {"measurement": job.measurement_id, "job": job.id, **values}
        session.connection().execute(_UPDATE_RECORD_IF_SHOWN, parameters)
