"""Starting simulations, and reading their progress and results."""

from typing import Any

from pydantic import Field
from sqlalchemy.orm import Session

from flanklab.schema import OutputDocument
from flanklab.studies.case import Case, read_case
from flanklab.studies.study import Outcome, Study
from service.actions.access import ADMINS, READERS, Caller
from service.actions.paging import BY_ID, Page
from service.actions.parameters import PageQuery
from service.actions.parts.pinning import PinnedParts
from service.actions.times import AnswerTime
from service.errors import NotFoundError
from service.store.jobs.tables import JobRow, Status
from service.store.measurements.records import shown_job_id
from service.store.simulations import chains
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


class ListedSimulation(SimulationSummary):
    """A page says what was asked. The API's summary does not."""

    asked: dict[str, Any] = Field(exclude=True)


def start_simulation(caller: Caller, body: Any) -> int:
    """Check the case, pin what it refers to, queue it, and give its id."""
    resources = caller.require(ADMINS)
    case = read_case(body, PinnedParts(resources.database, named=None).registered)
    row = SimulationRow(case=case.model_dump(mode="json", exclude_defaults=True), created_by=caller.name)
    row.plant_tables_sha256, row.reading_job_ids = resources.plant_tables_sha256, {}
    with resources.database.reading() as session:
        for public_id in filter(None, (case.measurement, *case.mates)):
            field = "measurement" if public_id == case.measurement else "mates"
            row.reading_job_ids[public_id] = shown_job_id(session, public_id=public_id, field=field)
    study = chains.study_of(resources.database, row)
    study.check()
    row.steps = study.steps
    with resources.database.writing() as session:
        job = chains.add_simulation(session, row=row)
    resources.announce(job.id, job.queue)
    return row.id


def list_simulations(caller: Caller, query: PageQuery) -> Page[ListedSimulation]:
    with caller.reading(READERS) as session:
        rows = chains.list_simulations(session, before_id=BY_ID.read(query.cursor), limit=query.limit + 1)
    return BY_ID.page(
        rows, query.limit, lambda each: each[0].id, lambda each: ListedSimulation(**_summary(*each), asked=each[0].case)
    )


def has_ended(caller: Caller, simulation_id: int) -> bool:
    with caller.reading(READERS) as session:
        return _found(session, simulation_id)[1].due_at is None


def get_simulation(caller: Caller, simulation_id: int) -> SimulationRecord:
    with caller.reading(READERS) as session:
        row, job = _found(session, simulation_id)
        result = row.outcome if job.status == "done" else None
    return SimulationRecord.model_validate(_summary(row, job) | {"case": row.case, "result": result})


def get_study(caller: Caller, simulation_id: int) -> Study:
    """Set the simulation up again. It keeps neither its gear nor its curves, so they are made from this."""
    with caller.reading(READERS) as session:
        row, _ = _found(session, simulation_id)
    return chains.study_of(caller.resources.database, row)


def _found(session: Session, simulation_id: int) -> tuple[SimulationRow, JobRow]:
    if (found := chains.find_simulation(session, simulation_id=simulation_id)) is None:
        raise NotFoundError(f"there is no simulation {simulation_id}")
    return found


def _summary(row: SimulationRow, job: JobRow) -> dict[str, Any]:
    status = "running" if job.status == "queued" and row.steps_done else job.status
    columns = {name: getattr(row, name) for name in ("id", "steps", "steps_done", "created_at", "created_by")}
    return columns | {"status": status, "error": job.error}
