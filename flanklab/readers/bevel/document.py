"""`flanklab-bevel/1`, and a case alone."""

from datetime import datetime
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from flanklab.errors import InputError
from flanklab.geometry.bevel.settings import SIDES, Grid
from flanklab.model.bevel_case import BevelCase
from flanklab.readers.bevel.readings import Readings
from flanklab.readers.document import Coordinate, Deviation, OptionalLabel
from flanklab.readers.options import StylusDiameter
from flanklab.readers.validation import validated
from flanklab.schema import Floats, InputDocument

_Point = Annotated[list[Coordinate], Field(min_length=3, max_length=3)]
_PointRows = Annotated[list[Annotated[list[_Point | None], Field(fail_fast=True)]], Field(fail_fast=True)]
_DeviationRows = Annotated[list[Annotated[list[Deviation | None], Field(fail_fast=True)]], Field(fail_fast=True)]


class MeasuredFlank(InputDocument):
    """A list for each row, from the root up, and in it an entry for each column, from the toe on. Null is missed."""

    points_mm: _PointRows | None = None
    deviation_um: _DeviationRows | None = None

    @model_validator(mode="after")
    def _has_one_kind(self) -> Self:
        if (self.points_mm is None) == (self.deviation_um is None):
            raise ValueError("give either points_mm or deviation_um")
        return self


class BevelDocument(InputDocument):
    format: Literal["flanklab-bevel/1"]
    case: BevelCase
    serial: OptionalLabel = None
    station: OptionalLabel = None
    stage: OptionalLabel = None
    measured_at: datetime | None = None
    stylus_diameter_mm: StylusDiameter | None = Field(None, description="Points are then the centres of its ball")
    convex: MeasuredFlank | None = None
    concave: MeasuredFlank | None = None


def case_and_readings(data: Any) -> tuple[BevelCase, Readings]:
    if isinstance(data, dict) and not data.keys() & {"format", "case"}:
        return validated(BevelCase, data), Readings()
    document = validated(BevelDocument, data)
    stated = {"serial", "station", "stage", "measured_at", "stylus_diameter_mm"}
    readings, grid = Readings(document.model_dump(include=stated, exclude_none=True)), document.case.grid
    for side in SIDES:
        flank: MeasuredFlank | None = getattr(document, side)
        if flank and flank.points_mm is not None:
            readings.flanks[side] = _on_grid(flank.points_mm, [np.nan] * 3, grid, f"{side}.points_mm")
        elif flank and flank.deviation_um is not None:
            readings.flanks[side] = _on_grid(flank.deviation_um, np.nan, grid, f"{side}.deviation_um")
    return document.case, readings


def _on_grid(rows: list[list[Any]], missed: object, grid: Grid, field: str) -> Floats:
    if len(rows) != grid.rows:
        raise InputError(f"it has {len(rows)} rows, but the case's grid has {grid.rows}", field=field)
    for index, row in enumerate(rows):
        if len(row) != grid.columns:
            cause = f"it has {len(row)} entries, but the case's grid has {grid.columns} columns"
            raise InputError(f"{cause}; write null for a missed point", field=f"{field}[{index}]")
    return np.array([[missed if each is None else each for each in row] for row in rows], dtype=float)
