"""From a job's stored input to its result."""

from functools import lru_cache

from flanklab.evaluation import Analysis, analyse
from flanklab.grading.tables import read_tables
from flanklab.readers import ReadContext, read_merged
from service.store.database import Database
from service.store.job_inputs import load_job_input
from service.store.models import JobRow

_tables_in = lru_cache(maxsize=4)(read_tables)


def evaluate_job(database: Database, job: JobRow) -> Analysis:
    with database.reading() as session:
        given = load_job_input(session, job=job)

    parts = given.parts_by_number
    context = ReadContext(part=next(iter(parts.values()))) if job.part_named else ReadContext(find_part=parts.get)
    return analyse(
        read_merged(given.files, context)[given.index_in_upload],
        class_required=job.class_asked,
        standard=job.standard_asked,
        tables=_tables_in(given.tables_file) if given.tables_file else None,
        uncertainty_um=job.uncertainty_um,
    )
