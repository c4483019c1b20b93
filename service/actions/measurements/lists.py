"""Lists and exports of measurements, and the labels to filter them by."""

from collections.abc import Iterator

from flanklab.export.qdas import dfq_pieces
from flanklab.export.table import csv_pieces
from flanklab.statistics.groups import DIMENSIONS
from service.actions.access import EVERYONE, READERS, Caller
from service.actions.measurements.documents import ListedMeasurement
from service.actions.paging import BY_TIME, Page
from service.actions.parameters import MeasurementsQuery, SelectionQuery, selection_of
from service.store.evaluations.results import standards_of
from service.store.measurements import exports, records

_MOST_SERIALS = 20


def list_measurements(caller: Caller, query: MeasurementsQuery) -> Page[ListedMeasurement]:
    with caller.reading(EVERYONE) as session:
        selection = selection_of(query, caller.time_zone, sent_by=caller.only_sent_by)
        before = BY_TIME.read(query.cursor)
        rows = records.list_measurements(session, selection=selection, before=before, limit=query.limit + 1)
        standards = standards_of(session, evaluation_ids=[row.evaluation_id for row in rows if row.evaluation_id])
    return BY_TIME.page(
        rows,
        query.limit,
        lambda row: (row.dated_at, row.id),
        lambda row: ListedMeasurement.of(row, standard=standards.get(row.evaluation_id)),
    )


def list_serials_like(caller: Caller, text: str) -> list[str]:
    with caller.reading(EVERYONE) as session:
        return records.serials_like(session, text=text, sent_by=caller.only_sent_by, limit=_MOST_SERIALS)


def list_labels(caller: Caller) -> dict[str, list[str]]:
    """List the parts, stations and stages that occur in the measurements."""
    with caller.reading(READERS) as session:
        return {each: records.labels_in_use(session, dimension=each) for each in DIMENSIONS}


def export_csv(caller: Caller, query: SelectionQuery) -> Iterator[str]:
    return csv_pieces(exports.records_by_time(caller.require(READERS).database, selection_of(query, caller.time_zone)))


def export_dfq(caller: Caller, query: SelectionQuery) -> Iterator[str]:
    selected = exports.records_by_labels(caller.require(READERS).database, selection_of(query, caller.time_zone))
    return dfq_pieces(selected, caller.time_zone)
