"""A selection's measurements with their evaluations, oldest first.

Each page has a transaction of its own, which has ended before the page is handed on: a slow reader holds nothing.
"""

from collections.abc import Iterator

from sqlalchemy import ColumnElement, func, select, tuple_

from flanklab.export.record import Record
from service.store.database import Database
from service.store.evaluations.results import unpacked_evaluation
from service.store.evaluations.tables import EvaluationBodyRow
from service.store.measurements.records import Selection
from service.store.measurements.tables import MeasurementRow
from service.store.query_planning import planned_for_selection

PAGE_SIZE = 200

_LABELS = (MeasurementRow.part_number, MeasurementRow.station, MeasurementRow.stage)


def records_by_time(database: Database, selection: Selection) -> Iterator[Record]:
    """Stream the selection by time. The call itself asks the database, so an outage shows before an answer begins."""
    return _records(database, _stored_by_now(database, selection))


def records_by_labels(database: Database, selection: Selection) -> Iterator[Record]:
    """Stream the selection by time within one combination of part, station and stage after the other."""
    conditions = _stored_by_now(database, selection)
    with database.reading() as session:
        query = select(*_LABELS).where(*conditions).distinct().order_by(*_LABELS)
        combinations = planned_for_selection(session).execute(query).all()
    matches = ([column == label for column, label in zip(_LABELS, each, strict=True)] for each in combinations)
    return (record for match in matches for record in _records(database, conditions + match))


def _stored_by_now(database: Database, selection: Selection) -> list[ColumnElement[bool]]:
    with database.reading() as session:
        last_id = session.scalar(select(func.max(MeasurementRow.id))) or 0
    return [*selection.conditions(), MeasurementRow.id <= last_id]


def _records(database: Database, conditions: list[ColumnElement[bool]]) -> Iterator[Record]:
    row, body = MeasurementRow, EvaluationBodyRow
    document = select(body.document_zlib).where(body.evaluation_id == row.evaluation_id).scalar_subquery()
    query = first = select(row, document).where(*conditions).order_by(row.dated_at, row.id).limit(PAGE_SIZE)
    while True:
        with database.reading() as session:
            planned_for_selection(session)
            page = session.execute(query).all()
        yield from (_record(measurement, document_zlib) for measurement, document_zlib in page)
        if len(page) < PAGE_SIZE:
            return
        last = page[-1][0]
        query = first.where(tuple_(row.dated_at, row.id) > (last.dated_at, last.id))


def _record(row: MeasurementRow, document_zlib: bytes | None) -> Record:
    return Record(
        id=row.public_id,
        status=row.status,
        part=row.part_number,
        serial=row.serial,
        station=row.station,
        stage=row.stage,
        measured_at=row.measured_at,
        received_at=row.received_at,
        evaluation=unpacked_evaluation(document_zlib) if document_zlib else None,
    )
