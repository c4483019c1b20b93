"""What every answer shares: groups by part, station and stage, each with its own warnings."""

from datetime import datetime
from typing import Annotated, Generic, Literal, TypeVar, get_args

from pydantic import Field, PlainSerializer, WithJsonSchema

from flanklab.errors import InputError
from flanklab.model.results import Notice
from flanklab.schema import OutputDocument

MAX_GROUPS = 500

Dimension = Literal["part", "station", "stage"]
DIMENSIONS: tuple[Dimension, ...] = get_args(Dimension)
Labels = tuple[str | None, ...]
Key = dict[Dimension, str | None]

Time = Annotated[
    datetime,
    PlainSerializer(datetime.isoformat, when_used="json"),
    WithJsonSchema({"type": "string", "format": "date-time"}),
]


class Group(OutputDocument):
    key: Key = Field(description="One member for each name in `group_by`", examples=[{"part": "G-24"}])
    warnings: list[Notice] = []


_Group = TypeVar("_Group", bound=Group)
_Members = TypeVar("_Members")


class Groups(OutputDocument, Generic[_Group]):
    groups: list[_Group] = Field(description="Empty where nothing in the selection counts")
    warnings: list[Notice] = Field([], description="About the selection as a whole")


def keyed_groups(groups: dict[Labels, _Members], group_by: tuple[Dimension, ...]) -> list[tuple[Key, _Members]]:
    """Pair each group with its key, in the order of the labels with a missing one first. Refuses too many."""
    if len(groups) > MAX_GROUPS:
        raise InputError(f"this gives more than {MAX_GROUPS} groups: narrow the selection", field="group_by")
    ordered = sorted(groups, key=lambda labels: [label or "" for label in labels])
    return [(dict(zip(group_by, labels, strict=True)), groups[labels]) for labels in ordered]
