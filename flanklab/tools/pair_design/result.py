"""The pair's table, and the answer to its targets."""

from typing import Literal

from pydantic import Field

from flanklab.model.results import ToolResult
from flanklab.schema import OutputDocument

LimitName = Literal[
    "tool_tip",
    "pointed_tip",
    "root_interference",
    "undercut_shortens_contact",
    "tip_clearance",
    "transverse_contact_ratio",
    "undercut",
    "thin_tip",
    "small_tip_clearance",
    "total_contact_ratio",
    "sliding",
    "tooth_form",
]


class BrokenLimit(OutputDocument):
    name: LimitName
    hard: bool
    gear: int | None = Field(description="Its place in `gears`, from 0; null for the pair")
    message: str


class ToolSizes(OutputDocument):
    addendum: float
    tip_radius: float


class GearSizes(OutputDocument):
    """What fixes a gear's teeth, under the names that a case takes."""

    teeth: int
    profile_shift: float
    tip_diameter_mm: float
    tip_form_diameter_mm: float
    tool: ToolSizes


class GearTable(GearSizes):
    """Thicknesses are normal arcs. They, the span and the size over balls are those of the thinned tooth."""

    helix_angle_deg: float
    virtual_teeth: float
    reference_diameter_mm: float
    base_diameter_mm: float
    working_diameter_mm: float
    root_diameter_mm: float
    root_form_diameter_mm: float
    active_root_diameter_mm: float
    tip_clearance_mm: float = Field(description="From this gear's tip to the other's root")
    tooth_thickness_mm: float | None = Field(description="At the reference circle; null if that is off the involute")
    tip_thickness_mm: float = Field(description="What the chamfers leave of the tip")
    span_teeth: int
    span_mm: float | None = Field(description="Null where the anvils would miss the involute")
    span_contact_diameter_mm: float | None
    span_measurable: bool
    ball_diameter_mm: float
    over_balls_mm: float | None = Field(description="Null where the balls would not rest on the involute")
    ball_contact_diameter_mm: float | None
    over_balls_measurable: bool
    sliding_root: float
    sliding_tip: float


class PairSolution(OutputDocument):
    """Shifts that meet every target."""

    gears: list[GearSizes]
    addendum_change: float = Field(description="In modules, on both gears. 0 unless there are three targets")
    centre_distance_mm: float
    transverse_contact_ratio: float
    usable: bool = Field(description="It breaks no hard limit")
    broken_limits: list[BrokenLimit]


class PairResult(ToolResult):
    centre_distance_mm: float
    tight_centre_distance_mm: float = Field(description="The one that the shifts give")
    backlash_mm: float = Field(description="Normal backlash at `centre_distance_mm`")
    active_face_width_mm: float
    transverse_module_mm: float
    transverse_pressure_angle_deg: float
    working_pressure_angle_deg: float
    base_helix_angle_deg: float = Field(description="With the sign of the first gear's helix angle")
    transverse_base_pitch_mm: float
    transverse_contact_ratio: float
    overlap_ratio: float
    total_contact_ratio: float
    contact_length_min_mm: float
    contact_length_max_mm: float
    gears: list[GearTable]
    broken_limits: list[BrokenLimit]
    solutions: list[PairSolution] | None = Field(None, description="Best first. Null with fewer than two targets")
    solution_shown: int | None = Field(None, description="The place in `solutions` of the one that the table is for")
