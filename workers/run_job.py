"""One attempt at one job. The embedded runner and the Celery task both come here."""

import logging
from datetime import timedelta

from flanklab import InputError
from service.store import jobs
from service.store.database import Database
from service.store.evaluations import add_evaluation
from service.store.models import JobRow
from workers.evaluate_job import evaluate_job

_log = logging.getLogger(__name__)


def run_job(database: Database, job_id: int, lease: timedelta) -> None:
    with database.writing() as session:
        attempt = jobs.claim(session, job_id=job_id, lease=lease)
    if attempt is not None:
        run_attempt(database, attempt)


def run_attempt(database: Database, attempt: JobRow) -> None:
    """Raises only where the database cannot take the outcome. The lease then runs out, and the sweeper steps in."""
    try:
        result = evaluate_job(database, attempt)
        with database.writing() as session:
            if jobs.finish(session, attempt=attempt):
                jobs.show_result(session, job=attempt, evaluation=add_evaluation(session, job=attempt, result=result))
    except InputError as error:
        # The same input would be refused again.
        with database.writing() as session:
            jobs.fail(session, attempt=attempt, reason=str(error))
    except Exception as error:
        _log.exception("attempt %d at job %d failed", attempt.attempts, attempt.id)
        reason = f"an internal error ({type(error).__name__}); the log has the details, under job {attempt.id}"
        with database.writing() as session:
            jobs.retry_or_give_up(session, attempt=attempt, reason=reason)
