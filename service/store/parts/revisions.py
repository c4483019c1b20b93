"""The part registry."""

from collections.abc import Sequence

from sqlalchemy import bindparam, exists, func, select
from sqlalchemy.orm import Session, aliased

from flanklab.model.part import Part
from flanklab.readers.validation import validated
from service.errors import ConflictError
from service.store.columns import now
from service.store.database import insert_unless_present
from service.store.evaluations.tables import EvaluationRow
from service.store.measurements.tables import MeasurementRow
from service.store.parts.tables import PartRevisionRow

# Built once: they run for every upload.
_REVISIONS = select(PartRevisionRow).where(PartRevisionRow.number == bindparam("number"))
_NEWEST = _REVISIONS.order_by(PartRevisionRow.revision.desc()).limit(1)
_BY_IDS = select(PartRevisionRow).where(PartRevisionRow.id.in_(bindparam("ids", expanding=True)))


def part_of(revision: PartRevisionRow) -> Part:
    return validated(Part, revision.document)


def find_revision(session: Session, *, number: str, revision: int | None = None) -> PartRevisionRow | None:
    """Find the revision asked for, or else the newest."""
    query = _NEWEST if revision is None else _REVISIONS.where(PartRevisionRow.revision == revision)
    return session.scalar(query, {"number": number})


def revisions_by_id(session: Session, *, ids: Sequence[int]) -> Sequence[PartRevisionRow]:
    return session.scalars(_BY_IDS, {"ids": ids}).all() if ids else []


def register_part(
    session: Session, *, number: str, part: Part, by: str | None, replaces: int | None = None
) -> tuple[PartRevisionRow, bool]:
    """Give the revision that holds `part`, and whether it had to be added. `replaces` is 0 for a part meant as new."""
    # Defaults are written out, so that a revision keeps its meaning should a default ever change.
    document = part.model_dump(mode="json", exclude_none=True) | {"number": number}
    while True:
        newest = find_revision(session, number=number)
        if newest is not None and newest.document == document:
            return newest, False
        newest_revision = newest.revision if newest else 0
        if replaces not in (None, newest_revision):
            raise ConflictError(f"the part has changed meanwhile, to revision {newest_revision}: load it again")
        added = session.scalar(
            insert_unless_present(session, PartRevisionRow)
            .values(
                number=number,
                revision=newest_revision + 1,
                document=document,
                created_at=now(),
                created_by=by,
            )
            .returning(PartRevisionRow)
        )
        # Nothing is added where a concurrent request took this revision number; then compare with that one.
        if added is not None:
            return added, True


def list_parts(session: Session, *, after_number: str | None, limit: int) -> Sequence[PartRevisionRow]:
    """List the newest revision of each part, by number."""
    later = aliased(PartRevisionRow)
    superseded = exists().where(later.number == PartRevisionRow.number, later.revision > PartRevisionRow.revision)
    query = select(PartRevisionRow).where(~superseded)
    if after_number is not None:
        query = query.where(PartRevisionRow.number > after_number)
    return session.scalars(query.order_by(PartRevisionRow.number).limit(limit)).all()


def latest_revisions(session: Session, *, number: str, limit: int) -> Sequence[PartRevisionRow]:
    """List a part's revisions, newest first."""
    query = select(PartRevisionRow).where(PartRevisionRow.number == number)
    return session.scalars(query.order_by(PartRevisionRow.revision.desc()).limit(limit)).all()


def registered_among(session: Session, *, numbers: Sequence[str]) -> set[str]:
    return set(session.scalars(select(PartRevisionRow.number).where(PartRevisionRow.number.in_(numbers)).distinct()))


def count_overridden(session: Session, *, number: str) -> int:
    """Count the part's measurements whose request named a class or a standard, which no revision changes."""
    query = select(func.count()).join_from(
        MeasurementRow, EvaluationRow, EvaluationRow.id == MeasurementRow.evaluation_id
    )
    named = EvaluationRow.class_asked.is_not(None) | EvaluationRow.standard_asked.is_not(None)
    return session.execute(query.where(MeasurementRow.part_number == number, named)).scalar_one()
