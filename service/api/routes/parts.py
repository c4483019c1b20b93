from typing import Annotated

from fastapi import APIRouter, Query, Response

from flanklab.readers.parts import part_from
from service.actions.paging import Page
from service.actions.parameters import ReplacesQuery, RevisionQuery
from service.actions.parts import registry
from service.actions.parts.registry import RegisteredPart
from service.api.access.roles import Admin, Reader
from service.api.bodies.json_body import JsonBody, request_body
from service.api.parameters import Paging, PartNumber
from service.api.problems import problems

router = APIRouter(prefix="/parts", tags=["parts"])


@router.get("", response_model_exclude_unset=True, responses=problems())
def list_parts(caller: Reader, query: Paging) -> Page[RegisteredPart]:
    """The newest revision of each part, by number."""
    return registry.list_parts(caller, query)


@router.get("/{number:path}", response_model_exclude_unset=True, responses=problems(404))
def get_part(caller: Reader, number: PartNumber, query: Annotated[RevisionQuery, Query()]) -> RegisteredPart:
    """A part, in the form that PUT takes."""
    return registry.get_part(caller, number, query.revision)


@router.put(
    "/{number:path}",
    response_model_exclude_unset=True,
    response_description="The part was known; it has a new revision if it changed",
    responses={201: {"model": RegisteredPart, "description": "A new part"}, **problems(409, 413)},
    openapi_extra=request_body(RegisteredPart),
)
def put_part(
    caller: Admin, number: PartNumber, body: JsonBody, query: Annotated[ReplacesQuery, Query()], response: Response
) -> RegisteredPart:
    """Register a part, or revise it. Measurements that were already sent keep their verdicts."""
    part, is_new = registry.put_part(caller, number, part_from(body), query.replaces)
    response.status_code = 201 if is_new else 200
    return part
