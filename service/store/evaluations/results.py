"""Results: the whole document, its curves, and its figures as rows that SQL can aggregate."""

import zlib
from dataclasses import dataclass
from typing import Any, Self

from pydantic_core import to_json
from sqlalchemy import Connection, bindparam, insert, select, text
from sqlalchemy.orm import Session

from flanklab.model.curves import Curves
from flanklab.model.results import Characteristic, Evaluation, OtherResult
from service.store.columns import compressed, now
from service.store.evaluations.curve_packing import pack_curves, unpack_curves
from service.store.evaluations.tables import CharacteristicRow, EvaluationBodyRow, EvaluationRow, FlankRollRow
from service.store.jobs.tables import JobRow, Status
from service.store.parts.tables import PartRevisionRow

_ROLL_FIGURES = set(FlankRollRow.__table__.columns.keys())
# Built once, and run past the ORM: both cost more than the statements themselves.
_INSERT_EVALUATION = insert(EvaluationRow).returning(EvaluationRow.id)
_INSERT_BODY = insert(EvaluationBodyRow)
_INSERT_ROLLS = insert(FlankRollRow)
_INSERT_CHARACTERISTICS = insert(CharacteristicRow)
_INSERT_CHARACTERISTICS_FROM_JSON = text(
    "INSERT INTO characteristics SELECT * FROM json_populate_recordset(NULL::characteristics, CAST(:rows AS json))"
)
_OUTCOME = (
    select(JobRow.status, JobRow.error, EvaluationBodyRow.document_zlib)
    .outerjoin(EvaluationRow, EvaluationRow.job_id == JobRow.id)
    .outerjoin(EvaluationBodyRow)
    .where(JobRow.id == bindparam("job"))
)


@dataclass(frozen=True)
class PackedResult:
    """A result is packed ahead of the transaction, which keeps that short."""

    evaluation: Evaluation
    document_zlib: bytes
    packed_curves: bytes

    @classmethod
    def of(cls, evaluation: Evaluation, curves: Curves) -> Self:
        return cls(evaluation, compressed(evaluation.model_dump_json().encode()), pack_curves(curves))


@dataclass(frozen=True)
class PastEvaluation:
    row: EvaluationRow
    part_revision: int | None
    evaluation: Evaluation


def add_evaluation(session: Session, *, job: JobRow, result: PackedResult) -> EvaluationRow:
    evaluation = result.evaluation
    connection = session.connection()
    columns = dict(
        measurement_id=job.measurement_id,
        job_id=job.id,
        created_at=now(),
        software_version=evaluation.software_version,
        verdict=evaluation.verdict,
        standard=evaluation.standard,
        class_required=evaluation.class_required,
        class_achieved=evaluation.class_achieved,
        **job.requirement(),
    )
    row = EvaluationRow(id=connection.scalar(_INSERT_EVALUATION, columns), **columns)
    body = {"evaluation_id": row.id, "document_zlib": result.document_zlib, "packed_curves": result.packed_curves}
    characteristics = [
        _characteristic_row(row.id, position, each, each.value_um, each.upper_um)
        | {"tooth": each.tooth, "lower_um": each.lower_um, "class_achieved": each.class_}
        for position, each in enumerate(evaluation.characteristics)
    ]
    # A broken limit on noise or on a bevel flank is a cause for the Pareto. Its value, in whichever unit, is not read
    # from here. Kept limits are there too, so that a later pass can clear an earlier failure.
    characteristics += [
        _characteristic_row(row.id, position, each, each.value, each.upper)
        for position, each in enumerate(evaluation.other_results)
        if each.name and each.ok is not None
    ]
    rolls = [
        roll.model_dump(include=_ROLL_FIGURES) | {"evaluation_id": row.id, "flank": flank}
        for flank, roll in (evaluation.single_flank or {}).items()
    ]
    connection.execute(_INSERT_BODY, body)
    if characteristics:
        _insert_characteristics(connection, characteristics)
    if rolls:
        connection.execute(_INSERT_ROLLS, rolls)
    return row


def _characteristic_row(
    evaluation_id: int, position: int, result: Characteristic | OtherResult, value: float, upper: float | None
) -> dict[str, Any]:
    place = {"evaluation_id": evaluation_id, "name": result.name, "position": position, "flank": result.flank}
    judged = {"value_um": value, "upper_um": upper, "ok": result.ok}
    return place | judged | dict.fromkeys(("tooth", "lower_um", "class_achieved"))


def _insert_characteristics(connection: Connection, rows: list[dict[str, Any]]) -> None:
    if connection.dialect.name == "postgresql":
        # One statement with one parameter, in place of a statement for each row. Floats pass through JSON exactly.
        connection.execute(_INSERT_CHARACTERISTICS_FROM_JSON, {"rows": to_json(rows).decode()})
    else:
        connection.execute(_INSERT_CHARACTERISTICS, rows)


def evaluation_of_job(session: Session, *, job_id: int) -> Evaluation:
    query = select(EvaluationBodyRow.document_zlib).join(EvaluationRow).where(EvaluationRow.job_id == job_id)
    return unpacked_evaluation(session.scalars(query).one())


def outcome_of_job(session: Session, *, job_id: int) -> tuple[Status, str | None, Evaluation | None]:
    """Read a job's status, its error and its evaluation, as of one moment."""
    status, error, document_zlib = session.connection().execute(_OUTCOME, {"job": job_id}).one()
    return status, error, unpacked_evaluation(document_zlib) if document_zlib else None


def curves_of_job(session: Session, *, job_id: int) -> Curves:
    query = select(EvaluationBodyRow.packed_curves).join(EvaluationRow).where(EvaluationRow.job_id == job_id)
    return unpack_curves(session.scalars(query).one())


def standards_of(session: Session, *, evaluation_ids: list[int]) -> dict[int | None, str | None]:
    query = select(EvaluationRow.id, EvaluationRow.standard).where(EvaluationRow.id.in_(evaluation_ids))
    return {row.id: row.standard for row in session.execute(query)}


def list_evaluations(
    session: Session, *, measurement_id: int, before_job_id: int | None, limit: int
) -> list[PastEvaluation]:
    """List a measurement's evaluations, the latest request first, in whichever order the jobs finished."""
    query = (
        select(EvaluationRow, PartRevisionRow.revision, EvaluationBodyRow.document_zlib)
        .select_from(EvaluationRow)
        .join(EvaluationBodyRow)
        .outerjoin(PartRevisionRow)
        .where(EvaluationRow.measurement_id == measurement_id)
    )
    if before_job_id is not None:
        query = query.where(EvaluationRow.job_id < before_job_id)
    found = session.execute(query.order_by(EvaluationRow.job_id.desc()).limit(limit))
    return [PastEvaluation(row, revision, unpacked_evaluation(document)) for row, revision, document in found]


def unpacked_evaluation(document_zlib: bytes) -> Evaluation:
    return Evaluation.model_validate_json(zlib.decompress(document_zlib))
