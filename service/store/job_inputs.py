"""Everything that a job reads, in few round trips."""

import zlib
from dataclasses import dataclass

from sqlalchemy import bindparam, select
from sqlalchemy.orm import Session

from flanklab.model.part import Part
from flanklab.readers import SourceFile
from service.store.models import JobRow, MeasurementRow, SourceFileRow
from service.store.parts import part_of, revisions_by_id
from service.store.plant_tables import plant_tables_file

_FILES = (
    select(MeasurementRow.index_in_upload, SourceFileRow.name, SourceFileRow.content_zlib)
    .join(SourceFileRow, SourceFileRow.upload_id == MeasurementRow.upload_id)
    .where(MeasurementRow.id == bindparam("measurement"))
    .order_by(SourceFileRow.position)
)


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
