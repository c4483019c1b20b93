from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Response
from pydantic import Field

from flanklab.model.results import Evaluation
from flanklab.readers import SourceFile
from flanklab.readers.bevel.document import BevelDocument
from flanklab.tools import TOOL_NAMES, tool_named
from flanklab.tools.tool import AnyTool, Export
from service.actions import tools
from service.actions.parameters import Parameters
from service.api.access.roles import Reader
from service.api.bodies.files import DOWNLOAD, download
from service.api.bodies.json_body import JsonBody, request_body
from service.api.parameters import NoQuery
from service.api.problems import problems

router = APIRouter(tags=["engineering"], responses=problems(413))


class MethodQuery(Parameters):
    method: str | None = Field(None, max_length=20, description="Takes the place of the case's")


async def _case(body: JsonBody, _query: NoQuery) -> Any:
    return body


async def _case_with_method(body: JsonBody, query: Annotated[MethodQuery, Query()]) -> Any:
    return body | {"method": query.method} if query.method and isinstance(body, dict) else body


def _add_routes(name: str, tool: AnyTool) -> None:
    document = Depends(_case_with_method if "method" in tool.case.model_fields else _case)
    path, body = "/" + name.replace("_", "/"), request_body(tool.case)

    @router.post(path, name=f"compute_{name}", description=tool.purpose, response_model=tool.result, openapi_extra=body)
    async def compute(caller: Reader, case: Any = document) -> Any:
        return await tools.run_tool(caller, tool, case, lambda _case, result: result)

    def add_export(export: Export[Any, Any]) -> None:
        shape: dict[str, Any] = {"response_class": Response, "responses": {200: DOWNLOAD}, "openapi_extra": body}
        route_name = f"export_{name}_{export.name.replace('.', '_')}"

        @router.post(f"{path}/{export.name}", name=route_name, description=export.label, **shape)
        async def exported(caller: Reader, case: Any = document) -> Response:
            return download(SourceFile(export.name, await tools.run_tool(caller, tool, case, export.content)))

    for export in tool.exports:
        add_export(export)


for _name in TOOL_NAMES:
    _add_routes(_name, tool_named(_name))


@router.post("/bevel/inspect", openapi_extra=request_body(BevelDocument))
async def inspect_bevel(caller: Reader, body: JsonBody, _query: NoQuery) -> Evaluation:
    """A bevel gear's topographies, angle errors and verdict. Nothing is stored: upload the document for that."""
    return await tools.inspect_bevel(caller, body)
