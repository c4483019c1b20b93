"""The way in for every measurement: read, check, store, commit, announce."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from functools import cached_property
from pathlib import Path

from anyio import CapacityLimiter

from flanklab.evaluation import check_requirement
from flanklab.model.measurement import Measurement
from flanklab.readers import ReadingOptions, SourceFile, read_merged
from flanklab.readers.tolerance_tables import read_tables
from flanklab.standards.tables import ToleranceTable
from service.api.gate import Caller
from service.api.pinned_parts import PinnedParts
from service.api.queries import UploadQuery
from service.api.times import in_utc
from service.api.waiting import JobWatch
from service.store.columns import now, storable
from service.store.database import Database
from service.store.jobs import request_evaluation
from service.store.measurements import add_measurement, lock_measurement
from service.store.models import JobRow, MeasurementRow
from service.store.plant_tables import keep_plant_tables
from service.store.uploads import PackedUpload, keep_upload, note_sender
from workers.dispatch import Announce


@dataclass(frozen=True)
class PlantTables:
    tables: ToleranceTable
    sha256: str


def adopt_plant_tables(database: Database, path: Path) -> PlantTables:
    file = SourceFile.at(path)
    tables = read_tables(file)
    with database.writing() as session:
        return PlantTables(tables, keep_plant_tables(session, file=SourceFile(path.name, file.content)))


@dataclass(frozen=True)
class Accepted:
    """The measurements in an upload, and for each the job that answers this call."""

    ids: list[str]
    job_ids: list[int]
    open_job_ids: list[int]
    is_repeat: bool


@dataclass(frozen=True)
class Intake:
    database: Database
    announce: Announce
    time_zone: tzinfo | None = None
    plant: PlantTables | None = None
    # Reading takes many times a file's size in memory, and gains nothing from threads.
    large_upload_turns: CapacityLimiter = field(default_factory=lambda: CapacityLimiter(1))

    @cached_property
    def job_watch(self) -> JobWatch:
        return JobWatch(self.database)

    def take(self, files: Sequence[SourceFile], query: UploadQuery, caller: Caller | None = None) -> Accepted:
        """Store all of it or, raising `InputError`, none."""
        parts, options = PinnedParts(self.database, named=query.part), query.reading_options()
        measurements = read_merged(files, parts.context(options))
        tables = self.plant.tables if self.plant else None
        for measurement in measurements:
            check_requirement(measurement, class_required=query.class_, standard=query.standard, tables=tables)
        upload = PackedUpload.of(files)

        with self.database.writing() as session:
            upload_id, is_new = keep_upload(session, upload=upload)
            if caller and caller.name:
                note_sender(session, upload_id=upload_id, key_name=caller.name)
            ids, jobs = [], []
            for index, measurement in enumerate(measurements):
                public_id = upload.measurement_id(index)
                known = None if is_new else lock_measurement(session, public_id=public_id)
                row = known or self._new_record(measurement, query, public_id, upload_id, index)
                _relabel(row, measurement, query, caller)
                if not known:
                    add_measurement(session, row=row)
                job = self._job(measurement, query, options, parts)
                jobs.append(request_evaluation(session, measurement=row, job=job))
                ids.append(row.public_id)

        for job in jobs:
            if job.status == "queued":
                self.announce(job.id, job.queue)
        open_job_ids = [job.id for job in jobs if job.due_at is not None]
        return Accepted(ids, [job.id for job in jobs], open_job_ids, is_repeat=not is_new)

    def _new_record(
        self, measurement: Measurement, query: UploadQuery, public_id: str, upload_id: int, index_in_upload: int
    ) -> MeasurementRow:
        return MeasurementRow(
            public_id=public_id,
            upload_id=upload_id,
            index_in_upload=index_in_upload,
            measured_at=in_utc(measurement.measured_at, query.time_zone or self.time_zone, field="measured_at"),
            received_at=now(),
        )

    def _job(self, measurement: Measurement, query: UploadQuery, options: ReadingOptions, parts: PinnedParts) -> JobRow:
        return JobRow(
            queue="uploads",
            class_asked=query.class_,
            standard_asked=query.standard,
            uncertainty_um=query.uncertainty_um,
            reading_options=options.model_dump(exclude_defaults=True) or None,
            plant_tables_sha256=self.plant.sha256 if self.plant else None,
            part_revision_id=parts.revision_ids.get(measurement.part_number or ""),
            part_named=query.part is not None,
            pinned_revision_ids=list(parts.revision_ids.values()),
        )


def _relabel(row: MeasurementRow, measurement: Measurement, query: UploadQuery, caller: Caller | None) -> None:
    """This call's labels go before those of an earlier call, and those before the file's."""
    row.part_number = _label(measurement.part_number)
    key_name = caller.only_sent_by if caller else None
    row.station = query.station or row.station or _label(measurement.station) or key_name
    row.stage = query.stage or row.stage or _label(measurement.stage)
    row.serial = query.serial or row.serial or _label(measurement.serial)


def _label(text: str | None) -> str | None:
    return storable(text) if text else None
