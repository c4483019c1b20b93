import json
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from flanklab.readers import SourceFile
from flanklab.studies.case import Case
from service.actions import simulations
from service.actions.paging import Page
from service.actions.parameters import WaitQuery
from service.actions.waiting import moments_to_look
from service.api.access.roles import Admin, Reader
from service.api.bodies.files import DOWNLOAD, download
from service.api.bodies.json_body import JsonBody, request_body
from service.api.parameters import IdInPath, NoQuery, Paging
from service.api.problems import problems

router = APIRouter(prefix="/simulations", tags=["simulations"])


@router.post("", status_code=202, responses=problems(413), openapi_extra=request_body(Case))
async def create_simulation(
    caller: Admin, body: JsonBody, query: Annotated[WaitQuery, Query()], request: Request, response: Response
) -> simulations.SimulationRecord:
    """Roll a gear with given deviations, random gears of a class, or a gear against its possible mates."""
    simulation_id = await run_in_threadpool(simulations.start_simulation, caller, body)
    response.headers["Location"] = f"{request.url.path}/{simulation_id}"
    async for _ in moments_to_look(query.wait, caller.resources.stopping):
        if await run_in_threadpool(simulations.has_ended, caller, simulation_id):
            break
    return await run_in_threadpool(simulations.get_simulation, caller, simulation_id)


@router.get("", response_model=Page[simulations.SimulationSummary], responses=problems())
def list_simulations(caller: Reader, query: Paging) -> Any:
    """Newest first."""
    return simulations.list_simulations(caller, query)


@router.get("/{id}", responses=problems(404))
def get_simulation(caller: Reader, simulation_id: IdInPath, _query: NoQuery) -> simulations.SimulationRecord:
    """Its progress and, once it is done, its result."""
    return simulations.get_simulation(caller, simulation_id)


@router.get("/{id}/gear", response_class=Response, responses={200: DOWNLOAD, **problems(404)})
def get_simulated_gear(caller: Reader, simulation_id: IdInPath, _query: NoQuery) -> Response:
    """The what-if gear as a `flanklab/1` measurement. It is not stored among the measured ones."""
    document = simulations.get_study(caller, simulation_id).gear_document()
    return download(SourceFile(f"simulation-{simulation_id}.json", json.dumps(document).encode()))
