"""The way in for every measurement: read, check, store, commit, announce."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import tzinfo
from pathlib import Path

from sqlalchemy.orm import Session

from flanklab.evaluation import check_requirement
from flanklab.grading.tables import ToleranceTable, read_tables
from flanklab.measurement import Measurement
from flanklab.readers import SourceFile, read_merged
from service.api.gate import Caller
from service.api.pinned_parts import PinnedParts
from service.api.queries import UploadQuery
from service.api.times import in_utc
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
    is_repeat: bool


@dataclass(frozen=True)
class Intake:
    database: Database
    announce: Announce
    time_zone: tzinfo | None = None
    plant: PlantTables | None = None

    def take(self, files: Sequence[SourceFile], query: UploadQuery, caller: Caller | None = None) -> Accepted:
        """Store all of it or, raising `InputError`, none."""
        parts = PinnedParts(self.database, named=query.part)
        measurements = read_merged(files, replace(parts.context(), options=query.reading_options()))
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
                place = MeasurementRow(
                    public_id=upload.measurement_id(index), upload_id=upload_id, index_in_upload=index
                )
                row = self._record(session, place, measurement, query)
                row.station = row.station or (caller.only_sent_by if caller else None)
                jobs.append(request_evaluation(session, measurement=row, job=self._job(measurement, query, parts)))
                ids.append(row.public_id)

        for job in jobs:
            if job.status == "queued":
                self.announce(job.id, job.queue)
        return Accepted(ids, [job.id for job in jobs], is_repeat=not is_new)

    def _record(
        self, session: Session, new: MeasurementRow, measurement: Measurement, query: UploadQuery
    ) -> MeasurementRow:
        """The stored record with `new`'s id, or else `new` filled in, with this call's labels."""
        known = lock_measurement(session, public_id=new.public_id)
        row = known or new
        row.part_number = _label(measurement.part_number)
        row.station = query.station or row.station or _label(measurement.station)
        row.stage = query.stage or row.stage or _label(measurement.stage)
        row.serial = query.serial or row.serial or _label(measurement.serial)
        if known:
            return known
        new.measured_at = in_utc(measurement.measured_at, query.time_zone or self.time_zone, field="measured_at")
        new.received_at = now()
        return add_measurement(session, row=new)

    def _job(self, measurement: Measurement, query: UploadQuery, parts: PinnedParts) -> JobRow:
        return JobRow(
            queue="uploads",
            class_asked=query.class_,
            standard_asked=query.standard,
            uncertainty_um=query.uncertainty_um,
            reading_options=query.reading_options().model_dump(exclude_defaults=True) or None,
            plant_tables_sha256=self.plant.sha256 if self.plant else None,
            part_revision_id=parts.revision_ids.get(measurement.part_number or ""),
            part_named=query.part is not None,
            pinned_revision_ids=list(parts.revision_ids.values()),
        )


def _label(text: str | None) -> str | None:
    return storable(text) if text else None
