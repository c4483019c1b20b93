"""Finds the jobs that a dead worker or a lost message left behind. Any number of sweepers may run at once."""

from collections.abc import Callable

from service.store.database import Database
from service.store.jobs import lifecycle
from service.store.jobs.tables import Queue
from workers.run_job import log_finished

# Says "look at this job". It may raise, or take seconds.
Publish = Callable[[int, Queue], None]
CountMessages = Callable[[Queue], int]

# The sweeper fills a broker's queue no further. A long backlog, whose messages are late and not lost, thus gets no
# duplicates, while a broker that has come back empty is filled as fast as the workers drain it.
MAX_WAITING_MESSAGES = 500

_WORKER_LOST = "its worker died, or did not finish in time"


def take_back_jobs(database: Database, *, only_expired: bool = True) -> None:
    """Queue running jobs again, or give them up."""
    with database.looking_up() as session:
        attempts = lifecycle.running_jobs(session, only_expired=only_expired)
    for attempt in attempts:
        with database.writing() as session:
            status = lifecycle.retry_or_give_up(session, attempt=attempt, reason=_WORKER_LOST)
        if status == "failed":
            log_finished(attempt, status, error=_WORKER_LOST)


def publish_overdue_jobs(database: Database, publish: Publish, count_messages: CountMessages) -> None:
    for queue in lifecycle.QUEUES:
        with database.looking_up() as session:
            any_overdue = lifecycle.any_overdue(session, queue=queue)
        if any_overdue and (room := MAX_WAITING_MESSAGES - count_messages(queue)) > 0:
            _publish_from(database, publish, queue, room)


def _publish_from(database: Database, publish: Publish, queue: Queue, limit: int) -> None:
    with database.writing() as session:
        job_ids = lifecycle.take_overdue_job_ids(session, queue=queue, limit=limit)
    for position, job_id in enumerate(job_ids):
        try:
            publish(job_id, queue)
        except Exception:
            with database.writing() as session:
                lifecycle.note_unpublished(session, job_ids=job_ids[position:])
            raise
