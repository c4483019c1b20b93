"""What the API answers with, besides the library's own `Evaluation` and `Curves`."""

from typing import Any, Self

from pydantic import BaseModel, Field

from flanklab.model.curves import AlignedCurves
from flanklab.model.results import Evaluation
from flanklab.model.tolerance import StandardName
from flanklab.schema import OutputDocument
from flanklab.vocabulary import Verdict
from service.actions import examples
from service.actions.times import AnswerTime
from service.store.jobs.tables import Status
from service.store.measurements.tables import MeasurementRow, RefusedFileRow, SourceFileRow


class Receipt(BaseModel):
    """The answer to an upload. It always speaks of the requirement that this very call made."""

    model_config = examples.with_example(examples.RECEIPT)

    id: str
    ids: list[str] = Field(description="Every measurement in the files; the other members are about the first")
    earlier_ids: list[str] = Field(description="Those of `ids` that came with another version of a file that grows")
    status: Status
    verdict: Verdict | None
    error: str | None = Field(description="Why the status is `failed`")
    evaluation: Evaluation | None = Field(
        None, description="Present once the status is `done`", exclude_if=lambda evaluation: evaluation is None
    )


class MeasurementSummary(OutputDocument):
    model_config = examples.with_example(examples.SUMMARY)

    id: str
    status: Status
    verdict: Verdict | None = Field(description="Null unless the status is `done`")
    class_achieved: int | None
    part: str | None
    serial: str | None
    station: str | None
    stage: str | None
    measured_at: AnswerTime | None
    received_at: AnswerTime

    @classmethod
    def of(cls, row: MeasurementRow, **more: Any) -> Self:
        same = {name: getattr(row, name) for name in MeasurementSummary.model_fields.keys() - {"id", "part"}}
        return cls(id=row.public_id, part=row.part_number, **same, **more)


class ListedMeasurement(MeasurementSummary):
    """A page words the class by this standard. The API's summary does not have it."""

    standard: str | None = Field(exclude=True)


class StoredFile(OutputDocument):
    name: str
    size_bytes: int
    sha256: str

    @classmethod
    def of(cls, row: SourceFileRow | RefusedFileRow) -> Self:
        return cls(name=row.name, size_bytes=row.size_bytes, sha256=row.sha256)


class MeasurementRecord(MeasurementSummary):
    model_config = examples.with_example(examples.RECORD)

    error: str | None = Field(description="Why the status is `failed`")
    files: list[StoredFile]


class ComparedCurves(AlignedCurves):
    measured_id: str = Field(description="The measurement with the tester's curve")
    simulated_id: str


class Options(OutputDocument):
    """What the call asked for, and the plant's tables that were in force."""

    class_: int | None = Field(alias="class")
    standard: StandardName | None
    uncertainty_um: float | None
    stylus_diameter_mm: float | None = None
    columns: dict[str, str] = {}
    serial: str | None = None
    tolerance_tables_sha256: str | None


class RecordedEvaluation(Evaluation):
    """An evaluation, and how it came about."""

    current: bool = Field(description="Whether the measurement's record shows this one")
    evaluated_at: AnswerTime
    part_revision: int | None = Field(description="Null where the part came from the file, not from the registry")
    options: Options
