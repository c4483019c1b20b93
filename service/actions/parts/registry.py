"""Registering parts, and reading their revisions."""

from collections.abc import Sequence

from pydantic import Field

from flanklab import InputError
from flanklab.model.part import Part
from service.actions.access import ADMINS, READERS, Caller
from service.actions.paging import BY_LABEL, Page
from service.actions.parameters import PageQuery
from service.actions.times import AnswerTime
from service.errors import NotFoundError
from service.store.measurements.records import MAX_LABELS, labels_in_use
from service.store.parts import revisions
from service.store.parts.tables import PartRevisionRow


class RegisteredPart(Part):
    """One revision of a part's drawing data and tolerances."""

    revision: int = Field(1, json_schema_extra={"readOnly": True})
    revised_at: AnswerTime | None = Field(None, json_schema_extra={"readOnly": True})
    revised_by: str | None = Field(None, description="The key's name", json_schema_extra={"readOnly": True})


def list_parts(caller: Caller, query: PageQuery) -> Page[RegisteredPart]:
    with caller.reading(READERS) as session:
        rows = revisions.list_parts(session, after_number=BY_LABEL.read(query.cursor), limit=query.limit + 1)
    return BY_LABEL.page(rows, query.limit, lambda row: row.number, _registered_part)


def list_unregistered(caller: Caller) -> tuple[list[str], bool]:
    """List the numbers that were measured but never registered, and tell whether there may be more."""
    with caller.reading(READERS) as session:
        measured = labels_in_use(session, dimension="part")
        registered = revisions.registered_among(session, numbers=measured)
    return [number for number in measured if number not in registered], len(measured) == MAX_LABELS


def get_part(caller: Caller, number: str, revision: int | None) -> RegisteredPart:
    with caller.reading(READERS) as session:
        row = revisions.find_revision(session, number=number, revision=revision)
    if row is None:
        which = f"revision {revision} of part" if revision else "part"
        raise NotFoundError(f"there is no {which} {number!r}")
    return _registered_part(row)


def list_revisions(caller: Caller, number: str, limit: int) -> tuple[Part | None, Sequence[PartRevisionRow]]:
    """Give the part as it is now, if it is registered, and its latest revisions as they were stored."""
    with caller.reading(READERS) as session:
        rows = revisions.latest_revisions(session, number=number, limit=limit)
    return revisions.part_of(rows[0]) if rows else None, rows


def list_numbers(caller: Caller) -> list[str]:
    with caller.reading(READERS) as session:
        return [row.number for row in revisions.list_parts(session, after_number=None, limit=MAX_LABELS)]


def number_if_newest(caller: Caller, part: Part | str | None) -> str | None:
    """Give the part's number where that still stands for just this part, and not for a later revision."""
    with caller.reading(READERS) as session:
        number = part.number if isinstance(part, Part) else None
        newest = revisions.find_revision(session, number=number) if number else None
    return number if newest and revisions.part_of(newest) == part else None


def count_overridden(caller: Caller, number: str) -> int:
    with caller.reading(READERS) as session:
        return revisions.count_overridden(session, number=number)


def put_part(caller: Caller, number: str, part: Part, replaces: int | None = None) -> tuple[RegisteredPart, bool]:
    """Register or revise a part, and tell whether it is a new one."""
    with caller.writing(ADMINS) as session:
        if part.number not in (None, number):
            raise InputError(f"is {part.number!r} in the body, but {number!r} in the address", field="number")
        if number in (".", ".."):
            raise InputError(
                "a browser takes this for a step in the address, and could not open the part", field="number"
            )
        row, added = revisions.register_part(session, number=number, part=part, by=caller.name, replaces=replaces)
    return _registered_part(row), added and row.revision == 1


def _registered_part(row: PartRevisionRow) -> RegisteredPart:
    revision = {"revision": row.revision, "revised_at": row.created_at, "revised_by": row.created_by}
    return RegisteredPart.model_validate(row.document | revision)
