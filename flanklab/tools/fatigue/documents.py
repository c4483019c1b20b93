"""The fatigue case and its result."""

from typing import Annotated, Self

from pydantic import ConfigDict, Field, model_validator

from flanklab.model.part import ProfileShift, Teeth
from flanklab.model.results import ToolResult
from flanklab.schema import (
    NOT_BOOLEAN,
    FaceWidth,
    HelixAngle,
    InputDocument,
    Label,
    Length,
    Module,
    OutputDocument,
    PressureAngle,
)
from flanklab.tools.fatigue.materials import MaterialName

_Strength = Annotated[float, Field(ge=50, le=10_000), NOT_BOOLEAN]


class FatigueGear(InputDocument):
    teeth: Teeth
    profile_shift: ProfileShift = 0.0
    tip_diameter_mm: Length | None = None
    base_pitch_error_um: Annotated[float, Field(ge=0, le=1000), NOT_BOOLEAN] | None = None
    measurement: Label | None = Field(None, description="To take the error from: an id, or for the command a file")

    @model_validator(mode="after")
    def _one_error(self) -> Self:
        if self.measurement and self.base_pitch_error_um is not None:
            raise ValueError("give base_pitch_error_um or a measurement to take it from, not both")
        return self


class FatigueCase(InputDocument):
    """Torque, speed and helix angle are those of the first gear."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "module_mm": 4,
                    "face_width_mm": 15,
                    "gears": [{"teeth": 25, "base_pitch_error_um": 8}, {"teeth": 47, "base_pitch_error_um": 10}],
                    "torque_nm": 200,
                    "speed_rpm": 1450,
                    "material": "14140-carbonitrided-rapid",
                    "core_yield_mpa": 500,
                    "case_depth_mm": 0.5,
                }
            ]
        }
    )

    module_mm: Module
    pressure_angle_deg: PressureAngle = 20.0
    helix_angle_deg: HelixAngle = 0.0
    face_width_mm: FaceWidth
    centre_distance_mm: Length | None = Field(None, description="By default without backlash")
    gears: tuple[FatigueGear, FatigueGear]
    torque_nm: Annotated[float, Field(ge=1e-4, le=1e8), NOT_BOOLEAN]
    speed_rpm: Annotated[float, Field(ge=1e-3, le=1e6), NOT_BOOLEAN]
    elastic_modulus_gpa: Annotated[float, Field(ge=0.1, le=1000), NOT_BOOLEAN] = 210.0
    material: MaterialName | None = None
    limit_mpa: _Strength | None = Field(None, description="A limit of your own at 10⁸ cycles, in place of `material`")
    core_yield_mpa: _Strength | None = Field(None, description="Needed for the least case depth")
    case_depth_mm: Length | None = Field(None, description="To hold against the least case depth")

    @model_validator(mode="after")
    def _unambiguous(self) -> Self:
        if self.material and self.limit_mpa:
            raise ValueError("give material or limit_mpa, not both")
        if self.case_depth_mm and not self.core_yield_mpa:
            raise ValueError("case_depth_mm can be judged only with core_yield_mpa")
        return self


class Life(OutputDocument):
    """Of the smaller gear, which has the more cycles. Past 10⁸ cycles the figures are extrapolated."""

    material: MaterialName | None = Field(description="Null for a limit of your own")
    limit_mpa: float
    cycles_min: float
    cycles_max: float
    hours_min: float
    hours_max: float


class FatigueResult(ToolResult):
    pitch_line_speed_m_per_s: float
    base_pitch_errors_um: tuple[float, float]
    nominal_load_n_per_mm: float = Field(description="Tangential, at the working pitch circle")
    added_load_n_per_mm: float
    normal_load_n_per_mm: float = Field(description="Both together, for each mm of contact line")
    contact_length_mm: float
    nominal_hertz_pressure_mpa: float = Field(description="Without the added load")
    hertz_pressure_mpa: float
    half_width_mm: float
    peak_shear_mpa: float
    peak_shear_depth_mm: float
    case_depth_min_mm: float | None = Field(description="0 where the core alone bears the shear")
    life: Life | None = Field(description="Of the case's material or limit")
    lives: list[Life] = Field(description="Of every listed material, for comparison")
