"""What another set of settings does to the flanks."""

from typing import Any

from pydantic import ConfigDict, Field, model_validator

from flanklab.errors import InputError
from flanklab.geometry.bevel.envelope import kinematic_flank
from flanklab.geometry.bevel.settings import SIDES
from flanklab.geometry.bevel.topography import NominalFlank, Topography
from flanklab.model.bevel_case import BevelCase
from flanklab.model.results import Notice, ToolResult
from flanklab.schema import InputDocument
from flanklab.tools.bevel.example import EXAMPLE
from flanklab.tools.bevel.flanks import missing_notices

_MOVED = {"cutter": EXAMPLE["cutter"], "machine": EXAMPLE["machine"] | {"offset_mm": 0.2}}


class ComparisonCase(InputDocument):
    model_config = ConfigDict(json_schema_extra={"examples": [{"nominal": EXAMPLE, "other": _MOVED}]})

    nominal: BevelCase = Field(description="Its blank and its grid hold for both")
    other: BevelCase = Field(description="What it leaves out of blank, cutter, machine and grid is the nominal one's")

    @model_validator(mode="before")
    @classmethod
    def _other_filled_in(cls, given: Any) -> Any:
        if isinstance(given, dict) and all(isinstance(given.get(key), dict) for key in ("nominal", "other")):
            return given | {"other": given["nominal"] | given["other"]}
        return given


class Comparison(ToolResult):
    """The other's flanks less the nominal ones."""

    convex: Topography
    concave: Topography


def compare(case: ComparisonCase) -> Comparison:
    """Return the other settings' flanks less the nominal ones, along the normal and on the nominal grid."""
    nominal, other = case.nominal, case.other
    if nominal.hand != other.hand:
        raise InputError(f"this is a {other.hand}-hand gear, and the nominal one is not", field="other.machine")
    if nominal.blank.teeth != other.blank.teeth:
        raise InputError("the two gears must have the same number of teeth", field="other.blank.teeth")
    topographies, notices = {}, []
    for side in SIDES:
        flank = NominalFlank.of(nominal, side)
        others = kinematic_flank(other, side, flank.grid.places)
        topographies[side] = flank.topography(flank.deviation_of_um(others))
        notices += [*missing_notices(side, flank.grid, "nominal "), *missing_notices(side, others, "other ")]
    if (nominal.blank, nominal.grid) != (other.blank, other.grid):
        message = "The blanks or the grids differ. Both flanks were taken on the nominal grid, from the pitch apex."
        notices.append(Notice(code="nominal_grid", message=message))
    return Comparison(convex=topographies["convex"], concave=topographies["concave"], warnings=notices)
