"""Files out of a request's body, and into a response."""

import re
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import PureWindowsPath
from tempfile import SpooledTemporaryFile
from typing import BinaryIO, cast
from urllib.parse import quote

from fastapi import HTTPException, Request, Response
from python_multipart.multipart import parse_options_header
from starlette.datastructures import UploadFile
from starlette.types import Message

from flanklab import InputError
from flanklab.readers import SourceFile
from service.actions.parameters import MAX_FILES_PER_UPLOAD
from service.store.columns import storable

_UNNAMED = "upload"
# Starlette's own bound for a form's file. Beyond it, a file waits on disk.
LARGE_UPLOAD_BYTES = 2**20
# What `download` answers with, for a route's `responses`.
DOWNLOAD = {"content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}}


class _EndWatch:
    """Watch a form for its end. Starlette drops an unfinished part without a word, and the rest could then pass."""

    def __init__(self, request: Request) -> None:
        boundary = parse_options_header(request.headers["content-type"])[1].get(b"boundary", b"")
        self._receive, self._end, self._tail = request.receive, b"\r\n--" + boundary + b"--", b"\r\n"
        self.has_seen_end = False

    async def __call__(self) -> Message:
        message = await self._receive()
        latest = self._tail + message.get("body", b"")
        self.has_seen_end |= self._end in latest
        self._tail = latest[-len(self._end) :]
        return message


@asynccontextmanager
async def spooled_files(request: Request) -> AsyncIterator[list[UploadFile]]:
    """Spool the body's files. Any body but multipart is one file, whatever its type: curl calls everything a form."""
    if request.headers.get("content-type", "").partition(";")[0].strip().lower() != "multipart/form-data":
        with SpooledTemporaryFile(LARGE_UPLOAD_BYTES) as spool:
            body = UploadFile(cast(BinaryIO, spool), size=0)
            async for chunk in request.stream():
                await body.write(chunk)
            yield [body]
        return
    files = []
    watch = _EndWatch(request)
    async with Request(request.scope, watch).form(
        max_files=MAX_FILES_PER_UPLOAD, max_fields=MAX_FILES_PER_UPLOAD
    ) as form:
        if not watch.has_seen_end:
            raise HTTPException(400, "the multipart body lacks its closing boundary, so its last file may be cut off")
        for name, field in form.multi_items():
            if name != "file":
                raise InputError("unknown form field: files go in `file`, and options in the query", field=name[:60])
            if not isinstance(field, UploadFile):
                raise InputError("send it as a file, with a file name; with curl, -F file=@NAME", field="file")
            files.append(field)
        yield files


def in_memory(spooled: UploadFile) -> SourceFile:
    # Some clients send a whole path, with either kind of slash.
    base_name = PureWindowsPath(spooled.filename or "").name
    spooled.file.seek(0)
    return SourceFile(storable(base_name) or _UNNAMED, spooled.file.read())


def download(file: SourceFile) -> Response:
    """Answer with an attachment of no known type, so that a browser never runs what somebody uploaded."""
    plain_name = re.sub(r"[^A-Za-z0-9._-]", "_", file.name)
    headers = {
        "Content-Disposition": f"attachment; filename=\"{plain_name}\"; filename*=UTF-8''{quote(file.name, safe='')}",
        "X-Content-Type-Options": "nosniff",
    }
    return Response(file.content, headers=headers, media_type="application/octet-stream")
