"""One stretch of a simulation."""

import time
from typing import Any

from service.store.database import Database
from service.store.jobs import lifecycle
from service.store.jobs.tables import JobRow
from service.store.simulations import chains
from service.store.simulations.chains import study_of
from service.store.simulations.tables import SimulationRow

# An upload may have to wait this long for a runner.
STRETCH_SECONDS = 0.5


def run_stretch(database: Database, attempt: JobRow) -> bool:
    """Take a simulation some steps further, and give False where the attempt has been overtaken."""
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
        if is_current := lifecycle.finish(session, attempt=attempt):
            chains.advance(session, simulation_id=row.id, shares=shares, outcome=outcome)
    return is_current
