"""What is sent to `/batches` and `/schedules`, and what they answer."""

from datetime import datetime
from typing import Annotated, Self

from pydantic import Field, PlainValidator, StrictBool, TypeAdapter, model_validator

from flanklab.model.tolerance import AccuracyClass, StandardName
from flanklab.schema import NOT_BOOLEAN, Label, OutputDocument
from flanklab.vocabulary import Verdict
from service.actions.examples import with_example
from service.actions.parameters import PageQuery, Parameters
from service.actions.times import AnswerTime, QueryTime, ZoneName
from service.store.batches.tables import BatchStatus, Outcome

_MAX_WINDOW_HOURS = 100 * 366 * 24
_QUERY_TIME = TypeAdapter(QueryTime)
_Time = Annotated[
    datetime,
    PlainValidator(lambda given: _QUERY_TIME.validate_python(given if isinstance(given, str) else "")),
    *AnswerTime.__metadata__,
]


class BatchRequest(Parameters):
    """The filters of `GET /measurements`; with none, every measurement. A blank one is refused."""

    model_config = with_example({"part": "G-24", "verdict": "pass", "dry_run": True})

    part: Label | None = None
    station: Label | None = None
    stage: Label | None = None
    serial: Label | None = None
    verdict: Verdict | None = None
    since: _Time | None = Field(None, description="Measured at or after this time")
    until: _Time | None = Field(None, description="Measured before this time")
    last_hours: Annotated[float, Field(gt=0, le=_MAX_WINDOW_HOURS), NOT_BOOLEAN] | None = Field(
        None, description="In place of `since`: measured no longer than this before the batch is due"
    )
    class_: AccuracyClass | None = Field(None, alias="class", description="Takes the place of each upload's or part's")
    standard: StandardName | None = Field(None, description="Takes the place of each upload's or part's")
    dry_run: StrictBool = Field(False, description="Report what would flip, and change nothing")

    @model_validator(mode="after")
    def _one_beginning(self) -> Self:
        if self.since is not None and self.last_hours is not None:
            raise ValueError("give either since or last_hours")
        return self


class Flip(OutputDocument):
    from_: Verdict | None = Field(alias="from", description="Null where the record had no verdict")
    to: Verdict
    count: int


class Batch(OutputDocument):
    id: int
    status: BatchStatus
    request: BatchRequest = Field(description="With `last_hours` worked out as `since`")
    total: int = Field(description="The measurements selected when the batch was created")
    processed: int = Field(description="The sum of the next four")
    unchanged: int
    flipped: int
    failed: int = Field(description="They could not be evaluated, and keep their earlier verdict")
    superseded: int = Field(description="They were left to a request that came after the batch")
    flips: list[Flip] = Field(description="The most frequent first")
    schedule_id: int | None
    created_by: str | None = Field(description="The name of the key that asked, or that last wrote the schedule")
    created_at: AnswerTime
    finished_at: AnswerTime | None


class BatchMeasurement(OutputDocument):
    id: str
    part: str | None
    serial: str | None
    outcome: Outcome
    from_: Verdict | None = Field(alias="from", description="The record's verdict as the batch reached it")
    to: Verdict | None = Field(description="Null where the outcome is `failed` or `superseded`")
    error: str | None = Field(description="Why the outcome is `failed`")


class BatchMeasurementsQuery(PageQuery):
    outcome: Outcome | None = Field(None, description="By default both `flipped` and `failed`")


class ScheduleRequest(Parameters):
    model_config = with_example(
        {"name": "nightly", "cron": "30 2 * * *", "time_zone": "Europe/Berlin", "batch": {"last_hours": 24}}
    )

    name: Label | None = None
    cron: Label = Field(description="Minute, hour, day of month, month and day of week", examples=["30 2 * * *"])
    time_zone: ZoneName = Field(description="Of the cron line, and of times in `batch` that have no offset")
    enabled: StrictBool = True
    batch: BatchRequest


class Schedule(OutputDocument):
    id: int
    name: str | None
    cron: str
    time_zone: str
    enabled: bool
    batch: BatchRequest
    next_run_at: AnswerTime | None = Field(description="Null while the schedule is disabled")
    last_run_at: AnswerTime | None
    last_batch_id: int | None
    revised_at: AnswerTime
    revised_by: str | None = Field(description="The key's name")
