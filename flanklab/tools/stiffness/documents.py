"""The stiffness case and its result."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from flanklab.meshing.stiffness.hertz import STEEL
from flanklab.meshing.stiffness.tooth import ToothForm
from flanklab.model.part import ProfileShift, Teeth
from flanklab.model.results import ToolResult
from flanklab.schema import NOT_BOOLEAN, InputDocument, Length, Module, OutputDocument

Method = Literal["fe", "network"]


class StiffnessCase(InputDocument):
    """A spur pair. Each list of two has the first gear's value, then the second's."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"teeth": [20, 20], "module_mm": 2, "load_n_per_mm": 150}]}
    )

    teeth: tuple[Teeth, Teeth]
    module_mm: Module
    load_n_per_mm: Annotated[float, Field(ge=0.001, le=1e6), NOT_BOOLEAN] = Field(
        description="Tangential at the reference circle, for each mm of face width"
    )
    method: Method = "fe"
    tooth_form: ToothForm = Field("radial_root", description="A circular fillet, or the trochoid that a rack cuts")
    pressure_angle_deg: Annotated[float, Field(ge=10, le=35), NOT_BOOLEAN] = 20.0
    profile_shift: tuple[ProfileShift, ProfileShift] = (0.0, 0.0)
    dedendum: Annotated[float, Field(ge=0.5, le=2.5), NOT_BOOLEAN] = Field(1.25, description="In modules")
    root_radius: Annotated[float, Field(ge=0.1, le=0.6), NOT_BOOLEAN] | None = Field(
        None, description="Of the fillet or the rack's tip, in modules. By default 0.38, or as much as fits"
    )
    tip_diameter_mm: tuple[Length | None, Length | None] = Field((None, None), description="By default d + 2m(1 + x)")
    bore_diameter_mm: tuple[Length | None, Length | None] = Field((None, None), description="By default 0.4 df")
    centre_distance_mm: Length | None = Field(None, description="By default without backlash")
    elastic_modulus_gpa: Annotated[float, Field(ge=0.1, le=1000), NOT_BOOLEAN] = STEEL.youngs_modulus_mpa / 1000
    poisson_ratio: Annotated[float, Field(ge=0, le=0.45), NOT_BOOLEAN] = STEEL.poisson_ratio


class PitchPoint(OutputDocument):
    roll_mm: float
    pair_n_per_mm_um: float = Field(description="With both bores clamped. Use this one for meshing")
    tooth_only_n_per_mm_um: float = Field(description="With each tooth's movement taken against its own root")
    hertz_pressure_mpa: float


class SinglePair(OutputDocument):
    """One pair of teeth under the whole load, at even steps from the start of contact to its end."""

    roll_mm: list[float] = Field(description="Of the first gear")
    pair_n_per_mm_um: list[float]
    tooth_only_n_per_mm_um: list[float]
    deflection_um: tuple[list[float], list[float]] = Field(description="Of each gear's tooth, against its bore")
    tooth_only_deflection_um: tuple[list[float], list[float]]


class MeshStiffness(OutputDocument):
    """The pairs in contact as independent springs, over one base pitch. Where one leaves, the position comes twice."""

    roll_mm: list[float] = Field(description="Of the first gear, at the pair that entered last")
    pairs_in_contact: list[int]
    stiffness_n_per_mm_um: list[float]
    mean_n_per_mm_um: float


class Iso6336(OutputDocument):
    """Method B of ISO 6336-1, for solid steel gears."""

    theoretical_n_per_mm_um: float = Field(description="c'th")
    single_n_per_mm_um: float = Field(description="c'")
    mesh_n_per_mm_um: float = Field(description="cγα")


class StiffnessResult(ToolResult):
    method: Method = Field(description="The one that was used")
    normal_load_n_per_mm: float
    transverse_contact_ratio: float
    pitch_point: PitchPoint | None = Field(description="Null where the teeth do not touch at the pitch point")
    single_pair: SinglePair
    mesh: MeshStiffness
    iso_6336: Iso6336 | None = Field(description="Null outside the range of the standard's formula")
