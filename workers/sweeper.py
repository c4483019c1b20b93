"""Finds the jobs that a dead worker or a lost message left behind. Any number of sweepers may run at once."""

from collections.abc import Callable

from service.store import jobs
from service.store.database import Database
from service.store.models import Queue

# Says "look at this job". It may raise, or take seconds.
Publish = Callable[[int, Queue], None]

SWEEP_INTERVAL_SECONDS = 2.0
# Bounds the duplicates that a long queue, whose messages are late and not lost, gets in one sweep.
_MAX_REPUBLISHED_PER_QUEUE = 200


def sweep(database: Database, publish: Publish) -> None:
    take_back_jobs(database, only_expired=True)
    for queue in jobs.QUEUES:
        with database.reading() as session:
            overdue = jobs.overdue_job_ids(session, queue=queue, limit=_MAX_REPUBLISHED_PER_QUEUE)
        for job_id in overdue:
            # If this raises, the job stays overdue for the next sweep.
            publish(job_id, queue)
            with database.writing() as session:
                jobs.note_published(session, job_id=job_id)


def take_back_jobs(database: Database, *, only_expired: bool) -> None:
    """Queue running jobs again, or give them up."""
    with database.reading() as session:
        attempts = jobs.running_jobs(session, only_expired=only_expired)
    for attempt in attempts:
        with database.writing() as session:
            jobs.retry_or_give_up(session, attempt=attempt, reason="its worker died, or did not finish in time")
