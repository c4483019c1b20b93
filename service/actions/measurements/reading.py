"""Reading one measurement: its record, its files and its results."""

from functools import partial

from sqlalchemy.orm import Session

from flanklab.model.curves import Curves
from flanklab.model.results import Evaluation
from flanklab.readers import SourceFile
from flanklab.studies.diagnosis import Diagnosis, DiagnosisOptions, diagnose
from service.actions.access import EVERYONE, Caller
from service.actions.measurements.documents import MeasurementRecord, Options, RecordedEvaluation, StoredFile
from service.actions.paging import BY_ID, Page
from service.actions.parameters import EvaluationsQuery
from service.errors import ConflictError, NotFoundError, PendingError
from service.store.evaluations import results
from service.store.jobs.inputs import stored_measurement
from service.store.jobs.lifecycle import get_job
from service.store.measurements.records import find_measurement
from service.store.measurements.tables import MeasurementRow
from service.store.measurements.uploads import describe_files, load_files


def get_measurement(caller: Caller, public_id: str) -> MeasurementRecord:
    with caller.reading(EVERYONE) as session:
        return record_of(session, find_visible(session, caller, public_id))


def get_source(caller: Caller, public_id: str, index: int) -> SourceFile:
    with caller.reading(EVERYONE) as session:
        files = load_files(session, upload_id=find_visible(session, caller, public_id).upload_id)
    if index >= len(files):
        raise NotFoundError(f"the measurement's last file has the index {len(files) - 1}")
    return files[index]


def get_evaluation(caller: Caller, public_id: str) -> Evaluation:
    with caller.reading(EVERYONE) as session:
        _, job_id = find_evaluated(session, caller, public_id)
        return results.evaluation_of_job(session, job_id=job_id)


def list_evaluations(caller: Caller, public_id: str, query: EvaluationsQuery) -> Page[RecordedEvaluation]:
    with caller.reading(EVERYONE) as session:
        return history_of(session, find_visible(session, caller, public_id), query)


def get_curves(caller: Caller, public_id: str) -> Curves:
    with caller.reading(EVERYONE) as session:
        _, job_id = find_evaluated(session, caller, public_id)
        return results.curves_of_job(session, job_id=job_id)


def get_diagnosis(caller: Caller, public_id: str, options: DiagnosisOptions) -> Diagnosis:
    with caller.reading(EVERYONE) as session:
        _, job_id = find_evaluated(session, caller, public_id)
    return diagnose(stored_measurement(caller.resources.database, job_id), options)


def find_visible(session: Session, caller: Caller, public_id: str) -> MeasurementRow:
    """Find a measurement. To a station, another sender's does not exist."""
    row = find_measurement(session, public_id=public_id, sent_by=caller.only_sent_by)
    if row is None:
        raise NotFoundError(f"there is no measurement {public_id[:60]!r}")
    return row


def find_evaluated(session: Session, caller: Caller, public_id: str) -> tuple[MeasurementRow, int]:
    """Find a measurement whose latest request has a result, and give it with the id of that request's job."""
    row = find_visible(session, caller, public_id)
    if row.status == "failed":
        raise ConflictError(f"the evaluation failed: {_failure_of(session, row)}")
    if row.status != "done" or row.job_id is None:
        raise PendingError(f"the evaluation is still {row.status}")
    return row, row.job_id


def record_of(session: Session, row: MeasurementRow) -> MeasurementRecord:
    files = [StoredFile.of(file) for file in describe_files(session, upload_id=row.upload_id)]
    return MeasurementRecord.of(row, error=_failure_of(session, row), files=files)


def history_of(session: Session, row: MeasurementRow, query: EvaluationsQuery) -> Page[RecordedEvaluation]:
    before = BY_ID.read(query.cursor)
    found = results.list_evaluations(session, measurement_id=row.id, before_job_id=before, limit=query.limit + 1)
    return BY_ID.page(found, query.limit, lambda past: past.row.job_id, partial(_recorded_evaluation, measurement=row))


def _failure_of(session: Session, row: MeasurementRow) -> str | None:
    return get_job(session, job_id=row.job_id).error if row.status == "failed" and row.job_id else None


def _recorded_evaluation(past: results.PastEvaluation, measurement: MeasurementRow) -> RecordedEvaluation:
    row = past.row
    return RecordedEvaluation(
        **dict(past.evaluation),
        current=row.job_id == measurement.job_id,
        evaluated_at=row.created_at,
        part_revision=past.part_revision,
        options=Options(
            class_=row.class_asked,
            standard=row.standard_asked,
            uncertainty_um=row.uncertainty_um,
            tolerance_tables_sha256=row.plant_tables_sha256,
            **(row.reading_options or {}),
        ),
    )
