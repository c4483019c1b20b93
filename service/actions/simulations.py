"""Between a simulation's documents and its rows."""

from typing import Any

from pydantic import Field

from flanklab import InputError
from flanklab.schema import OutputDocument
from flanklab.studies.case import Case, read_case
from flanklab.studies.study import Outcome
from service.actions.parts.pinning import PinnedParts
from service.actions.resources import Resources
from service.actions.times import AnswerTime
from service.store.jobs.tables import JobRow, Status
from service.store.measurements.records import find_measurement
from service.store.simulations.chains import add_simulation, study_of
from service.store.simulations.tables import SimulationRow


class SimulationSummary(OutputDocument):
    id: int
    status: Status
    steps: int = Field(description="Gears or mates to roll")
    steps_done: int
    error: str | None = Field(description="Why the status is `failed`")
    created_at: AnswerTime
    created_by: str | None


class SimulationRecord(SimulationSummary):
    case: Case
    result: Outcome | None = Field(description="Null until the status is `done`")


def start_simulation(body: Any, resources: Resources, *, by: str | None) -> int:
    """Check the case, pin what it refers to, and queue it. Gives its id."""
    case = read_case(body, PinnedParts(resources.database, named=None).registered)
    row = SimulationRow(case=case.model_dump(mode="json", exclude_defaults=True), created_by=by, reading_job_ids={})
    row.plant_tables_sha256 = resources.plant.sha256 if resources.plant else None
    with resources.database.reading() as session:
        for public_id in filter(None, (case.measurement, *case.mates)):
            measurement = find_measurement(session, public_id=public_id)
            if measurement is None or measurement.job_id is None:
                field = "measurement" if public_id == case.measurement else "mates"
                raise InputError(f"there is no measurement {public_id[:60]!r}", field=field)
            row.reading_job_ids[public_id] = measurement.job_id
    study = study_of(resources.database, row)
    study.check()
    row.steps = study.steps
    with resources.database.writing() as session:
        job = add_simulation(session, row=row)
    resources.announce(job.id, job.queue)
    return row.id


def summary_of(row: SimulationRow, job: JobRow) -> SimulationSummary:
    status = "running" if job.status == "queued" and row.steps_done else job.status
    columns = {name: getattr(row, name) for name in ("id", "steps", "steps_done", "created_at", "created_by")}
    return SimulationSummary(status=status, error=job.error, **columns)


def record_of(row: SimulationRow, job: JobRow) -> SimulationRecord:
    result = row.outcome if job.status == "done" else None
    return SimulationRecord.model_validate(dict(summary_of(row, job)) | {"case": row.case, "result": result})
