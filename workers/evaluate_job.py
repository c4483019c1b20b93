"""From a job's stored input to its result."""

from functools import lru_cache

from flanklab.evaluation import Analysis, analyse
from flanklab.grading.tables import read_tables
from flanklab.measurement import Measurement
from flanklab.readers import ReadContext, ReadingOptions, read_merged
from service.store.database import Database
from service.store.job_inputs import JobInput, load_job_input
from service.store.models import JobRow

_tables_in = lru_cache(maxsize=4)(read_tables)
# A file of many measurements has a job for each, and is read once for them all.
_last_file_of_many: list[tuple[object, list[Measurement]]] = []


def evaluate_job(database: Database, job: JobRow) -> Analysis:
    with database.reading() as session:
        given = load_job_input(session, job=job)
    return analyse(
        _measurements(given, job)[given.index_in_upload],
        class_required=job.class_asked,
        standard=job.standard_asked,
        tables=_tables_in(given.tables_file) if given.tables_file else None,
        uncertainty_um=job.uncertainty_um,
    )


def _measurements(given: JobInput, job: JobRow) -> list[Measurement]:
    parts, options = given.parts_by_number, ReadingOptions.model_validate(job.reading_options or {})
    key = ([file.content for file in given.files], parts, job.part_named, options)
    for earlier_key, measurements in _last_file_of_many:
        if earlier_key == key:
            return measurements
    named = next(iter(parts.values())) if job.part_named else None
    measurements = read_merged(given.files, ReadContext(named, parts.get, options))
    if len(measurements) > 1:
        _last_file_of_many[:] = [(key, measurements)]
    return measurements
