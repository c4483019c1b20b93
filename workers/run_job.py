"""One attempt at one job. The embedded runner and the Celery task both come here."""

import logging
import time
from contextlib import suppress
from datetime import timedelta
from threading import Thread

from flanklab import InputError
from flanklab.evaluation import analyse
from service.errors import DATABASE_ERRORS
from service.store.batches.batch_jobs import record_batch_result
from service.store.columns import now
from service.store.database import Database
from service.store.evaluations.results import PackedResult, add_evaluation
from service.store.jobs import lifecycle
from service.store.jobs.inputs import load_job_input, measurement_in, tables_in
from service.store.jobs.tables import JobRow
from workers.simulation_job import run_stretch

_log = logging.getLogger(__name__)
_OUTAGE_POLL_SECONDS = 0.5


def run_job(database: Database, job_id: int, lease: timedelta) -> None:
    """Claim a job and run it. Where the database is away at the claim, this raises, and the job stays queued."""
    with database.writing() as session:
        attempt = lifecycle.claim(session, job_id=job_id, lease=lease)
    if attempt is not None:
        run_attempt(database, attempt)


def run_attempt(database: Database, attempt: JobRow) -> None:
    try:
        _evaluate_and_store(database, attempt)
    except DATABASE_ERRORS as error:
        _log.warning("the database broke off job %d: %s", attempt.id, error, extra={"job_id": attempt.id})
        # In a thread, which neither holds up other jobs nor falls under this one's time limit.
        Thread(target=_retry_once_database_is_back, args=(database, attempt), name="retry", daemon=True).start()


def log_finished(job: JobRow, status: str, **fields: object) -> None:
    about = {
        "job_id": job.id,
        "queue": job.queue,
        "batch_id": job.batch_id,
        "status": status,
        "attempts": job.attempts,
        "age_seconds": round((now() - job.created_at).total_seconds(), 3),
    }
    _log.log(logging.INFO if status == "done" else logging.WARNING, "job %d %s", job.id, status, extra=about | fields)


def _evaluate_and_store(database: Database, attempt: JobRow) -> None:
    started = time.monotonic()
    try:
        if attempt.simulation_id is not None:
            if run_stretch(database, attempt):
                log_finished(attempt, "done", simulation_id=attempt.simulation_id)
            return
        result = _evaluate(database, attempt)
        if _store(database, attempt, result):
            run_seconds = round(time.monotonic() - started, 3)
            log_finished(attempt, "done", verdict=result.evaluation.verdict, run_seconds=run_seconds)
        return
    except DATABASE_ERRORS:
        raise
    except InputError as error:
        # The same input would be refused again.
        reason = str(error)
        with database.writing() as session:
            status = lifecycle.fail(session, attempt=attempt, reason=reason)
    except Exception as error:
        _log.exception("attempt %d at job %d failed", attempt.attempts, attempt.id, extra={"job_id": attempt.id})
        reason = f"an internal error ({type(error).__name__}); the log has the details, under job {attempt.id}"
        with database.writing() as session:
            status = lifecycle.retry_or_give_up(session, attempt=attempt, reason=reason)
    if status == "failed":
        log_finished(attempt, status, error=reason)


def _evaluate(database: Database, job: JobRow) -> PackedResult:
    with database.looking_up() as session:
        given = load_job_input(session, job=job)
    analysis = analyse(
        measurement_in(given, job),
        class_required=job.class_asked,
        standard=job.standard_asked,
        tables=tables_in(given.tables_file) if given.tables_file else None,
        uncertainty_um=job.uncertainty_um,
    )
    return PackedResult.of(analysis.evaluation, analysis.curves)


def _store(database: Database, attempt: JobRow, result: PackedResult) -> bool:
    with database.writing() as session:
        if not lifecycle.finish(session, attempt=attempt):
            return False
        if attempt.batch_id is None:
            lifecycle.show_result(session, job=attempt, evaluation=add_evaluation(session, job=attempt, result=result))
        else:
            record_batch_result(session, job=attempt, result=result)
    return True


def _retry_once_database_is_back(database: Database, attempt: JobRow) -> None:
    """Queue the job again. Should this process end first, the lease runs out, and the attempt counts like any other."""
    while True:
        time.sleep(_OUTAGE_POLL_SECONDS)
        with suppress(*DATABASE_ERRORS):
            with database.writing() as session:
                status = lifecycle.retry_after_outage(session, attempt=attempt)
            if status == "failed":
                log_finished(attempt, status, error="the database failed each time")
            return
