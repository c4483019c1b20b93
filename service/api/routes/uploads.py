from contextlib import AsyncExitStack
from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException

from flanklab import InputError
from service.actions import examples
from service.actions.access import Caller
from service.actions.measurements import refusals
from service.actions.measurements.documents import Receipt
from service.actions.measurements.intake import Accepted, receipt_of, take_upload
from service.actions.paging import Page
from service.actions.parameters import SourceQuery, UploadQuery
from service.api.access.roles import Admin, Uploader
from service.api.bodies.files import DOWNLOAD, LARGE_UPLOAD_BYTES, download, in_memory, spooled_files
from service.api.parameters import Paging
from service.api.problems import explain, problems

router = APIRouter(tags=["measurements"])
refusals_router = APIRouter(prefix="/refusals", tags=["refused uploads"])

_FILE = {"type": "string", "format": "binary"}
_FORM = {"type": "object", "properties": {"file": {"type": "array", "items": _FILE}}, "required": ["file"]}
_BODY = {
    "required": True,
    "content": {
        "multipart/form-data": {"schema": _FORM},
        "application/octet-stream": {"schema": _FILE},
        "application/json": {"schema": {"type": "object"}, "example": examples.MEASUREMENT},
    },
}


@router.post(
    "/measurements",
    status_code=202,
    response_description="A new measurement",
    responses={200: {"model": Receipt, "description": "All of it was sent before"}, **problems(400, 413)},
    openapi_extra={"requestBody": _BODY},
)
async def upload_measurement(
    caller: Uploader, request: Request, response: Response, query: Annotated[UploadQuery, Query()]
) -> Receipt:
    """Send one file as the body, or several `file` fields that form one measurement.

    The same bytes are the same measurement, so it is always safe to send them again.
    Of a result file that has grown, only the new gears are stored.
    With another requirement, a measurement gets a new evaluation.
    """
    resources = caller.resources
    async with AsyncExitStack() as until_stored:
        try:
            spooled = await until_stored.enter_async_context(spooled_files(request))
        except (InputError, HTTPException) as error:
            status, cause, _ = explain(error)
            await run_in_threadpool(refusals.keep_refusal, caller, [], request.url.query, status, cause)
            raise
        if sum(file.size or 0 for file in spooled) > LARGE_UPLOAD_BYTES:
            await until_stored.enter_async_context(resources.large_upload_turns)
        accepted = await run_in_threadpool(_take, caller, spooled, query, request.url.query)
    if accepted.is_repeat:
        response.status_code = 200
    response.headers["Location"] = f"{request.url.path}/{accepted.ids[0]}"
    await resources.job_watch.wait_for(accepted.open_job_ids, query.wait, resources.stopping)
    return await run_in_threadpool(receipt_of, caller, accepted)


def _take(caller: Caller, spooled: list[UploadFile], query: UploadQuery, query_text: str) -> Accepted:
    files = [in_memory(file) for file in spooled]
    try:
        return take_upload(caller, files, query)
    except InputError as error:
        refusals.keep_refusal(caller, files, query_text, 422, error)
        raise


@refusals_router.get("", responses=problems())
def list_refusals(caller: Admin, query: Paging) -> Page[refusals.Refusal]:
    """Uploads that were refused, the latest first."""
    return refusals.list_refusals(caller, query)


@refusals_router.get("/{id}/source", response_class=Response, responses={200: DOWNLOAD, **problems(404)})
def get_refused_source(
    caller: Admin, refusal_id: Annotated[int, Path(alias="id", ge=1, lt=2**53)], query: Annotated[SourceQuery, Query()]
) -> Response:
    """A refused file, byte for byte as it was sent."""
    return download(refusals.get_refused_source(caller, refusal_id, query.index))
