"""What the API answers with, besides the library's own `Evaluation` and `Curves`."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from flanklab.model.curves import AlignedCurves
from flanklab.model.part import Part
from flanklab.model.results import Evaluation
from flanklab.model.tolerance import StandardName
from flanklab.schema import OutputDocument
from flanklab.vocabulary import Verdict
from service.actions import examples
from service.actions.times import AnswerTime
from service.store.jobs.tables import Status


def _with_example(example: dict[str, Any]) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": [example]})


class Receipt(BaseModel):
    """The answer to an upload. It always speaks of the requirement that this very call made."""

    model_config = _with_example(examples.RECEIPT)

    id: str
    ids: list[str] = Field(description="Every measurement in the files; the other members are about the first")
    status: Status
    verdict: Verdict | None
    error: str | None = Field(description="Why the status is `failed`")
    evaluation: Evaluation | None = Field(
        None, description="Present once the status is `done`", exclude_if=lambda evaluation: evaluation is None
    )


class MeasurementSummary(OutputDocument):
    model_config = _with_example(examples.SUMMARY)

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


class StoredFile(OutputDocument):
    name: str
    size_bytes: int
    sha256: str


class MeasurementRecord(MeasurementSummary):
    model_config = _with_example(examples.RECORD)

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


class RegisteredPart(Part):
    """One revision of a part's drawing data and tolerances."""

    revision: int = Field(1, json_schema_extra={"readOnly": True})
    revised_at: AnswerTime | None = Field(None, json_schema_extra={"readOnly": True})
    revised_by: str | None = Field(None, description="The key's name", json_schema_extra={"readOnly": True})


class Refusal(OutputDocument):
    """One sender's latest attempt with these files."""

    id: int
    received_at: AnswerTime
    times: int = Field(description="How often they were refused")
    sent_by: str | None = Field(description="The key's name")
    query: str = Field(description="The upload's parameters, as they stood in its address")
    status: int
    detail: str = Field(description="The place and the cause in one line, for people")
    cause: str
    file: str | None
    line: int | None
    field: str | None
    files: list[StoredFile] = Field(description="Empty where the body was malformed, or over the limit or the quota")


class Health(OutputDocument):
    status: str = Field(examples=["ok"])
    version: str
