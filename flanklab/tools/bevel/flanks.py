"""Both flanks of one slot on the measuring grid."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import ConfigDict, Field

from flanklab.geometry.bevel.cutting import cut_flank
from flanklab.geometry.bevel.envelope import kinematic_flank
from flanklab.geometry.bevel.grid import Fault, FlankPoints, Places, angles_deg, grid_places, on_pitch_cone
from flanklab.geometry.bevel.settings import SIDES, Hand, Side
from flanklab.geometry.bevel.slot import outer_thickness_mm, slot_rad
from flanklab.model.bevel_case import BevelCase
from flanklab.model.bevel_drawing import drawing_notices
from flanklab.model.results import Notice, ToolResult
from flanklab.schema import NOT_BOOLEAN, Floats, OutputDocument
from flanklab.tools.bevel.example import EXAMPLE

Method = Literal["kinematic", "cutting"]
Vector = tuple[float, float, float]

_FAULT_WORDS: dict[Fault, str] = {
    "undercut": "in the undercut",
    "off_blade": "not cut by the blade's straight edge",
    "no_solution": "without a solution",
}
_MOST_PLACES_NAMED = 12


class FlanksCase(BevelCase):
    model_config = ConfigDict(json_schema_extra={"examples": [EXAMPLE]})

    method: Method = "kinematic"
    cutting_step_deg: Annotated[float, Field(ge=0.002, le=5, description="Of the work's turn"), NOT_BOOLEAN] = 0.1


class MissingPoint(OutputDocument):
    row: int
    column: int
    reason: Fault


class BevelFlank(OutputDocument):
    """Row after row from the root up, each from the toe to the heel. Null where the point is not generated."""

    points_mm: list[Vector | None]
    normals: list[Vector | None] = Field(description="Out of the material")
    not_generated: list[MissingPoint]
    spiral_angle_deg: float | None = Field(description="At the mean point on the pitch cone")
    pressure_angle_deg: float | None = Field(description="Likewise, in the normal section")


class FlanksResult(ToolResult):
    method: Method
    hand: Hand
    rows: int
    columns: int
    pitch_angle_deg: float
    outer_tooth_thickness_mm: float | None = Field(description="An arc. Null where the flanks are cut apart")
    convex: BevelFlank
    concave: BevelFlank


def generate_flanks(case: FlanksCase) -> FlanksResult:
    """Generate both flanks on the grid, by the kinematic method or by simulated cutting."""

    def found(side: Side, places: Places) -> FlankPoints:
        if case.method == "cutting":
            return cut_flank(case, side, places, case.cutting_step_deg)
        return kinematic_flank(case, side, places)

    blank, places = case.blank, grid_places(case.blank, case.grid)
    grids = {side: found(side, places) for side in SIDES}
    for side, grid in grids.items():
        if (grid.faults != "").all():
            why = _FAULT_WORDS[grid.faults[-1, grid.faults.shape[1] // 2]]
            raise case.refusal(f"no point of the {side} flank is generated: even its tip is {why}")
    flanks = {side: _flank(grids[side], found(side, on_pitch_cone(blank, blank.mean_mm))) for side in SIDES}
    notices = [notice for side in SIDES for notice in missing_notices(side, grids[side])]
    if case.machine.cuts_both_at_once and (slot_rad(case, grids) >= 2 * math.pi / blank.teeth).any():
        raise case.refusal("the slot is wider than the pitch on part of the grid: the teeth are pointed", "cutter")
    return FlanksResult(
        method=case.method,
        hand=case.hand,
        rows=case.grid.rows,
        columns=case.grid.columns,
        pitch_angle_deg=math.degrees(blank.pitch_angle_rad),
        outer_tooth_thickness_mm=outer_thickness_mm(case, found),
        convex=flanks["convex"],
        concave=flanks["concave"],
        warnings=[*notices, *drawing_notices(case)],
    )


def missing_notices(side: Side, grid: FlankPoints, whose: str = "") -> list[Notice]:
    """Warn of the grid's points that are not generated, with one notice for each reason."""
    notices = []
    for fault, words in _FAULT_WORDS.items():
        if places := [f"{row + 1}/{column + 1}" for row, column in np.argwhere(grid.faults == fault).tolist()]:
            more = f" and {len(places) - _MOST_PLACES_NAMED} more" * (len(places) > _MOST_PLACES_NAMED)
            listed = ", ".join(places[:_MOST_PLACES_NAMED]) + more
            message = f"Not generated on the {whose}{side} flank, being {words}: row/column {listed}."
            notices.append(Notice(code="not_generated", message=message))
    return notices


def nominal_csv(result: FlanksResult) -> bytes:
    """Write the nominal points and normals as CSV. A point that is not generated has no line."""
    lines = ["flank,row,column,x_mm,y_mm,z_mm,nx,ny,nz"]
    for side in SIDES:
        flank: BevelFlank = getattr(result, side)
        for index, (point_mm, normal) in enumerate(zip(flank.points_mm, flank.normals, strict=True)):
            if point_mm and normal:
                place = [str(each + 1) for each in divmod(index, result.columns)]
                lines.append(",".join([side, *place, *(f"{each:.6f}" for each in (*point_mm, *normal))]))
    return "".join(f"{line}\r\n" for line in lines).encode()


def _flank(grid: FlankPoints, mean: FlankPoints) -> BevelFlank:
    def vectors(values: Floats) -> list[Vector | None]:
        return [(x, y, z) if math.isfinite(x) else None for x, y, z in values.reshape(-1, 3).tolist()]

    spiral_deg, pressure_deg = (None, None) if mean.faults[0] else angles_deg(mean.cone_normals[0])
    return BevelFlank(
        points_mm=vectors(grid.points_mm),
        normals=vectors(grid.normals),
        not_generated=[
            MissingPoint(row=row + 1, column=column + 1, reason=grid.faults[row, column])
            for row, column in np.argwhere(grid.faults != "").tolist()
        ],
        spiral_angle_deg=spiral_deg,
        pressure_angle_deg=pressure_deg,
    )
