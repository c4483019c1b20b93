"""Everything that a job reads, in few round trips."""

import zlib
from dataclasses import dataclass
from functools import lru_cache

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from flanklab.model.measurement import Measurement
from flanklab.model.part import Part
from flanklab.readers import ReadContext, ReadingOptions, SourceFile, read_merged
from flanklab.readers.tolerance_tables import read_tables
from service.store.database import Database
from service.store.jobs.lifecycle import get_job
from service.store.jobs.tables import JobRow
from service.store.measurements.tables import MeasurementRow, SourceFileRow
from service.store.parts.plant_tables import plant_tables_file
from service.store.parts.revisions import part_of, revisions_by_id

_FILES = (
    select(MeasurementRow.index_in_upload, SourceFileRow.name, SourceFileRow.content_zlib)
    .join(SourceFileRow, SourceFileRow.upload_id == MeasurementRow.upload_id)
    .where(MeasurementRow.id == bindparam("measurement"))
    .order_by(SourceFileRow.position)
)

tables_in = lru_cache(maxsize=4)(read_tables)
# A file of many measurements has a job for each, and is read once for them all.
_last_file_of_many: list[tuple[object, list[Measurement]]] = []


@dataclass(frozen=True)
class JobInput:
    files: list[SourceFile]
    index_in_upload: int
    parts_by_number: dict[str, Part]
    tables_file: SourceFile | None


def load_job_input(session: Session, *, job: JobRow) -> JobInput:
    rows = session.connection().execute(_FILES, {"measurement": job.measurement_id}).all()
    return JobInput(
        [SourceFile(row.name, zlib.decompress(row.content_zlib)) for row in rows],
        rows[0].index_in_upload,
        {row.number: part_of(row) for row in revisions_by_id(session, ids=job.pinned_revision_ids)},
        plant_tables_file(session, digest=job.plant_tables_sha256) if job.plant_tables_sha256 else None,
    )


def stored_measurement(database: Database, job_id: int, part: Part | None = None) -> Measurement:
    """Read a job's measurement from its files as that job did, or else with `part`."""
    with database.reading() as session:
        job = get_job(session, job_id=job_id)
        given = load_job_input(session, job=job)
    return measurement_in(given, job, part)


def measurement_in(given: JobInput, job: JobRow, part: Part | None = None) -> Measurement:
    parts, options = given.parts_by_number, ReadingOptions.model_validate(job.reading_options or {})
    named = part or (next(iter(parts.values())) if job.part_named else None)
    key = ([file.content for file in given.files], parts, named, options)
    for earlier_key, measurements in _last_file_of_many:
        if earlier_key == key:
            return measurements[given.index_in_upload]
    measurements = read_merged(given.files, ReadContext(named, parts.get, options, keeps_fillers=True))
    if len(measurements) > 1:
        _last_file_of_many[:] = [(key, measurements)]
    return measurements[given.index_in_upload]
