"""A batch's jobs: made a few at a time, and shown on a record only once they have a result."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import bindparam, func, insert, select, update
from sqlalchemy.orm import Session

from service.store.batches.runs import IS_OPEN_BATCH_JOB, IS_UNFINISHED, end_batch
from service.store.batches.tables import BatchItemRow, BatchRow, Outcome
from service.store.columns import now
from service.store.evaluations.results import PackedResult, add_evaluation
from service.store.jobs.lifecycle import record_columns
from service.store.jobs.tables import JobRow
from service.store.measurements.tables import MeasurementRow

_IS_THE_ITEM = (BatchItemRow.batch_id == bindparam("batch"), BatchItemRow.measurement_id == bindparam("measurement"))
_LOCK_RECORD = (
    select(MeasurementRow.job_id, MeasurementRow.verdict)
    .where(MeasurementRow.id == bindparam("measurement"))
    .with_for_update(key_share=True)
)
_CIRCUMSTANCES = (
    select(
        BatchRow.dry_run,
        BatchItemRow.shown_job_id,
        select(JobRow.batch_id).where(JobRow.id == bindparam("shown_job")).scalar_subquery(),
    )
    .join_from(BatchItemRow, BatchRow, BatchRow.id == BatchItemRow.batch_id)
    .where(*_IS_THE_ITEM)
)
_UPDATE_RECORD = update(MeasurementRow).where(MeasurementRow.id == bindparam("measurement"))
_UPDATE_ITEM = update(BatchItemRow).where(*_IS_THE_ITEM)


def unfinished_batch_ids(session: Session, *, limit: int) -> Sequence[int]:
    return session.scalars(select(BatchRow.id).where(IS_UNFINISHED).order_by(BatchRow.id).limit(limit)).all()


def count_open_jobs(session: Session, *, batch_id: int) -> int:
    return session.scalars(select(func.count()).where(*IS_OPEN_BATCH_JOB, JobRow.batch_id == batch_id)).one()


def feed_batch(session: Session, *, batch_id: int, window: int) -> BatchRow | None:
    """Bring the open jobs up to `window`, or end a batch that has nothing left. Give None if another holds it."""
    unfinished = select(BatchRow).where(BatchRow.id == batch_id, IS_UNFINISHED)
    batch = session.scalar(unfinished.with_for_update(skip_locked=True))
    if batch is None:
        return None
    open_jobs = count_open_jobs(session, batch_id=batch_id)
    unfed = select(BatchItemRow).where(BatchItemRow.batch_id == batch_id)
    if batch.fed_down_to is not None:
        unfed = unfed.where(BatchItemRow.measurement_id < batch.fed_down_to)
    items = session.scalars(unfed.order_by(BatchItemRow.measurement_id.desc()).limit(max(window - open_jobs, 0))).all()
    if items:
        uploaded = _newest_upload_jobs(session, [item.measurement_id for item in items])
        session.connection().execute(
            insert(JobRow), [_job_columns(batch, item, uploaded[item.measurement_id]) for item in items]
        )
        batch.status, batch.fed_down_to = "running", items[-1].measurement_id
    elif open_jobs == 0:
        end_batch(session, batch=batch, status="done")
    return batch


def record_batch_result(session: Session, *, job: JobRow, result: PackedResult) -> Outcome:
    """Note what a finished job of a batch found, and in a real run put that on the record."""
    connection = session.connection()
    item = {"batch": job.batch_id, "measurement": job.measurement_id}
    shown_job_id, verdict_before = connection.execute(_LOCK_RECORD, {"measurement": job.measurement_id}).one()
    dry_run, job_id_at_creation, shown_batch_id = connection.execute(
        _CIRCUMSTANCES, item | {"shown_job": shown_job_id}
    ).one()
    # Requests count in the order they were made, so an earlier batch that got here meanwhile gives way.
    shows_earlier_batch = shown_batch_id is not None and job.batch_id is not None and shown_batch_id < job.batch_id
    if shown_job_id != job_id_at_creation and not shows_earlier_batch:
        connection.execute(_UPDATE_ITEM, item | {"outcome": "superseded", "verdict_before": verdict_before})
        return "superseded"

    if not dry_run:
        shown = record_columns(add_evaluation(session, job=job, result=result))
        connection.execute(_UPDATE_RECORD, {"measurement": job.measurement_id, "job_id": job.id, **shown})
    verdict_after = result.evaluation.verdict
    outcome: Outcome = "unchanged" if verdict_after == verdict_before else "flipped"
    verdicts = {"verdict_before": verdict_before, "verdict_after": verdict_after}
    connection.execute(_UPDATE_ITEM, {**item, **verdicts, "outcome": outcome})
    return outcome


def _newest_upload_jobs(session: Session, measurement_ids: Sequence[int]) -> dict[int | None, JobRow]:
    query = select(JobRow).where(JobRow.measurement_id.in_(measurement_ids), JobRow.batch_id.is_(None))
    return {job.measurement_id: job for job in session.scalars(query.order_by(JobRow.id))}


def _job_columns(batch: BatchRow, item: BatchItemRow, uploaded: JobRow) -> dict[str, Any]:
    # Other measurements in the same file keep their revisions: they only have to stay readable.
    revision_ids = [each for each in uploaded.pinned_revision_ids if each != uploaded.part_revision_id]
    revision_id = item.part_revision_id or uploaded.part_revision_id
    created_at = now()
    return uploaded.requirement() | {
        "class_asked": uploaded.class_asked if batch.class_asked is None else batch.class_asked,
        "standard_asked": batch.standard_asked or uploaded.standard_asked,
        "plant_tables_sha256": batch.plant_tables_sha256,
        "part_revision_id": revision_id,
        "part_named": uploaded.part_named,
        "pinned_revision_ids": [*revision_ids, revision_id] if revision_id else revision_ids,
        "measurement_id": item.measurement_id,
        "batch_id": batch.id,
        "queue": "batches",
        "status": "queued",
        "attempts": 0,
        "created_at": created_at,
        # Overdue from the start, which makes the sweeper publish it.
        "due_at": created_at,
    }
