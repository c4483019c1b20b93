from typing import Annotated

from fastapi import APIRouter, HTTPException, Path, Query, Response

from flanklab import InputError
from flanklab.readers.parts import part_from
from flanklab.schema import Label
from service.actions.paging import BY_LABEL, Page
from service.actions.parameters import PageQuery, ReplacesQuery, RevisionQuery
from service.actions.parts.registry import RegisteredPart, registered_part
from service.api.access.roles import Admin, CurrentResources, Reader
from service.api.bodies.json_body import JsonBody
from service.api.problems import problems
from service.store.parts import revisions

router = APIRouter(prefix="/parts", tags=["parts"])

PartNumber = Annotated[Label, Path(description="It may hold slashes, dots and spaces", examples=["G-24"])]
_BODY = {"required": True, "content": {"application/json": {"schema": {"$ref": "#/components/schemas/RegisteredPart"}}}}


@router.get("", response_model_exclude_unset=True, responses=problems())
def list_parts(
    _caller: Reader, query: Annotated[PageQuery, Query()], resources: CurrentResources
) -> Page[RegisteredPart]:
    """The newest revision of each part, by number."""
    with resources.database.reading() as session:
        rows = revisions.list_parts(session, after_number=BY_LABEL.read(query.cursor), limit=query.limit + 1)
    return Page[RegisteredPart](
        items=[registered_part(row) for row in rows[: query.limit]],
        next_cursor=BY_LABEL.after_page(rows, query.limit, lambda row: row.number),
    )


@router.get("/{number:path}", response_model_exclude_unset=True, responses=problems(404))
def get_part(
    _caller: Reader, number: PartNumber, query: Annotated[RevisionQuery, Query()], resources: CurrentResources
) -> RegisteredPart:
    """A part, in the form that PUT takes."""
    with resources.database.reading() as session:
        row = revisions.find_revision(session, number=number, revision=query.revision)
    if row is None:
        which = f"revision {query.revision} of part" if query.revision else "part"
        raise HTTPException(404, f"there is no {which} {number!r}")
    return registered_part(row)


@router.put(
    "/{number:path}",
    response_model_exclude_unset=True,
    response_description="The part was known; it has a new revision if it changed",
    responses={201: {"model": RegisteredPart, "description": "A new part"}, **problems(409, 413)},
    openapi_extra={"requestBody": _BODY},
)
def put_part(
    caller: Admin,
    number: PartNumber,
    body: JsonBody,
    query: Annotated[ReplacesQuery, Query()],
    response: Response,
    resources: CurrentResources,
) -> RegisteredPart:
    """Register a part, or revise it. Measurements that were already sent keep their verdicts."""
    part = part_from(body)
    if part.number not in (None, number):
        raise InputError(f"is {part.number!r} in the body, but {number!r} in the address", field="number")
    if number in (".", ".."):
        raise InputError("a browser takes this for a step in the address, and could not open the part", field="number")
    try:
        with resources.database.writing() as session:
            row, added = revisions.register_part(
                session, number=number, part=part, by=caller.name, replaces=query.replaces
            )
    except revisions.OvertakenError as error:
        raise HTTPException(409, str(error)) from None
    if added and row.revision == 1:
        response.status_code = 201
    return registered_part(row)
