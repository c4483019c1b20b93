from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Response
from pydantic import Field

from flanklab.readers import SourceFile
from flanklab.tools import TOOL_NAMES, tool_named
from flanklab.tools.tool import AnyTool, Export
from service.actions.parameters import Parameters
from service.actions.tools import in_turn, stored_sources
from service.api.access.roles import CurrentResources, Reader
from service.api.bodies.files import DOWNLOAD, download
from service.api.bodies.json_body import JsonBody, request_body
from service.api.parameters import NoQuery
from service.api.problems import problems

router = APIRouter(tags=["engineering"], responses=problems(413))


class MethodQuery(Parameters):
    method: str | None = Field(None, max_length=20, description="Takes the place of the case's")


async def _case(_caller: Reader, body: JsonBody, _query: NoQuery) -> Any:
    return body


async def _case_with_method(_caller: Reader, body: JsonBody, query: Annotated[MethodQuery, Query()]) -> Any:
    return body | {"method": query.method} if query.method and isinstance(body, dict) else body


def _add_routes(name: str, tool: AnyTool) -> None:
    document = Depends(_case_with_method if "method" in tool.case.model_fields else _case)
    path, body = "/" + name.replace("_", "/"), request_body(tool.case)

    @router.post(path, name=f"compute_{name}", description=tool.purpose, response_model=tool.result, openapi_extra=body)
    async def compute(resources: CurrentResources, case: Any = document) -> Any:
        return await in_turn(resources, lambda: tool.run(case, stored_sources(resources))[1])

    def add_export(export: Export[Any, Any]) -> None:
        shape: dict[str, Any] = {"response_class": Response, "responses": {200: DOWNLOAD}, "openapi_extra": body}
        route_name = f"export_{name}_{export.name.replace('.', '_')}"

        @router.post(f"{path}/{export.name}", name=route_name, description=export.label, **shape)
        async def exported(resources: CurrentResources, case: Any = document) -> Response:
            content = await in_turn(resources, lambda: export.content(*tool.run(case, stored_sources(resources))))
            return download(SourceFile(export.name, content))

    for export in tool.exports:
        add_export(export)


for _name in TOOL_NAMES:
    _add_routes(_name, tool_named(_name))
