"""The way in for every measurement: read, check, store, commit, announce."""

from collections.abc import Sequence
from dataclasses import dataclass

from flanklab.evaluation import check_requirement
from flanklab.model.measurement import Measurement
from flanklab.readers import SourceFile, read_merged
from service.actions.access import UPLOADERS, Caller
from service.actions.measurements.documents import Receipt
from service.actions.parameters import UploadQuery
from service.actions.parts.pinning import PinnedParts
from service.actions.times import in_utc
from service.store.columns import now, storable
from service.store.evaluations.results import outcome_of_job
from service.store.jobs.lifecycle import request_evaluation
from service.store.jobs.tables import JobRow
from service.store.measurements.records import add_measurement, lock_measurement
from service.store.measurements.tables import MeasurementRow
from service.store.measurements.uploads import PackedUpload, keep_upload, note_sender


@dataclass(frozen=True)
class Accepted:
    """An upload gives these measurements, and for each the job that answers this call."""

    ids: list[str]
    job_ids: list[int]
    open_job_ids: list[int]
    is_repeat: bool


def take_upload(caller: Caller, files: Sequence[SourceFile], query: UploadQuery) -> Accepted:
    """Store all of the upload and queue its jobs, or raise `InputError` and store none of it."""
    resources = caller.require(UPLOADERS)
    parts, options = PinnedParts(resources.database, named=query.part), query.reading_options()
    measurements = read_merged(files, parts.context(options))
    tables = resources.plant.tables if resources.plant else None
    for measurement in measurements:
        check_requirement(measurement, class_required=query.class_, standard=query.standard, tables=tables)
    upload, zone = PackedUpload.of(files), query.time_zone or caller.time_zone

    with resources.database.writing() as session:
        upload_id, is_new = keep_upload(session, upload=upload)
        if caller.name:
            note_sender(session, upload_id=upload_id, key_name=caller.name)
        ids, jobs = [upload.measurement_id(index) for index in range(len(measurements))], []
        for index, measurement in enumerate(measurements):
            known = None if is_new else lock_measurement(session, public_id=ids[index])
            row = known or MeasurementRow(public_id=ids[index], upload_id=upload_id, index_in_upload=index)
            _relabel(row, measurement, query, caller)
            if not known:
                row.measured_at, row.received_at = in_utc(measurement.measured_at, zone, field="measured_at"), now()
                add_measurement(session, row=row)
            job = JobRow(
                queue="uploads",
                class_asked=query.class_,
                standard_asked=query.standard,
                uncertainty_um=query.uncertainty_um,
                reading_options=options.model_dump(exclude_defaults=True) or None,
                plant_tables_sha256=resources.plant_tables_sha256,
                part_revision_id=parts.revision_ids.get(measurement.part_number or ""),
                part_named=query.part is not None,
                pinned_revision_ids=list(parts.revision_ids.values()),
            )
            jobs.append(request_evaluation(session, measurement=row, job=job))

    for job in jobs:
        if job.status == "queued":
            resources.announce(job.id, job.queue)
    open_job_ids = [job.id for job in jobs if job.due_at is not None]
    return Accepted(ids, [job.id for job in jobs], open_job_ids, is_repeat=not is_new)


def receipt_of(caller: Caller, accepted: Accepted) -> Receipt:
    with caller.require(UPLOADERS).database.looking_up() as session:
        status, error, evaluation = outcome_of_job(session, job_id=accepted.job_ids[0])
    verdict, ids = evaluation.verdict if evaluation else None, accepted.ids
    return Receipt(id=ids[0], ids=ids, status=status, verdict=verdict, error=error, evaluation=evaluation)


def _relabel(row: MeasurementRow, measurement: Measurement, query: UploadQuery, caller: Caller) -> None:
    """Label the row. This call's labels go before those of an earlier call, and those before the file's."""
    row.part_number = _label(measurement.part_number)
    row.station = query.station or row.station or _label(measurement.station) or caller.only_sent_by
    row.stage = query.stage or row.stage or _label(measurement.stage)
    row.serial = query.serial or row.serial or _label(measurement.serial)


def _label(text: str | None) -> str | None:
    return storable(text) if text else None
