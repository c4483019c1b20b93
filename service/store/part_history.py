"""Look-ups over many revisions of the part registry."""

from collections.abc import Sequence

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from service.store.models import EvaluationRow, MeasurementRow, PartRevisionRow


def latest_revisions(session: Session, *, number: str, limit: int) -> Sequence[PartRevisionRow]:
    """Newest first."""
    query = select(PartRevisionRow).where(PartRevisionRow.number == number)
    return session.scalars(query.order_by(PartRevisionRow.revision.desc()).limit(limit)).all()


def registered_among(session: Session, *, numbers: Sequence[str]) -> set[str]:
    return set(session.scalars(select(PartRevisionRow.number).where(PartRevisionRow.number.in_(numbers)).distinct()))


def count_overridden(session: Session, *, number: str) -> int:
    """The part's measurements whose request named a class or a standard, which no revision changes."""
    query = select(func.count()).join_from(
        MeasurementRow, EvaluationRow, EvaluationRow.id == MeasurementRow.evaluation_id
    )
    named = EvaluationRow.class_asked.is_not(None) | EvaluationRow.standard_asked.is_not(None)
    return session.execute(query.where(MeasurementRow.part_number == number, named)).scalar_one()
