from contextlib import AsyncExitStack
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException

from flanklab import InputError
from flanklab.readers import SourceFile
from service.actions import examples
from service.actions.access import Caller
from service.actions.measurements.documents import Receipt
from service.actions.measurements.intake import Accepted, receipt_of, take_upload
from service.actions.parameters import UploadQuery
from service.actions.resources import Resources
from service.api.access.roles import CurrentResources, Uploader
from service.api.bodies.files import LARGE_UPLOAD_BYTES, in_memory, spooled_files
from service.api.problems import problems
from service.store.measurements.refusals import keep_refusal
from service.store.measurements.uploads import PackedUpload

router = APIRouter(tags=["measurements"])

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
    responses={200: {"model": Receipt, "description": "These bytes were sent before"}, **problems(400, 413)},
    openapi_extra={"requestBody": _BODY},
)
async def upload_measurement(
    caller: Uploader,
    request: Request,
    response: Response,
    query: Annotated[UploadQuery, Query()],
    resources: CurrentResources,
) -> Receipt:
    """Send one file as the body, or several `file` fields that form one measurement.

    The same bytes are the same measurement, so it is always safe to send them again.
    With another requirement they get a new evaluation.
    """
    async with AsyncExitStack() as until_stored:
        try:
            spooled = await until_stored.enter_async_context(spooled_files(request))
        except (InputError, HTTPException) as error:
            await run_in_threadpool(_keep_refused, resources, [], caller, request.url.query, error)
            raise
        if sum(file.size or 0 for file in spooled) > LARGE_UPLOAD_BYTES:
            await until_stored.enter_async_context(resources.large_upload_turns)
        accepted = await run_in_threadpool(_take, resources, spooled, query, caller, request.url.query)
    if accepted.is_repeat:
        response.status_code = 200
    response.headers["Location"] = f"{request.url.path}/{accepted.ids[0]}"
    await resources.job_watch.wait_for(accepted.open_job_ids, query.wait, resources.stopping)
    return await run_in_threadpool(receipt_of, resources.database, accepted)


def _take(
    resources: Resources, spooled: list[UploadFile], query: UploadQuery, caller: Caller, query_text: str
) -> Accepted:
    files = [in_memory(file) for file in spooled]
    try:
        return take_upload(caller, files, query)
    except InputError as error:
        _keep_refused(resources, files, caller, query_text, error)
        raise


def _keep_refused(
    resources: Resources, files: list[SourceFile], caller: Caller, query: str, error: InputError | HTTPException
) -> None:
    status, reason = (422, error) if isinstance(error, InputError) else (error.status_code, InputError(error.detail))
    upload, quota_bytes = PackedUpload.of(files), resources.settings.refusals_quota_bytes
    with resources.database.writing() as session:
        keep_refusal(
            session,
            upload=upload,
            sent_by=caller.name,
            query=query,
            status=status,
            error=reason,
            quota_bytes=quota_bytes,
        )
