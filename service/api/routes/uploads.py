from contextlib import AsyncExitStack
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException

from flanklab import InputError
from flanklab.readers import SourceFile
from service.api import examples
from service.api.access import Uploader
from service.api.answers import receipt_of
from service.api.backend import Backend, CurrentBackend
from service.api.documents import Receipt
from service.api.gate import Caller
from service.api.intake import Accepted
from service.api.problems import problems
from service.api.queries import UploadQuery
from service.api.transfer import LARGE_UPLOAD_BYTES, in_memory, spooled_files
from service.store.refusals import keep_refusal
from service.store.uploads import PackedUpload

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
    backend: CurrentBackend,
) -> Receipt:
    """Send one file as the body, or several `file` fields that form one measurement.

    The same bytes are the same measurement, so it is always safe to send them again.
    With another requirement they get a new evaluation.
    """
    async with AsyncExitStack() as until_stored:
        try:
            spooled = await until_stored.enter_async_context(spooled_files(request))
        except (InputError, HTTPException) as error:
            await run_in_threadpool(_keep_refused, backend, [], caller, request.url.query, error)
            raise
        if sum(file.size or 0 for file in spooled) > LARGE_UPLOAD_BYTES:
            await until_stored.enter_async_context(backend.intake.large_upload_turns)
        accepted = await run_in_threadpool(_take, backend, spooled, query, caller, request.url.query)
    if accepted.is_repeat:
        response.status_code = 200
    response.headers["Location"] = f"{request.url.path}/{accepted.ids[0]}"
    await backend.intake.job_watch.wait_for(accepted.open_job_ids, query.wait, backend.stopping)
    return await run_in_threadpool(receipt_of, backend.database, accepted)


def _take(backend: Backend, spooled: list[UploadFile], query: UploadQuery, caller: Caller, query_text: str) -> Accepted:
    files = [in_memory(file) for file in spooled]
    try:
        return backend.intake.take(files, query, caller)
    except InputError as error:
        _keep_refused(backend, files, caller, query_text, error)
        raise


def _keep_refused(
    backend: Backend, files: list[SourceFile], caller: Caller, query: str, error: InputError | HTTPException
) -> None:
    status, reason = (422, error) if isinstance(error, InputError) else (error.status_code, InputError(error.detail))
    upload, quota_bytes = PackedUpload.of(files), backend.settings.refusals_quota_bytes
    with backend.database.writing() as session:
        keep_refusal(
            session,
            upload=upload,
            sent_by=caller.name,
            query=query,
            status=status,
            error=reason,
            quota_bytes=quota_bytes,
        )
