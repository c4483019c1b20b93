"""From a job's stored input to its result."""

from functools import lru_cache

from flanklab.evaluation import analyse
from flanklab.grading.tables import read_tables
from flanklab.readers import ReadContext, read_merged
from service.store.database import Database
from service.store.evaluations import PackedResult
from service.store.models import JobRow, MeasurementRow
from service.store.parts import part_of, revisions_by_id
from service.store.plant_tables import plant_tables_file
from service.store.uploads import load_files

_tables_in = lru_cache(maxsize=4)(read_tables)


def evaluate_job(database: Database, job: JobRow) -> PackedResult:
    with database.reading() as session:
        record = session.get_one(MeasurementRow, job.measurement_id)
        files = load_files(session, upload_id=record.upload_id)
        parts = {row.number: part_of(row) for row in revisions_by_id(session, ids=job.pinned_revision_ids)}
        tables_file = plant_tables_file(session, digest=job.plant_tables_sha256) if job.plant_tables_sha256 else None

    context = ReadContext(part=next(iter(parts.values()))) if job.part_named else ReadContext(find_part=parts.get)
    analysis = analyse(
        read_merged(files, context)[record.index_in_upload],
        class_required=job.class_asked,
        standard=job.standard_asked,
        tables=_tables_in(tables_file) if tables_file else None,
    )
    return PackedResult.of(analysis.evaluation, analysis.curves)
