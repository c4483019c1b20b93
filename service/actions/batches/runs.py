"""Starting batches, following them and cancelling them."""

from datetime import timedelta, tzinfo
from functools import partial
from typing import Any, get_args

from sqlalchemy.orm import Session

from flanklab import InputError
from service.actions.access import ADMINS, READERS, Caller
from service.actions.batches.documents import Batch, BatchMeasurement, BatchMeasurementsQuery, BatchRequest, Flip
from service.actions.paging import BY_ID, Page
from service.actions.parameters import PageQuery
from service.actions.resources import Resources
from service.actions.times import in_utc
from service.errors import NotFoundError
from service.store.batches import runs
from service.store.batches.tables import BatchItemRow, BatchRequestColumns, BatchRow, Outcome
from service.store.columns import now
from service.store.measurements.tables import MeasurementRow

_SAME_IN_BOTH = ("part", "station", "stage", "serial", "verdict", "dry_run")


def create_batch(caller: Caller, request: BatchRequest) -> Batch:
    with caller.writing(ADMINS) as session:
        row = BatchRow(**request_columns(request, caller.resources, caller.time_zone), created_by=caller.name)
        if request.last_hours is not None:
            row.since = now() - timedelta(hours=request.last_hours)
        return _batch_of(session, runs.create_batch(session, batch=row))


def list_batches(caller: Caller, query: PageQuery) -> Page[Batch]:
    with caller.reading(READERS) as session:
        rows = runs.list_batches(session, before_id=BY_ID.read(query.cursor), limit=query.limit + 1)
        return BY_ID.page(rows, query.limit, lambda row: row.id, partial(_batch_of, session))


def get_batch(caller: Caller, batch_id: int) -> Batch:
    with caller.reading(READERS) as session:
        return _batch_of(session, _found(session, batch_id))


def list_batch_measurements(caller: Caller, batch_id: int, query: BatchMeasurementsQuery) -> Page[BatchMeasurement]:
    with caller.reading(READERS) as session:
        rows = runs.list_items(
            session,
            batch_id=_found(session, batch_id).id,
            outcomes=[query.outcome] if query.outcome else ["flipped", "failed"],
            before_id=BY_ID.read(query.cursor),
            limit=query.limit + 1,
        )
    return BY_ID.page(rows, query.limit, lambda row: row[0].measurement_id, lambda row: _batch_measurement_of(*row))


def cancel_batch(caller: Caller, batch_id: int) -> Batch:
    with caller.writing(ADMINS) as session:
        row = _found(session, batch_id, lock=True)
        runs.cancel_batch(session, batch=row)
        return _batch_of(session, row)


def _found(session: Session, batch_id: int, *, lock: bool = False) -> BatchRow:
    if (row := session.get(BatchRow, batch_id, with_for_update=lock)) is None:
        raise NotFoundError(f"there is no batch {batch_id}")
    return row


def _batch_of(session: Session, row: BatchRow) -> Batch:
    counts, flips = dict.fromkeys(get_args(Outcome), 0), []
    for outcome, before, after, count in runs.tallies_of(session, batch=row):
        counts[outcome] += count
        if outcome == "flipped":
            flips.append(Flip.model_validate({"from": before, "to": after, "count": count}))
    same = {name: getattr(row, name) for name in Batch.model_fields.keys() & BatchRow.__table__.columns.keys()}
    flips.sort(key=lambda flip: (-flip.count, flip.from_ or "", flip.to))
    return Batch(**same, **counts, request=request_of(row), processed=sum(counts.values()), flips=flips)


def _batch_measurement_of(item: BatchItemRow, measurement: MeasurementRow) -> BatchMeasurement:
    record = {"id": measurement.public_id, "part": measurement.part_number, "serial": measurement.serial}
    found = {"outcome": item.outcome, "from": item.verdict_before, "to": item.verdict_after, "error": item.error}
    return BatchMeasurement.model_validate(record | found)


def request_columns(request: BatchRequest, resources: Resources, zone: tzinfo | None) -> dict[str, Any]:
    since, until = in_utc(request.since, zone, field="since"), in_utc(request.until, zone, field="until")
    if since and until and until <= since:
        raise InputError("must be later than since", field="until")
    return {name: getattr(request, name) for name in _SAME_IN_BOTH} | {
        "since": since,
        "until": until,
        "class_asked": request.class_,
        "standard_asked": request.standard,
        "plant_tables_sha256": resources.plant_tables_sha256,
    }


def request_of(row: BatchRequestColumns, last_hours: float | None = None) -> BatchRequest:
    return BatchRequest.model_construct(
        **{name: getattr(row, name) for name in (*_SAME_IN_BOTH, "since", "until")},
        last_hours=last_hours,
        class_=row.class_asked,
        standard=row.standard_asked,
    )
