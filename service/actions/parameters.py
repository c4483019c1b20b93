"""Query parameters. An unknown one is refused: a mistyped `clas=6` must not give an ungraded result."""

from datetime import tzinfo
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from flanklab import InputError
from flanklab.model.tolerance import AccuracyClass, StandardName, Uncertainty
from flanklab.readers.options import ReadingOptions, StylusDiameter
from flanklab.readers.validation import parse_json, validated
from flanklab.schema import MAX_LABEL_LENGTH, Label
from flanklab.vocabulary import Verdict
from service.actions.times import QueryTime, ZoneName, in_utc
from service.store.measurements.records import Selection

MAX_WAIT_SECONDS = 300
MAX_FILES_PER_UPLOAD = 100

# A form sends its blank fields too. A blank requirement stays an error, as it is more likely an unset variable.
BLANK_IS_ABSENT = BeforeValidator(lambda text: None if text == "" else text)
OptionalLabel = Annotated[Label | None, BLANK_IS_ABSENT]
OptionalTime = Annotated[QueryTime | None, BLANK_IS_ABSENT]


class Parameters(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class UploadQuery(Parameters):
    part: Label | None = Field(None, description="A registered part's number; by default the one that the file names")
    class_: AccuracyClass | None = Field(None, alias="class", description="Takes the place of the part's class")
    standard: StandardName | None = Field(None, description="Takes the place of the part's standard")
    station: OptionalLabel = Field(None, description="Takes the place of the file's")
    stage: OptionalLabel = Field(None, description="Takes the place of the file's")
    serial: OptionalLabel = Field(None, description="Takes the place of the file's")
    stylus_diameter_mm: StylusDiameter | None = Field(None, description="Points are then the centres of this ball")
    columns: Annotated[str, Field(max_length=20_000)] | None = Field(
        None, description="A column map, as a JSON object", examples=['{"Kanal 3": "cumulative_left_um"}']
    )
    time_zone: ZoneName | None = Field(None, description="The station's, for a time in the file that has no offset")
    uncertainty_um: Uncertainty | None = Field(None, description="The station's: marks values this close to a limit")
    wait: float = Field(0, ge=0, le=MAX_WAIT_SECONDS, description="Seconds to wait for the evaluation")

    def reading_options(self) -> ReadingOptions:
        try:
            columns = parse_json(self.columns) if self.columns else {}
        except InputError as error:
            raise InputError(error.cause, field="columns") from None
        given = {"stylus_diameter_mm": self.stylus_diameter_mm, "columns": columns, "serial": self.serial}
        return validated(ReadingOptions, given)


class PageQuery(Parameters):
    limit: int = Field(50, ge=1, le=1000)
    cursor: Annotated[Annotated[str, Field(max_length=8 * MAX_LABEL_LENGTH)] | None, BLANK_IS_ABSENT] = Field(
        None, description="The previous page's `next_cursor`"
    )


class EvaluationsQuery(PageQuery):
    limit: int = Field(20, ge=1, le=100)


class SelectionQuery(Parameters):
    part: OptionalLabel = None
    station: OptionalLabel = None
    stage: OptionalLabel = None
    serial: OptionalLabel = None
    verdict: Annotated[Verdict | None, BLANK_IS_ABSENT] = None
    since: OptionalTime = Field(None, description="Measured at or after this time")
    until: OptionalTime = Field(None, description="Measured before this time")


class MeasurementsQuery(PageQuery, SelectionQuery):
    pass


class SourceQuery(Parameters):
    index: int = Field(0, ge=0, lt=MAX_FILES_PER_UPLOAD, description="Which of the record's `files`")


class RevisionQuery(Parameters):
    revision: int | None = Field(None, ge=1, lt=2**31, description="By default the newest")


class WaitQuery(Parameters):
    wait: float = Field(0, ge=0, le=MAX_WAIT_SECONDS, description="Seconds to wait for the result")


class ReplacesQuery(Parameters):
    replaces: int | None = Field(None, ge=0, lt=2**31, description="Refuse if this is not the newest revision; 0: none")


def selection_of(query: Parameters, zone: tzinfo | None, **instead: str | None) -> Selection:
    """Select by the filters that the query has. Its times are in `zone` unless they have an offset."""
    times = {name: in_utc(getattr(query, name), zone, field=name) for name in ("since", "until")}
    return Selection.of(query, **times, **instead)
