"""The parts, stations, stages and serials that occur in the measurements."""

from typing import Literal

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from service.store.measurements import Selection
from service.store.models import MeasurementRow

MAX_LABELS = 500
_COLUMNS = {"part": MeasurementRow.part_number, "station": MeasurementRow.station, "stage": MeasurementRow.stage}


def labels_in_use(session: Session, *, dimension: Literal["part", "station", "stage"]) -> list[str]:
    """In order. It hops from each label to the next in the index, where DISTINCT would read every row."""
    column = _COLUMNS[dimension]
    found = select(func.min(column).label("label")).cte(recursive=True)
    following = select(func.min(column)).where(column > found.c.label).scalar_subquery()
    found = found.union_all(select(following).where(found.c.label.is_not(None)))
    return list(session.scalars(select(found.c.label).where(found.c.label.is_not(None)).limit(MAX_LABELS)))


def serials_like(session: Session, *, text: str, sent_by: str | None, limit: int) -> list[str]:
    """Those that contain the text, whatever its case."""
    serial = MeasurementRow.serial
    query = select(serial).where(serial.icontains(text, autoescape=True), *Selection(sent_by=sent_by).conditions())
    return [each for each in session.scalars(query.distinct().order_by(serial).limit(limit)) if each]
