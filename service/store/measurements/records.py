"""Measurement records, lists of them, and the labels that occur in them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any, Literal, Self

from sqlalchemy import ColumnElement, exists, func, select, tuple_
from sqlalchemy.orm import Session

from flanklab import InputError
from flanklab.vocabulary import Verdict
from service.store.columns import storable
from service.store.measurements.tables import MeasurementRow, SenderRow

MAX_LABELS = 500
_COLUMNS = {"part": MeasurementRow.part_number, "station": MeasurementRow.station, "stage": MeasurementRow.stage}


@dataclass(frozen=True, kw_only=True)
class Selection:
    """A selection says which measurements are meant. `since` is inclusive and `until` is not."""

    part: str | None = None
    station: str | None = None
    stage: str | None = None
    serial: str | None = None
    verdict: Verdict | None = None
    since: datetime | None = None
    until: datetime | None = None
    sent_by: str | None = None

    @classmethod
    def of(cls, filters: object, **instead: Any) -> Self:
        """Take the filters from a query or a row that has them under the same names."""
        return cls(**{each.name: getattr(filters, each.name, None) for each in fields(cls)} | instead)

    def conditions(self) -> list[ColumnElement[bool]]:
        matches = (
            (MeasurementRow.part_number, self.part),
            (MeasurementRow.station, self.station),
            (MeasurementRow.stage, self.stage),
            (MeasurementRow.serial, self.serial),
            (MeasurementRow.verdict, self.verdict),
        )
        conditions = [column == value for column, value in matches if value is not None]
        if self.since is not None:
            conditions.append(MeasurementRow.dated_at >= self.since)
        if self.until is not None:
            conditions.append(MeasurementRow.dated_at < self.until)
        if self.sent_by is not None:
            conditions.append(_sent_by(self.sent_by))
        return conditions


def _sent_by(key_name: str) -> ColumnElement[bool]:
    return exists().where(SenderRow.key_name == key_name, SenderRow.upload_id == MeasurementRow.upload_id)


def find_measurement(session: Session, *, public_id: str, sent_by: str | None = None) -> MeasurementRow | None:
    query = select(MeasurementRow).filter_by(public_id=storable(public_id))
    return session.scalar(query.where(*Selection(sent_by=sent_by).conditions()))


def shown_job_id(session: Session, *, public_id: str, field: str | None = None) -> int:
    """Give the job that says how to read a measurement which a case names, or refuse the case."""
    row = find_measurement(session, public_id=public_id)
    if row is None or row.job_id is None:
        raise InputError(f"there is no measurement {public_id[:60]!r}", field=field)
    return row.job_id


def lock_measurement(session: Session, *, public_id: str) -> MeasurementRow | None:
    """Hold the row until the transaction ends, so that requests for one measurement take turns and have an order."""
    return session.scalar(select(MeasurementRow).filter_by(public_id=public_id).with_for_update(key_share=True))


def set_time(row: MeasurementRow, measured_at: datetime | None) -> None:
    row.measured_at, row.dated_at = measured_at, measured_at or row.received_at


def add_measurement(session: Session, *, row: MeasurementRow) -> MeasurementRow:
    set_time(row, row.measured_at)
    row.status = "queued"
    session.add(row)
    session.flush()
    return row


def list_measurements(
    session: Session, *, selection: Selection, limit: int, before: tuple[datetime, int] | None = None
) -> Sequence[MeasurementRow]:
    """List the selection, newest first. `before` is the `dated_at` and `id` of the previous page's last row."""
    query = select(MeasurementRow).where(*selection.conditions())
    if before is not None:
        query = query.where(tuple_(MeasurementRow.dated_at, MeasurementRow.id) < before)
    return session.scalars(query.order_by(MeasurementRow.dated_at.desc(), MeasurementRow.id.desc()).limit(limit)).all()


def labels_in_use(session: Session, *, dimension: Literal["part", "station", "stage"]) -> list[str]:
    """List the labels in order, hopping from each to the next in the index, where DISTINCT would read every row."""
    column = _COLUMNS[dimension]
    found = select(func.min(column).label("label")).cte(recursive=True)
    following = select(func.min(column)).where(column > found.c.label).scalar_subquery()
    found = found.union_all(select(following).where(found.c.label.is_not(None)))
    return list(session.scalars(select(found.c.label).where(found.c.label.is_not(None)).limit(MAX_LABELS)))


def serials_like(session: Session, *, text: str, sent_by: str | None, limit: int) -> list[str]:
    """List the serials that contain the text, whatever its case."""
    serial = MeasurementRow.serial
    query = select(serial).where(serial.icontains(text, autoescape=True), *Selection(sent_by=sent_by).conditions())
    return [each for each in session.scalars(query.distinct().order_by(serial).limit(limit)) if each]
