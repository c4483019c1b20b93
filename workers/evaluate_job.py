"""From a job's stored input to its result."""

from functools import lru_cache

from flanklab.evaluation import Analysis, analyse
from flanklab.model.measurement import Measurement
from flanklab.model.part import Part
from flanklab.readers import ReadContext, ReadingOptions, read_merged
from flanklab.readers.tolerance_tables import read_tables
from service.store.database import Database
from service.store.job_inputs import JobInput, load_job_input
from service.store.jobs import get_job
from service.store.models import JobRow

tables_in = lru_cache(maxsize=4)(read_tables)
# A file of many measurements has a job for each, and is read once for them all.
_last_file_of_many: list[tuple[object, list[Measurement]]] = []


def evaluate_job(database: Database, job: JobRow) -> Analysis:
    with database.looking_up() as session:
        given = load_job_input(session, job=job)
    return analyse(
        _measurements(given, job)[given.index_in_upload],
        class_required=job.class_asked,
        standard=job.standard_asked,
        tables=tables_in(given.tables_file) if given.tables_file else None,
        uncertainty_um=job.uncertainty_um,
    )


def stored_measurement(database: Database, job_id: int, part: Part | None = None) -> Measurement:
    """Read as that job read it, or else with `part`."""
    with database.reading() as session:
        job = get_job(session, job_id=job_id)
        given = load_job_input(session, job=job)
    return _measurements(given, job, part)[given.index_in_upload]


def _measurements(given: JobInput, job: JobRow, part: Part | None = None) -> list[Measurement]:
    parts, options = given.parts_by_number, ReadingOptions.model_validate(job.reading_options or {})
    named = part or (next(iter(parts.values())) if job.part_named else None)
    key = ([file.content for file in given.files], parts, named, options)
    for earlier_key, measurements in _last_file_of_many:
        if earlier_key == key:
            return measurements
    measurements = read_merged(given.files, ReadContext(named, parts.get, options))
    if len(measurements) > 1:
        _last_file_of_many[:] = [(key, measurements)]
    return measurements
