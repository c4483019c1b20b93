"""From a job's stored input to its result."""

from flanklab.evaluation import Analysis, analyse
from service.store.database import Database
from service.store.jobs.inputs import load_job_input, measurement_in, tables_in
from service.store.jobs.tables import JobRow


def evaluate_job(database: Database, job: JobRow) -> Analysis:
    with database.looking_up() as session:
        given = load_job_input(session, job=job)
    return analyse(
        measurement_in(given, job),
        class_required=job.class_asked,
        standard=job.standard_asked,
        tables=tables_in(given.tables_file) if given.tables_file else None,
        uncertainty_um=job.uncertainty_um,
    )
