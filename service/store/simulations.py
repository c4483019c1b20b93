"""Simulations. Each is a chain of short jobs, so that a long one holds up no upload and outlasts no lease."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import JSON, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from service.store.columns import Base, RowId, now
from service.store.models import JobRow


class SimulationRow(Base):
    __tablename__ = "simulations"

    id: Mapped[int] = mapped_column(RowId, primary_key=True)
    created_at: Mapped[datetime]
    created_by: Mapped[str | None]
    # With a registered part written out, and for each measurement that it names the job that says how to read it.
    case: Mapped[dict[str, Any]] = mapped_column(JSON)
    reading_job_ids: Mapped[dict[str, int]] = mapped_column(JSON)
    plant_tables_sha256: Mapped[str | None]
    # The newest of the chain, whose status is the simulation's.
    job_id: Mapped[int | None] = mapped_column(RowId)
    steps: Mapped[int]
    steps_done: Mapped[int]
    shares: Mapped[list[dict[str, Any]]] = mapped_column(JSON, deferred=True)
    outcome: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True), deferred=True)


def add_simulation(session: Session, *, row: SimulationRow) -> JobRow:
    row.created_at, row.steps_done, row.shares = now(), 0, []
    session.add(row)
    session.flush()
    return _queue_next(session, row)


def advance(
    session: Session, *, simulation_id: int, shares: list[dict[str, Any]], outcome: dict[str, Any] | None
) -> None:
    """Keep all the shares so far and go on, or keep the outcome in their place."""
    row = session.get_one(SimulationRow, simulation_id)
    row.steps_done, row.shares, row.outcome = len(shares), [] if outcome else shares, outcome
    if outcome is None:
        _queue_next(session, row)


def find_simulation(session: Session, *, simulation_id: int) -> tuple[SimulationRow, JobRow] | None:
    found = _with_jobs(session, SimulationRow.id == simulation_id, limit=1)
    return found[0] if found else None


def list_simulations(session: Session, *, before_id: int | None, limit: int) -> Sequence[tuple[SimulationRow, JobRow]]:
    return _with_jobs(session, *([SimulationRow.id < before_id] if before_id else []), limit=limit)


def _with_jobs(session: Session, *conditions: Any, limit: int) -> list[tuple[SimulationRow, JobRow]]:
    query = select(SimulationRow, JobRow).join(JobRow, JobRow.id == SimulationRow.job_id).where(*conditions)
    return [(row, job) for row, job in session.execute(query.order_by(SimulationRow.id.desc()).limit(limit))]


def _queue_next(session: Session, row: SimulationRow) -> JobRow:
    job = JobRow(
        simulation_id=row.id, queue="batches", status="queued", attempts=0, part_named=False, pinned_revision_ids=[]
    )
    # Overdue from the start, which makes the sweeper publish it.
    job.created_at = job.due_at = now()
    session.add(job)
    session.flush()
    row.job_id = job.id
    return job
