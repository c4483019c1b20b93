"""Look-ups over many revisions of the part registry."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.store.models import PartRevisionRow


def latest_revisions(session: Session, *, number: str, limit: int) -> Sequence[PartRevisionRow]:
    """Newest first."""
    query = select(PartRevisionRow).where(PartRevisionRow.number == number)
    return session.scalars(query.order_by(PartRevisionRow.revision.desc()).limit(limit)).all()


def registered_among(session: Session, *, numbers: Sequence[str]) -> set[str]:
    return set(session.scalars(select(PartRevisionRow.number).where(PartRevisionRow.number.in_(numbers)).distinct()))
