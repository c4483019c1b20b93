"""The query parameters of the statistics."""

from typing import Annotated

from pydantic import AfterValidator, Field, ValidationInfo, field_validator

from flanklab.statistics.groups import DIMENSIONS, Dimension
from flanklab.statistics.periods import Bucket
from flanklab.statistics.series import SERIES_NAMES
from flanklab.vocabulary import Flank
from service.actions.parameters import BLANK_IS_ABSENT, OptionalLabel, OptionalTime, Parameters, SelectionQuery

_DIMENSION = f"({'|'.join(DIMENSIONS)})"
_Limit = Annotated[float, Field(ge=-1e12, le=1e12)]


class GroupedQuery(SelectionQuery):
    group_by: str = Field(
        "",
        description="Any of `part`, `station` and `stage`, with commas between them",
        examples=["part,station"],
        json_schema_extra={"pattern": f"^({_DIMENSION}(,{_DIMENSION})*)?$"},
    )

    @field_validator("group_by")
    @classmethod
    def _known_dimensions(cls, text: str) -> str:
        if text and not set(text.split(",")) <= set(DIMENSIONS):
            raise ValueError("write any of part, station and stage, with commas between them")
        return text

    @property
    def dimensions(self) -> tuple[Dimension, ...]:
        named = self.group_by.split(",")
        return tuple(sorted((each for each in DIMENSIONS if each in named), key=named.index))


class YieldQuery(GroupedQuery):
    bucket: Bucket = Field("day", description="In the plant's time zone; a week begins on Monday")


def _known_name(name: str) -> str:
    if name not in SERIES_NAMES:
        raise ValueError(f"unknown characteristic: use one of {', '.join(SERIES_NAMES)}")
    return name


_SeriesName = Annotated[str, AfterValidator(_known_name)]


class SeriesQuery(GroupedQuery):
    characteristic: _SeriesName = Field(examples=["total_pitch"], json_schema_extra={"enum": [*SERIES_NAMES]})
    flank: Annotated[Flank | None, BLANK_IS_ABSENT] = Field(None, description="By default both")


class CapabilityQuery(SeriesQuery):
    lower: _Limit | None = Field(None, description="Takes the place of the lower limit, in the characteristic's unit")
    upper: _Limit | None = Field(None, description="Takes the place of the upper limit, in the characteristic's unit")

    @field_validator("upper")
    @classmethod
    def _above_lower(cls, upper: float | None, info: ValidationInfo) -> float | None:
        if upper is not None and (lower := info.data.get("lower")) is not None and upper <= lower:
            raise ValueError("should be greater than `lower`")
        return upper


class StagesQuery(SelectionQuery):
    order: str = Field("", max_length=2000, description="Stages, between commas. By default the order of measuring")


class ChartQuery(Parameters):
    """A part's page asks for its charts with these. What they leave open is chosen for it."""

    characteristic: Annotated[_SeriesName | None, BLANK_IS_ABSENT] = None
    flank: Annotated[Flank | None, BLANK_IS_ABSENT] = None
    stage: OptionalLabel = None
    station: OptionalLabel = None
    since: OptionalTime = None
    until: OptionalTime = None
