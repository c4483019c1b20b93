"""Between the documents of batches and schedules, and their rows."""

from collections import Counter
from datetime import timedelta, tzinfo
from typing import Any

from sqlalchemy.orm import Session

from flanklab import InputError
from flanklab.readers.validation import validated
from service.actions.batches.documents import Batch, BatchMeasurement, BatchRequest, Flip, Schedule, ScheduleRequest
from service.actions.resources import Resources
from service.actions.times import in_utc
from service.store.batches.runs import tallies_of
from service.store.batches.tables import BatchItemRow, BatchRow, Order, ScheduleRow
from service.store.columns import now
from service.store.measurements.tables import MeasurementRow

_SAME_IN_BOTH = ("part", "station", "stage", "serial", "verdict", "dry_run")


def batch_row(body: Any, resources: Resources, *, by: str | None) -> BatchRow:
    request = validated(BatchRequest, body)
    row = BatchRow(**_order(request, resources, resources.settings.time_zone), created_by=by)
    if request.last_hours is not None:
        row.since = now() - timedelta(hours=request.last_hours)
    return row


def schedule_request(body: Any) -> ScheduleRequest:
    if isinstance(body, dict):
        # So that an answer can be edited and sent back.
        answer_only = Schedule.model_fields.keys() - ScheduleRequest.model_fields.keys()
        body = {key: value for key, value in body.items() if key not in answer_only}
    return validated(ScheduleRequest, body)


def schedule_row(request: ScheduleRequest, resources: Resources, *, by: str | None) -> ScheduleRow:
    return ScheduleRow(
        **_order(request.batch, resources, request.time_zone),
        last_hours=request.batch.last_hours,
        name=request.name,
        cron=request.cron,
        time_zone=request.time_zone.key,
        revised_by=by,
    )


def batch_of(session: Session, row: BatchRow) -> Batch:
    counts: Counter[str] = Counter()
    flips = []
    for outcome, before, after, count in tallies_of(session, batch=row):
        counts[outcome] += count
        if outcome == "flipped":
            flips.append(Flip.model_validate({"from": before, "to": after, "count": count}))
    return Batch(
        id=row.id,
        status=row.status,
        request=_request_of(row),
        total=row.total,
        processed=counts.total(),
        unchanged=counts["unchanged"],
        flipped=counts["flipped"],
        failed=counts["failed"],
        superseded=counts["superseded"],
        flips=sorted(flips, key=lambda flip: (-flip.count, flip.from_ or "", flip.to)),
        schedule_id=row.schedule_id,
        created_by=row.created_by,
        created_at=row.created_at,
        finished_at=row.finished_at,
    )


def batch_measurement_of(item: BatchItemRow, measurement: MeasurementRow) -> BatchMeasurement:
    record = {"id": measurement.public_id, "part": measurement.part_number, "serial": measurement.serial}
    found = {"outcome": item.outcome, "from": item.verdict_before, "to": item.verdict_after, "error": item.error}
    return BatchMeasurement.model_validate(record | found)


def schedule_of(row: ScheduleRow) -> Schedule:
    columns = {name: getattr(row, name) for name in Schedule.model_fields.keys() - {"enabled", "batch"}}
    return Schedule(**columns, enabled=row.next_run_at is not None, batch=_request_of(row, row.last_hours))


def _order(request: BatchRequest, resources: Resources, zone: tzinfo | None) -> dict[str, Any]:
    since, until = in_utc(request.since, zone, field="since"), in_utc(request.until, zone, field="until")
    if since and until and until <= since:
        raise InputError("must be later than since", field="until")
    plant = resources.plant
    return {name: getattr(request, name) for name in _SAME_IN_BOTH} | {
        "since": since,
        "until": until,
        "class_asked": request.class_,
        "standard_asked": request.standard,
        "plant_tables_sha256": plant.sha256 if plant else None,
    }


def _request_of(row: Order, last_hours: float | None = None) -> BatchRequest:
    return BatchRequest.model_construct(
        **{name: getattr(row, name) for name in (*_SAME_IN_BOTH, "since", "until")},
        last_hours=last_hours,
        class_=row.class_asked,
        standard=row.standard_asked,
    )
