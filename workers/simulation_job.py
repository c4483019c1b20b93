"""One stretch of a simulation."""

import time
from typing import Any

from flanklab.model.measurement import Measurement
from flanklab.model.part import Part
from flanklab.readers.validation import validated
from flanklab.studies.case import Case
from flanklab.studies.study import Study
from service.store import jobs, simulations
from service.store.database import Database
from service.store.models import JobRow
from service.store.plant_tables import plant_tables_file
from service.store.simulations import SimulationRow
from workers.evaluate_job import stored_measurement, tables_in

# An upload may have to wait this long for a runner.
STRETCH_SECONDS = 0.5


def study_of(database: Database, row: SimulationRow) -> Study:
    def load(public_id: str, part: Part | None) -> Measurement:
        return stored_measurement(database, row.reading_job_ids[public_id], part)

    with database.reading() as session:
        tables = (
            tables_in(plant_tables_file(session, digest=row.plant_tables_sha256)) if row.plant_tables_sha256 else None
        )
    return Study(validated(Case, row.case), load, tables)


def run_stretch(database: Database, attempt: JobRow) -> bool:
    """False where the attempt has been overtaken."""
    with database.reading() as session:
        row = session.get_one(SimulationRow, attempt.simulation_id)
        shares: list[dict[str, Any]] = list(row.shares)
    study, deadline = study_of(database, row), time.monotonic() + STRETCH_SECONDS
    while len(shares) < study.steps:
        shares.append(study.step(len(shares)))
        if time.monotonic() > deadline:
            break
    outcome = study.outcome(shares).model_dump(mode="json") if len(shares) == study.steps else None
    with database.writing() as session:
        if is_current := jobs.finish(session, attempt=attempt):
            simulations.advance(session, simulation_id=row.id, shares=shares, outcome=outcome)
    return is_current
