"""What a file does not say of itself, and the caller must."""

from typing import Annotated

from pydantic import Field

from flanklab.schema import NOT_BOOLEAN, InputDocument, Label

StylusDiameter = Annotated[float, Field(ge=0, le=100), NOT_BOOLEAN]


class ReadingOptions(InputDocument):
    # Points are then the centres of a ball of this size, and not points of the surface.
    stylus_diameter_mm: StylusDiameter | None = None
    # By a table's own heading, the plain heading to read it as. It goes before the part's map.
    columns: Annotated[dict[Label, Label], Field(max_length=200)] = {}
    serial: Label | None = None
