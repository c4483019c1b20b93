"""The way in for every measurement: read, check, store, commit, announce."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from sqlalchemy.orm import Session

from flanklab.errors import naming_file
from flanklab.evaluation import check_requirement
from flanklab.model.measurement import Measurement
from flanklab.readers import SourceFile, gears_by_place, read_merged
from flanklab.readers.results.gear_keys import gear_keys
from service.actions.access import UPLOADERS, Caller
from service.actions.measurements.documents import Receipt
from service.actions.measurements.earlier_versions import key_earlier_versions
from service.actions.parameters import UploadQuery
from service.actions.parts.pinning import PinnedParts
from service.actions.times import in_utc
from service.store.columns import now, storable
from service.store.evaluations.results import outcome_of_job
from service.store.jobs.lifecycle import request_evaluation
from service.store.jobs.tables import JobRow
from service.store.measurements.known_gears import NO_KEY, lock_gears, take_turns
from service.store.measurements.records import add_measurement, lock_measurement, set_time
from service.store.measurements.tables import MeasurementRow
from service.store.measurements.uploads import PackedUpload, keep_upload, note_senders, senders_of

_BEYOND_TIME_ZONES = timedelta(days=2)


@dataclass(frozen=True)
class Accepted:
    """An upload gives these measurements, and for each the job that answers this call."""

    ids: list[str]
    job_ids: list[int]
    open_job_ids: list[int]
    # Those that came with another version of the files.
    earlier_ids: list[str]
    is_repeat: bool


def take_upload(caller: Caller, files: Sequence[SourceFile], query: UploadQuery) -> Accepted:
    """Store all of the upload and queue its jobs, or raise `InputError` and store none of it."""
    resources = caller.require(UPLOADERS)
    parts, options = PinnedParts(resources.database, named=query.part), query.reading_options()
    with_fillers = read_merged(files, replace(parts.context(options), keeps_fillers=True))
    with naming_file(files[0].name):
        measurements = gears_by_place(with_fillers)
    tables = resources.plant.tables if resources.plant else None
    for measurement in measurements.values():
        check_requirement(measurement, class_required=query.class_, standard=query.standard, tables=tables)
    upload, zone = PackedUpload.of(files), query.time_zone or caller.time_zone
    # A serial in the call says which gear this is, whatever others have the same values.
    found = {} if query.serial else dict(enumerate(gear_keys(with_fillers)))
    keys = {index: key for index in measurements if (key := found.get(index))}
    if keys:
        key_earlier_versions(resources.database, files, keys.values())

    with resources.database.writing() as session:
        upload_id, is_new = keep_upload(session, upload=upload)
        take_turns(session, part_numbers=(measurements[index].stated_part_number for index in keys))
        stored = lock_gears(session, keys=keys.values()) if keys else {}
        rows, jobs, is_repeat = [], [], True
        for index, measurement in measurements.items():
            public_id, key = upload.measurement_id(index), keys.get(index, NO_KEY)
            time = in_utc(measurement.measured_at, zone, field="measured_at")
            known = (None if is_new else lock_measurement(session, public_id=public_id)) or stored.get(key)
            row = known or MeasurementRow(public_id=public_id, measured_at=time, received_at=now())
            is_completed = bool(known and known.ending_key == "" and known.results_key == key.results and key.ending)
            if is_completed:
                _start_anew(session, row, measurement, upload_id)
            if is_completed or not known:
                row.upload_id, row.index_in_upload = upload_id, index
                row.results_key, row.ending_key = key
                is_repeat = False
            _relabel(row, measurement, query, caller)
            if not known:
                add_measurement(session, row=row)
            elif is_new and _is_better_time(row, time, measurement):
                set_time(row, time)
            rows.append(row)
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
        if caller.name:
            note_senders(session, upload_ids={upload_id, *(row.upload_id for row in rows)}, key_names=[caller.name])

    for job in jobs:
        if job.status == "queued":
            resources.announce(job.id, job.queue)
    open_job_ids = [job.id for job in jobs if job.due_at is not None]
    earlier_ids = [row.public_id for row in rows if row.upload_id != upload_id]
    return Accepted([row.public_id for row in rows], [job.id for job in jobs], open_job_ids, earlier_ids, is_repeat)


def receipt_of(caller: Caller, accepted: Accepted) -> Receipt:
    with caller.require(UPLOADERS).database.looking_up() as session:
        status, error, evaluation = outcome_of_job(session, job_id=accepted.job_ids[0])
    verdict, ids = evaluation.verdict if evaluation else None, accepted.ids
    return Receipt(
        id=ids[0],
        ids=ids,
        earlier_ids=accepted.earlier_ids,
        status=status,
        verdict=verdict,
        error=error,
        evaluation=evaluation,
    )


def _start_anew(session: Session, row: MeasurementRow, measurement: Measurement, upload_id: int) -> None:
    """Make way for an upload that has the gear's header or last line too. The gear keeps its id and its senders."""
    note_senders(session, upload_ids=[upload_id], key_names=senders_of(session, upload_id=row.upload_id))
    row.serial, row.station = _label(measurement.serial) or row.serial, _label(measurement.station) or row.station
    row.job_id = None


def _is_better_time(row: MeasurementRow, time: datetime | None, measurement: Measurement) -> bool:
    """Tell whether a later version of the file gives the time that was missing, or settles which number is the day."""
    if time is None or row.measured_at is None:
        return time is not None
    is_sure = all(notice.code != "date_ambiguous" for notice in measurement.notices)
    return is_sure and abs(time - row.measured_at) > _BEYOND_TIME_ZONES


def _relabel(row: MeasurementRow, measurement: Measurement, query: UploadQuery, caller: Caller) -> None:
    """Label the row. This call's labels go before those of an earlier call, and those before the file's."""
    row.part_number = _label(measurement.part_number)
    row.station = query.station or row.station or _label(measurement.station) or caller.only_sent_by
    row.stage = query.stage or row.stage or _label(measurement.stage)
    row.serial = query.serial or row.serial or _label(measurement.serial)


def _label(text: str | None) -> str | None:
    return storable(text) if text else None
