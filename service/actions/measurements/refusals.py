"""Uploads that were refused, kept for an admin to look into."""

from collections.abc import Sequence
from functools import partial

from pydantic import Field

from flanklab import InputError
from flanklab.readers import SourceFile
from flanklab.schema import OutputDocument
from service.actions.access import ADMINS, UPLOADERS, Caller
from service.actions.measurements.documents import StoredFile
from service.actions.paging import BY_TIME, Page
from service.actions.parameters import PageQuery
from service.actions.times import AnswerTime
from service.errors import NotFoundError
from service.store.measurements import refusals
from service.store.measurements.tables import RefusalRow, RefusedFileRow
from service.store.measurements.uploads import PackedUpload


class Refusal(OutputDocument):
    """One sender's latest attempt with these files."""

    id: int
    received_at: AnswerTime
    times: int = Field(description="How often they were refused")
    sent_by: str | None = Field(description="The key's name")
    query: str = Field(description="The upload's parameters, as they stood in its address")
    status: int
    detail: str = Field(description="The place and the cause in one line, for people")
    cause: str
    file: str | None
    line: int | None
    field: str | None
    files: list[StoredFile] = Field(description="Empty where the body was malformed, or over the limit or the quota")


def keep_refusal(caller: Caller, files: Sequence[SourceFile], query: str, status: int, error: InputError) -> None:
    """Keep refused files with the query that they were sent with, and the status and cause that were answered."""
    upload, quota_bytes = PackedUpload.of(files), caller.resources.settings.refusals_quota_bytes
    with caller.writing(UPLOADERS) as session:
        refusals.keep_refusal(
            session,
            upload=upload,
            sent_by=caller.name,
            query=query,
            status=status,
            error=error,
            quota_bytes=quota_bytes,
        )


def list_refusals(caller: Caller, query: PageQuery) -> Page[Refusal]:
    with caller.reading(ADMINS) as session:
        rows = refusals.list_refusals(session, before=BY_TIME.read(query.cursor), limit=query.limit + 1)
        files = refusals.files_by_refusal(session, refusal_ids=[row.id for row in rows])
    return BY_TIME.page(rows, query.limit, lambda row: (row.received_at, row.id), partial(_refusal_of, files=files))


def get_refused_source(caller: Caller, refusal_id: int, index: int) -> SourceFile:
    with caller.reading(ADMINS) as session:
        file = refusals.load_refused_file(session, refusal_id=refusal_id, index=index)
    if file is None:
        raise NotFoundError(f"no file with the index {index} is kept for refusal {refusal_id}")
    return file


def _refusal_of(row: RefusalRow, files: dict[int, list[RefusedFileRow]]) -> Refusal:
    columns = {name: getattr(row, name) for name in Refusal.model_fields.keys() - {"detail", "files"}}
    detail = str(InputError(row.cause, file=row.file, line=row.line, field=row.field))
    return Refusal(**columns, detail=detail, files=[StoredFile.of(file) for file in files[row.id]])
