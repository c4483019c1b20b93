"""What the registry has to say against a stored verdict, which the evaluation itself could not know."""

from sqlalchemy.orm import Session

from service.store.jobs import lifecycle
from service.store.measurements.tables import MeasurementRow
from service.store.parts import revisions


def registry_caveats(session: Session, row: MeasurementRow, job_id: int) -> tuple[str, ...]:
    newest = revisions.find_revision(session, number=row.part_number) if row.part_number else None
    if newest is None:
        return ()
    job, tolerance, caveats = lifecycle.get_job(session, job_id=job_id), revisions.part_of(newest).tolerance, []
    if job.part_revision_id != newest.id:
        caveats.append(f"Not judged by the part as it is registered now (revision {newest.revision}).")
    if tolerance.class_ is not None and job.class_asked not in (None, tolerance.class_):
        caveats.append(f"Judged by class {job.class_asked}, as was asked; the part has class {tolerance.class_}.")
    if job.standard_asked not in (None, tolerance.standard):
        caveats.append(f"Judged by {job.standard_asked}, as was asked; the part has {tolerance.standard}.")
    return tuple(caveats)
