from fastapi import APIRouter

from flanklab.evaluation import evaluate
from flanklab.model.results import Evaluation
from flanklab.readers.bevel import measurement_from
from flanklab.readers.bevel.document import BevelDocument
from service.actions.tools import in_turn
from service.api.access.roles import CurrentResources, Reader
from service.api.bodies.json_body import JsonBody, request_body
from service.api.parameters import NoQuery
from service.api.problems import problems

router = APIRouter(tags=["engineering"], responses=problems(413))


@router.post("/bevel/inspect", openapi_extra=request_body(BevelDocument))
async def inspect_bevel(_caller: Reader, body: JsonBody, _query: NoQuery, resources: CurrentResources) -> Evaluation:
    """A bevel gear's topographies, angle errors and verdict. Nothing is stored: upload the document for that."""
    return await in_turn(resources, lambda: evaluate(measurement_from(body)))
