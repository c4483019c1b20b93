"""Starts the batches that schedules call for, and supplies every batch with jobs. Any number may do so at once."""

import logging
from datetime import datetime

from service.store.batches import batch_jobs, schedules
from service.store.columns import now
from service.store.database import Database

# Enough to keep the workers busy from one round of chores to the next.
OPEN_JOBS_PER_BATCH = 100
# Side by side, so that a small batch need not wait for a large one.
BATCHES_AT_ONCE = 4

_log = logging.getLogger(__name__)


def feed_batches(database: Database) -> bool:
    """Supply the unfinished batches with jobs, and tell whether there may be new ones."""
    with database.looking_up() as session:
        hungry_ids = [
            batch_id
            for batch_id in batch_jobs.unfinished_batch_ids(session, limit=BATCHES_AT_ONCE)
            if batch_jobs.count_open_jobs(session, batch_id=batch_id) < OPEN_JOBS_PER_BATCH
        ]
    for batch_id in hungry_ids:
        with database.writing() as session:
            batch = batch_jobs.feed_batch(session, batch_id=batch_id, window=OPEN_JOBS_PER_BATCH)
        if batch is not None and batch.status == "done":
            _log.info("batch %d done", batch_id, extra={"batch_id": batch_id, "total": batch.total})
    return bool(hungry_ids)


def fire_schedules(database: Database, at: datetime | None = None) -> None:
    at = at or now()
    with database.looking_up() as session:
        due_ids = schedules.due_schedule_ids(session, at=at)
    failures = []
    for schedule_id in due_ids:
        try:
            with database.writing() as session:
                batch = schedules.fire_schedule(session, schedule_id=schedule_id, at=at)
        except Exception as error:
            # One schedule, say in a zone that this machine does not know, must not hold up the others.
            failures.append(error)
            continue
        if batch is not None:
            about = {"schedule_id": schedule_id, "batch_id": batch.id, "total": batch.total}
            _log.info("schedule %d started batch %d", schedule_id, batch.id, extra=about)
    if failures:
        raise failures[0]
