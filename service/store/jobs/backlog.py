"""How much work is open. Both queries go by an index, and so do not slow down as finished work piles up."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from service.store.columns import now
from service.store.jobs.lifecycle import QUEUES
from service.store.jobs.tables import JobRow, Queue, Status
from service.store.measurements.tables import MeasurementRow


@dataclass(frozen=True)
class QueueState:
    queued: int
    running: int
    # 0 where nothing waits.
    oldest_age_seconds: float


@dataclass(frozen=True)
class Backlog:
    queues: dict[Queue, QueueState]
    failed_measurements: int


def read_backlog(session: Session) -> Backlog:
    return Backlog({queue: _queue_state(session, queue) for queue in QUEUES}, _count_failed_measurements(session))


def _queue_state(session: Session, queue: Queue) -> QueueState:
    queued, oldest = _open_jobs(session, queue, "queued")
    running, _ = _open_jobs(session, queue, "running")
    return QueueState(queued, running, max(0.0, (now() - oldest).total_seconds()) if oldest else 0.0)


def _open_jobs(session: Session, queue: Queue, status: Status) -> tuple[int, datetime | None]:
    # Age goes by created_at: due_at moves on whenever the sweeper publishes a job again.
    query = select(func.count(), func.min(JobRow.created_at))
    count, oldest = session.execute(
        query.where(JobRow.due_at.is_not(None), JobRow.status == status, JobRow.queue == queue)
    ).one()
    return count, oldest


def _count_failed_measurements(session: Session) -> int:
    # A failed measurement has no verdict, and that column has an index.
    query = select(func.count()).where(MeasurementRow.verdict.is_(None), MeasurementRow.status == "failed")
    return session.execute(query).scalar_one()
