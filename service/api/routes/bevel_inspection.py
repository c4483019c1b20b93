from fastapi import APIRouter

from flanklab.evaluation import evaluate
from flanklab.model.results import Evaluation
from flanklab.readers.bevel import measurement_from
from flanklab.readers.bevel.document import BevelDocument
from service.api.access import Reader
from service.api.backend import CurrentBackend
from service.api.json_body import JsonBody, request_body
from service.api.problems import problems
from service.api.queries import NoQuery
from service.api.tool_runs import in_turn

router = APIRouter(tags=["engineering"], responses=problems(413))


@router.post("/bevel/inspect", openapi_extra=request_body(BevelDocument))
async def inspect_bevel(_caller: Reader, body: JsonBody, _query: NoQuery, backend: CurrentBackend) -> Evaluation:
    """A bevel gear's topographies, angle errors and verdict. Nothing is stored: upload the document for that."""
    return await in_turn(backend, lambda: evaluate(measurement_from(body)))
