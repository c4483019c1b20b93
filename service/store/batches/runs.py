"""Batches: fixing a selection, counting what became of it, and ending it."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import func, insert, literal, select, update
from sqlalchemy.orm import Session

from flanklab.vocabulary import Verdict
from service.store.batches.tables import BatchItemRow, BatchRow, BatchStatus, Outcome
from service.store.columns import RowId, now
from service.store.jobs.lifecycle import IS_OPEN
from service.store.jobs.tables import JobRow
from service.store.measurements.records import Selection
from service.store.measurements.tables import MeasurementRow
from service.store.parts.tables import PartRevisionRow

IS_UNFINISHED = BatchRow.status.in_(("queued", "running"))
# Spelt out in full, for the index of open jobs.
IS_OPEN_BATCH_JOB = (IS_OPEN, JobRow.status.in_(("queued", "running")), JobRow.queue == "batches")


class Tally(NamedTuple):
    outcome: Outcome
    verdict_before: Verdict | None
    verdict_after: Verdict | None
    measurements: int


def create_batch(session: Session, *, batch: BatchRow) -> BatchRow:
    """Store a batch. One statement fixes its measurements and their parts' revisions, inside the database."""
    batch.created_at, batch.status, batch.total = now(), "queued", 0
    session.add(batch)
    session.flush()
    selection = Selection.of(batch)
    newest_revision_id = (
        select(PartRevisionRow.id)
        .where(PartRevisionRow.number == MeasurementRow.part_number)
        .order_by(PartRevisionRow.revision.desc())
        .limit(1)
        .scalar_subquery()
    )
    selected = select(literal(batch.id, RowId), MeasurementRow.id, MeasurementRow.job_id, newest_revision_id)
    items = insert(BatchItemRow).from_select(
        ["batch_id", "measurement_id", "shown_job_id", "part_revision_id"], selected.where(*selection.conditions())
    )
    batch.total = session.connection().execute(items.execution_options(preserve_rowcount=True)).rowcount
    if batch.total == 0:
        end_batch(session, batch=batch, status="done")
    return batch


def list_batches(session: Session, *, before_id: int | None, limit: int) -> Sequence[BatchRow]:
    query = select(BatchRow) if before_id is None else select(BatchRow).where(BatchRow.id < before_id)
    return session.scalars(query.order_by(BatchRow.id.desc()).limit(limit)).all()


def cancel_batch(session: Session, *, batch: BatchRow) -> None:
    """End a locked batch. From the commit on it changes no record, as a running attempt finds its job closed."""
    if batch.finished_at is None:
        open_jobs = update(JobRow).where(*IS_OPEN_BATCH_JOB, JobRow.batch_id == batch.id)
        session.connection().execute(open_jobs.values(status="done", due_at=None, finished_at=now()))
        end_batch(session, batch=batch, status="cancelled")


def end_batch(session: Session, *, batch: BatchRow, status: BatchStatus) -> None:
    batch.final_tallies = [list(tally) for tally in tallies_of(session, batch=batch)]
    batch.status, batch.finished_at = status, now()


def tallies_of(session: Session, *, batch: BatchRow) -> list[Tally]:
    """Count the measurements that the batch has dealt with, by outcome and by the verdicts before and after."""
    if batch.final_tallies is not None:
        return [Tally(*tally) for tally in batch.final_tallies]
    kinds = (BatchItemRow.outcome, BatchItemRow.verdict_before, BatchItemRow.verdict_after)
    query = select(*kinds, func.count()).where(BatchItemRow.batch_id == batch.id, BatchItemRow.outcome.is_not(None))
    return [Tally._make(row) for row in session.execute(query.group_by(*kinds))]


def list_items(
    session: Session, *, batch_id: int, outcomes: Sequence[Outcome], before_id: int | None, limit: int
) -> list[tuple[BatchItemRow, MeasurementRow]]:
    """List the items with these outcomes, the latest upload first, which is the order that the batch works in."""
    query = (
        select(BatchItemRow, MeasurementRow)
        .join(MeasurementRow, MeasurementRow.id == BatchItemRow.measurement_id)
        .where(BatchItemRow.batch_id == batch_id, BatchItemRow.outcome.in_(outcomes))
    )
    if before_id is not None:
        query = query.where(BatchItemRow.measurement_id < before_id)
    found = session.execute(query.order_by(BatchItemRow.measurement_id.desc()).limit(limit))
    return [(item, measurement) for item, measurement in found]
