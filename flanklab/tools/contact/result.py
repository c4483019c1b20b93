"""What the loaded contact answers."""

from typing import Literal

from pydantic import Field

from flanklab.model.results import ToolResult
from flanklab.schema import OutputDocument
from flanklab.vocabulary import Flank


class LoadedFigures(OutputDocument):
    torque_nm: float
    mesh_ripple_um: float = Field(description="Range of what the transmission error repeats at every pitch")
    mesh_order_um: float = Field(description="Its amplitude at the mesh order")
    total_um: float = Field(description="Range of the transmission error: F'i under load")
    tooth_to_tooth_um: float = Field(description="Its largest range within one pitch: f'i under load")
    mean_deflection_um: float = Field(description="How far it lies below the rigid curve")
    mean_stiffness_n_per_mm_um: float | None = Field(description="Of the mesh. Null without load")
    peak_pressure_mpa: float = Field(description="On the path of contact; tip corners are not resolved")
    corner_load_share: float = Field(description="The mean share of the load that tip corners carry off that path")


class QuietestTorque(OutputDocument):
    torque_nm: float
    figure: Literal["mesh_ripple_um"] = Field("mesh_ripple_um", description="The figure that is least here")
    at_end_of_sweep: bool = Field(description="If so, a quieter torque may lie outside the sweep")


class LoadedCurves(OutputDocument):
    """In even steps of the gear's angle, from tooth 1 at the pitch point."""

    angle_step_deg: float
    transmission_error_um: list[float] = Field(description="Actual less nominal rotation, on the reference circle")
    kinematic_um: list[float] = Field(description="The same without load")
    stiffness_n_per_mm_um: list[float] | None = Field(description="Tangent, per mm of common face width")


class LoadSharing(OutputDocument):
    """The share of the torque that one pair carries on its way through the mesh, over all pairs."""

    roll_mm: list[float] = Field(description="The pair's position, as the gear's roll length at mid-face")
    mean: list[float]
    min: list[float]
    max: list[float]


class FlankPoint(OutputDocument):
    tooth: int | None = Field(description="Null where all teeth are alike")
    roll_mm: float
    face_mm: float


class FlankPressure(OutputDocument):
    roll_mm: list[float]
    face_mm: list[float]
    pressure_mpa: list[list[float]] = Field(description="By roll length, then height: the highest on any tooth")
    peak_at: FlankPoint | None


class LoadedMesh(OutputDocument):
    mate: Literal["master", "default_master", "drawn", "measured"]
    teeth: tuple[int, int]
    centre_distance_mm: float
    transverse_contact_ratio: float
    overlap_ratio: float
    path_roll_mm: tuple[float, float] = Field(description="Where the path of contact starts and ends on the gear")
    pitches: int = Field(description="That were rolled")
    cycle_pitches: int = Field(description="After which the mesh repeats")
    stiffness_source: Literal["fe", "stated"]
    pair_stiffness_n_per_mm_um: float | None = Field(description="In the middle of the path. Null without load")


class ContactResult(ToolResult):
    """Figures, curves, sharing and pressure are those at the case's `torque_nm`, or else at the quietest torque."""

    flank: Flank
    mesh: LoadedMesh
    figures: LoadedFigures
    sweep: list[LoadedFigures] | None
    quietest: QuietestTorque | None
    curves: LoadedCurves
    load_sharing: LoadSharing | None = Field(description="Null without load")
    pressure: FlankPressure
    not_modelled: str = Field(description="What the model leaves out")
