import json
from typing import Annotated

from fastapi import APIRouter, HTTPException, Path, Query, Request, Response
from pydantic import Field
from starlette.concurrency import run_in_threadpool

from flanklab.readers import SourceFile
from flanklab.studies.case import Case
from service.api.access import Admin, Reader
from service.api.backend import Backend, CurrentBackend
from service.api.cursors import BY_ID
from service.api.documents import Page
from service.api.json_body import JsonBody, request_body
from service.api.problems import problems
from service.api.queries import MAX_WAIT_SECONDS, NoQuery, PageQuery, Parameters
from service.api.simulation_orders import SimulationRecord, SimulationSummary, record_of, start_simulation, summary_of
from service.api.transfer import DOWNLOAD, download
from service.api.waiting import wait_until
from service.store import simulations
from service.store.models import JobRow
from service.store.simulations import SimulationRow
from workers.simulation_job import study_of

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
    backend: CurrentBackend,
) -> SimulationRecord:
    """Roll a gear with given deviations, random gears of a class, or a gear against its possible mates."""
    simulation_id = await run_in_threadpool(start_simulation, body, backend, by=caller.name)
    response.headers["Location"] = f"{request.url.path}/{simulation_id}"
    await wait_until(lambda: _found(backend, simulation_id)[1].due_at is None, query.wait, backend.stopping)
    return await run_in_threadpool(get_simulation, caller, simulation_id, query, backend)


@router.get("", responses=problems())
def list_simulations(
    _caller: Reader, query: Annotated[PageQuery, Query()], backend: CurrentBackend
) -> Page[SimulationSummary]:
    """Newest first."""
    with backend.database.reading() as session:
        rows = simulations.list_simulations(session, before_id=BY_ID.read(query.cursor), limit=query.limit + 1)
    return Page[SimulationSummary](
        items=[summary_of(*each) for each in rows[: query.limit]],
        next_cursor=BY_ID.after_page(rows, query.limit, lambda each: each[0].id),
    )


@router.get("/{id}", responses=problems(404))
def get_simulation(
    _caller: Reader, simulation_id: SimulationId, _query: NoQuery, backend: CurrentBackend
) -> SimulationRecord:
    """Its progress and, once it is done, its result."""
    row, job = _found(backend, simulation_id)
    with backend.database.reading() as session:
        session.add(row)  # Its result is loaded only now, so that waiting and lists stay light.
        return record_of(row, job)


@router.get("/{id}/gear", response_class=Response, responses={200: DOWNLOAD, **problems(404)})
def get_simulated_gear(
    _caller: Reader, simulation_id: SimulationId, _query: NoQuery, backend: CurrentBackend
) -> Response:
    """The what-if gear as a `flanklab/1` measurement. It is not stored among the measured ones."""
    document = study_of(backend.database, _found(backend, simulation_id)[0]).gear_document()
    return download(SourceFile(f"simulation-{simulation_id}.json", json.dumps(document).encode()))


def _found(backend: Backend, simulation_id: int) -> tuple[SimulationRow, JobRow]:
    with backend.database.reading() as session:
        found = simulations.find_simulation(session, simulation_id=simulation_id)
    if found is None:
        raise HTTPException(404, f"there is no simulation {simulation_id}")
    return found
