"""Simulations. Each is a chain of short jobs, so that a long one holds up no upload and outlasts no lease."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from flanklab.model.measurement import Measurement
from flanklab.model.part import Part
from flanklab.readers.validation import validated
from flanklab.studies.case import Case
from flanklab.studies.study import Study
from service.store.columns import now
from service.store.database import Database
from service.store.jobs.inputs import stored_measurement, tables_in
from service.store.jobs.tables import JobRow
from service.store.parts.plant_tables import plant_tables_file
from service.store.simulations.tables import SimulationRow

_WITH_JOBS = select(SimulationRow, JobRow).join(JobRow, JobRow.id == SimulationRow.job_id)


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
    return session.execute(_WITH_JOBS.where(SimulationRow.id == simulation_id)).first()


def list_simulations(session: Session, *, before_id: int | None, limit: int) -> Sequence[tuple[SimulationRow, JobRow]]:
    query = _WITH_JOBS if before_id is None else _WITH_JOBS.where(SimulationRow.id < before_id)
    return session.execute(query.order_by(SimulationRow.id.desc()).limit(limit)).all()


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


def study_of(database: Database, row: SimulationRow) -> Study:
    def load(public_id: str, part: Part | None) -> Measurement:
        return stored_measurement(database, row.reading_job_ids[public_id], part)

    with database.reading() as session:
        tables = (
            tables_in(plant_tables_file(session, digest=row.plant_tables_sha256)) if row.plant_tables_sha256 else None
        )
    return Study(validated(Case, row.case), load, tables)
