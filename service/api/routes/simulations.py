import json
from typing import Annotated

from fastapi import APIRouter, HTTPException, Path, Query, Request, Response
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from flanklab.readers import SourceFile
from flanklab.studies.case import Case
from service.actions.paging import BY_ID, Page
from service.actions.parameters import MAX_WAIT_SECONDS, PageQuery, Parameters
from service.actions.resources import Resources
from service.actions.simulations import SimulationRecord, SimulationSummary, record_of, start_simulation, summary_of
from service.actions.waiting import wait_until
from service.api.access.roles import Admin, CurrentResources, Reader
from service.api.bodies.files import DOWNLOAD, download
from service.api.bodies.json_body import JsonBody, request_body
from service.api.parameters import NoQuery
from service.api.problems import problems
from service.store.jobs.tables import JobRow
from service.store.simulations import chains
from service.store.simulations.chains import study_of
from service.store.simulations.tables import SimulationRow

router = APIRouter(prefix="/simulations", tags=["simulations"])

SimulationId = Annotated[int, Path(alias="id", ge=1, lt=2**53, examples=[1])]


class WaitQuery(Parameters):
    wait: float = Field(0, ge=0, le=MAX_WAIT_SECONDS, description="Seconds to wait for the result")


@router.post("", status_code=202, responses=problems(413), openapi_extra=request_body(Case))
async def create_simulation(
    caller: Admin,
    body: JsonBody,
    query: Annotated[WaitQuery, Query()],
    request: Request,
    response: Response,
    resources: CurrentResources,
) -> SimulationRecord:
    """Roll a gear with given deviations, random gears of a class, or a gear against its possible mates."""
    simulation_id = await run_in_threadpool(start_simulation, body, resources, by=caller.name)
    response.headers["Location"] = f"{request.url.path}/{simulation_id}"
    await wait_until(lambda: _found(resources, simulation_id)[1].due_at is None, query.wait, resources.stopping)
    return await run_in_threadpool(get_simulation, caller, simulation_id, query, resources)


@router.get("", responses=problems())
def list_simulations(
    _caller: Reader, query: Annotated[PageQuery, Query()], resources: CurrentResources
) -> Page[SimulationSummary]:
    """Newest first."""
    with resources.database.reading() as session:
        rows = chains.list_simulations(session, before_id=BY_ID.read(query.cursor), limit=query.limit + 1)
    return Page[SimulationSummary](
        items=[summary_of(*each) for each in rows[: query.limit]],
        next_cursor=BY_ID.after_page(rows, query.limit, lambda each: each[0].id),
    )


@router.get("/{id}", responses=problems(404))
def get_simulation(
    _caller: Reader, simulation_id: SimulationId, _query: NoQuery, resources: CurrentResources
) -> SimulationRecord:
    """Its progress and, once it is done, its result."""
    row, job = _found(resources, simulation_id)
    with resources.database.reading() as session:
        session.add(row)  # Its result is loaded only now, so that waiting and lists stay light.
        return record_of(row, job)


@router.get("/{id}/gear", response_class=Response, responses={200: DOWNLOAD, **problems(404)})
def get_simulated_gear(
    _caller: Reader, simulation_id: SimulationId, _query: NoQuery, resources: CurrentResources
) -> Response:
    """The what-if gear as a `flanklab/1` measurement. It is not stored among the measured ones."""
    document = study_of(resources.database, _found(resources, simulation_id)[0]).gear_document()
    return download(SourceFile(f"simulation-{simulation_id}.json", json.dumps(document).encode()))


def _found(resources: Resources, simulation_id: int) -> tuple[SimulationRow, JobRow]:
    with resources.database.reading() as session:
        found = chains.find_simulation(session, simulation_id=simulation_id)
    if found is None:
        raise HTTPException(404, f"there is no simulation {simulation_id}")
    return found
