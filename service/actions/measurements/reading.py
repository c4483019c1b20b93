"""Stored rows as the API's documents."""

from sqlalchemy.orm import Session

from flanklab import InputError
from service.actions.measurements.documents import (
    MeasurementRecord,
    MeasurementSummary,
    Options,
    Receipt,
    RecordedEvaluation,
    Refusal,
    RegisteredPart,
    StoredFile,
)
from service.actions.measurements.intake import Accepted
from service.store.database import Database
from service.store.evaluations.results import PastEvaluation, outcome_of_job
from service.store.jobs.lifecycle import get_job
from service.store.measurements.tables import MeasurementRow, RefusalRow, RefusedFileRow, SourceFileRow
from service.store.measurements.uploads import describe_files
from service.store.parts.tables import PartRevisionRow


def receipt_of(database: Database, accepted: Accepted) -> Receipt:
    with database.looking_up() as session:
        status, error, evaluation = outcome_of_job(session, job_id=accepted.job_ids[0])
    return Receipt(
        id=accepted.ids[0],
        ids=accepted.ids,
        status=status,
        verdict=evaluation.verdict if evaluation else None,
        error=error,
        evaluation=evaluation,
    )


def summary_of(row: MeasurementRow) -> MeasurementSummary:
    return MeasurementSummary(
        id=row.public_id,
        status=row.status,
        verdict=row.verdict,
        class_achieved=row.class_achieved,
        part=row.part_number,
        serial=row.serial,
        station=row.station,
        stage=row.stage,
        measured_at=row.measured_at,
        received_at=row.received_at,
    )


def record_of(session: Session, row: MeasurementRow) -> MeasurementRecord:
    files = describe_files(session, upload_id=row.upload_id)
    return MeasurementRecord(
        **dict(summary_of(row)),
        error=failure_of(session, row),
        files=[_stored_file(file) for file in files],
    )


def failure_of(session: Session, row: MeasurementRow) -> str | None:
    return get_job(session, job_id=row.job_id).error if row.status == "failed" and row.job_id else None


def recorded_evaluation(past: PastEvaluation, measurement: MeasurementRow) -> RecordedEvaluation:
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


def registered_part(row: PartRevisionRow) -> RegisteredPart:
    revision = {"revision": row.revision, "revised_at": row.created_at, "revised_by": row.created_by}
    return RegisteredPart.model_validate(row.document | revision)


def refusal_of(row: RefusalRow, files: list[RefusedFileRow]) -> Refusal:
    columns = {name: getattr(row, name) for name in Refusal.model_fields.keys() - {"detail", "files"}}
    detail = str(InputError(row.cause, file=row.file, line=row.line, field=row.field))
    return Refusal(**columns, detail=detail, files=[_stored_file(file) for file in files])


def _stored_file(file: SourceFileRow | RefusedFileRow) -> StoredFile:
    return StoredFile(name=file.name, size_bytes=file.size_bytes, sha256=file.sha256)
