from typing import Annotated

from fastapi import APIRouter, HTTPException, Path, Query, Response

from flanklab import InputError
from flanklab.readers.parts import part_from
from flanklab.schema import Label
from service.api.access import Admin, Reader
from service.api.answers import registered_part
from service.api.backend import CurrentBackend
from service.api.cursors import BY_LABEL
from service.api.documents import Page, RegisteredPart
from service.api.json_body import JsonBody
from service.api.problems import problems
from service.api.queries import PageQuery, ReplacesQuery, RevisionQuery
from service.store import parts

router = APIRouter(prefix="/parts", tags=["parts"])

PartNumber = Annotated[Label, Path(description="It may hold slashes, dots and spaces", examples=["G-24"])]
_BODY = {"required": True, "content": {"application/json": {"schema": {"$ref": "#/components/schemas/RegisteredPart"}}}}


@router.get("", response_model_exclude_unset=True, responses=problems())
def list_parts(_caller: Reader, query: Annotated[PageQuery, Query()], backend: CurrentBackend) -> Page[RegisteredPart]:
    """The newest revision of each part, by number."""
    with backend.database.reading() as session:
        rows = parts.list_parts(session, after_number=BY_LABEL.read(query.cursor), limit=query.limit + 1)
    return Page[RegisteredPart](
        items=[registered_part(row) for row in rows[: query.limit]],
        next_cursor=BY_LABEL.after_page(rows, query.limit, lambda row: row.number),
    )


@router.get("/{number:path}", response_model_exclude_unset=True, responses=problems(404))
def get_part(
    _caller: Reader, number: PartNumber, query: Annotated[RevisionQuery, Query()], backend: CurrentBackend
) -> RegisteredPart:
    """A part, in the form that PUT takes."""
    with backend.database.reading() as session:
        row = parts.find_revision(session, number=number, revision=query.revision)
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
    backend: CurrentBackend,
) -> RegisteredPart:
    """Register a part, or revise it. Measurements that were already sent keep their verdicts."""
    part = part_from(body)
    if part.number not in (None, number):
        raise InputError(f"is {part.number!r} in the body, but {number!r} in the address", field="number")
    if number in (".", ".."):
        raise InputError("a browser takes this for a step in the address, and could not open the part", field="number")
    try:
        with backend.database.writing() as session:
            row, added = parts.register_part(session, number=number, part=part, by=caller.name, replaces=query.replaces)
    except parts.OvertakenError as error:
        raise HTTPException(409, str(error)) from None
    if added and row.revision == 1:
        response.status_code = 201
    return registered_part(row)
