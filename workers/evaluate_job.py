"""From a job's stored input to its result."""

from flanklab.evaluation import Analysis, analyse
from service.store.database import Database
from service.store.jobs.inputs import (
    _measurements,
    load_job_input,
    tables_in,
)
from service.store.jobs.tables import JobRow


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
