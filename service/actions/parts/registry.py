"""Registering parts, and reading their revisions."""

from pydantic import Field

from flanklab.model.part import Part
from service.actions.times import AnswerTime
from service.store.parts.tables import PartRevisionRow


class RegisteredPart(Part):
    """One revision of a part's drawing data and tolerances."""

    revision: int = Field(1, json_schema_extra={"readOnly": True})
    revised_at: AnswerTime | None = Field(None, json_schema_extra={"readOnly": True})
    revised_by: str | None = Field(None, description="The key's name", json_schema_extra={"readOnly": True})


def registered_part(row: PartRevisionRow) -> RegisteredPart:
    revision = {"revision": row.revision, "revised_at": row.created_at, "revised_by": row.created_by}
    return RegisteredPart.model_validate(row.document | revision)
