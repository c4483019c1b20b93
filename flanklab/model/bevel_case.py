"""A bevel gear's drawing: its settings, its number and its limits."""

from typing import Annotated

from pydantic import Field

from flanklab.geometry.bevel.settings import BevelSettings
from flanklab.schema import NOT_BOOLEAN, InputDocument, Label

_AngleLimit = Annotated[float, Field(gt=0, le=10), NOT_BOOLEAN]


class BevelLimits(InputDocument):
    """Each holds either way, and on both flanks."""

    topography_um: Annotated[float, Field(gt=0, le=10_000), NOT_BOOLEAN] | None = Field(
        None, description="For every point, with the flank turned until it is 0 at the grid's middle"
    )
    pressure_angle_error_deg: _AngleLimit | None = None
    spiral_angle_error_deg: _AngleLimit | None = None


class BevelCase(BevelSettings):
    number: Label | None = Field(None, description="The part's number")
    limits: BevelLimits = BevelLimits()
