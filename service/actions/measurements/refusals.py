"""Uploads that were refused, kept for an admin to look into."""

from pydantic import Field

from flanklab import InputError
from flanklab.schema import OutputDocument
from service.actions.measurements.documents import (
    StoredFile,
)
from service.actions.times import AnswerTime
from service.store.measurements.tables import RefusalRow, RefusedFileRow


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


def refusal_of(row: RefusalRow, files: list[RefusedFileRow]) -> Refusal:
    columns = {name: getattr(row, name) for name in Refusal.model_fields.keys() - {"detail", "files"}}
    detail = str(InputError(row.cause, file=row.file, line=row.line, field=row.field))
    return Refusal(**columns, detail=detail, files=[StoredFile.of(file) for file in files])
