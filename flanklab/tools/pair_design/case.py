"""The document that describes a pair."""

import math
from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from flanklab.model.part import ProfileShift, Teeth, without_hand
from flanklab.schema import MAX_TEETH, NOT_BOOLEAN, FaceWidth, HelixAngle, InputDocument, Length, Module, PressureAngle

_Allowance = Annotated[float, Field(ge=0, le=100), NOT_BOOLEAN]
_Modules = Annotated[float, Field(ge=0, le=5), NOT_BOOLEAN]


class PairTool(InputDocument):
    """The rack tool. Its sizes are in normal modules."""

    addendum: _Modules | None = Field(None, description="By default the other gear's `addendum` plus 0.25")
    tip_radius: _Modules | None = Field(None, description="By default 0.38, or less where that has no room")
    chamfer_angle_deg: Annotated[float, Field(ge=15, le=80), NOT_BOOLEAN] = Field(
        45.0, description="The pressure angle of the flank that cuts the tip chamfer"
    )


class PairGear(InputDocument):
    teeth: Teeth
    profile_shift: ProfileShift | None = Field(None, description="By default 0, or found from the targets")
    addendum: _Modules | None = Field(None, description="In modules, by default 1. In place of `tip_diameter_mm`")
    tip_diameter_mm: Length | None = None
    tip_chamfer_mm: _Allowance | None = Field(None, description="Radial. In place of `tip_form_diameter_mm`")
    tip_form_diameter_mm: Length | None = Field(None, description="Where the tip chamfer starts")
    face_width_mm: FaceWidth | None = Field(None, description="In place of the pair's")
    face_chamfer_mm: _Allowance = Field(0.0, description="Off the flank at each face")
    thinning_mm: _Allowance | None = Field(
        None, description="Off the normal tooth thickness. By default this gear's share of `backlash_mm`"
    )
    span_teeth: Annotated[int, Field(ge=2, le=MAX_TEETH), NOT_BOOLEAN] | None = None
    ball_diameter_mm: Length | None = None
    tool: PairTool = PairTool()

    @model_validator(mode="after")
    def _unambiguous(self) -> Self:
        if self.addendum is not None and self.tip_diameter_mm:
            raise ValueError("give addendum or tip_diameter_mm, not both")
        if self.tip_chamfer_mm is not None and self.tip_form_diameter_mm:
            raise ValueError("give tip_chamfer_mm or tip_form_diameter_mm, not both")
        if self.span_teeth and self.span_teeth >= self.teeth:
            raise ValueError("span_teeth must be fewer than teeth")
        return self


class PairTargets(InputDocument):
    """What the shifts should give. The pair's centre distance, if it has one, is a target too."""

    transverse_contact_ratio: Annotated[float, Field(ge=0.1, le=10), NOT_BOOLEAN] | None = None
    balanced_sliding: bool = False
    first_tip_diameter_mm: Length | None = None
    second_tip_diameter_mm: Length | None = None


class PairCase(InputDocument):
    """An external spur or helical pair. The helix angle is the first gear's; the second has the opposite hand."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "module_mm": 2,
                    "helix_angle_deg": 15,
                    "face_width_mm": 25,
                    "centre_distance_mm": 70,
                    "backlash_mm": 0.08,
                    "gears": [{"teeth": 19}, {"teeth": 48}],
                    "targets": {"balanced_sliding": True},
                }
            ]
        }
    )

    module_mm: Module
    pressure_angle_deg: PressureAngle = 20.0
    helix_angle_deg: HelixAngle = 0.0
    face_width_mm: FaceWidth | None = Field(None, description="Needed unless each gear has its own")
    centre_distance_mm: Length | None = Field(None, description="By default the one that the shifts give")
    backlash_mm: _Allowance = Field(0.0, description="Normal backlash, by default made by thinning both gears alike")
    thinning_by: Literal["thicker_tool", "infeed"] = Field(
        "thicker_tool", description="`infeed`: the tool is fed deeper, which lowers the root and its form diameter"
    )
    shorten_tips: bool = Field(False, description="Shorten the tips so that the shifts cost no tip clearance")
    gears: tuple[PairGear, PairGear]
    targets: PairTargets = PairTargets()

    _without_hand = model_validator(mode="before")(without_hand)

    @property
    def thinnings_mm(self) -> tuple[float, float]:
        """Return what comes off each gear's normal thickness. Gears without their own share the backlash's rest."""
        given_mm = [gear.thinning_mm for gear in self.gears if gear.thinning_mm is not None]
        rest_mm = max(self.backlash_mm / math.cos(math.radians(self.pressure_angle_deg)) - sum(given_mm), 0)
        first, second = (
            rest_mm / (2 - len(given_mm)) if gear.thinning_mm is None else gear.thinning_mm for gear in self.gears
        )
        return first, second

    @property
    def cut_backlash_mm(self) -> float:
        """Return the normal backlash that the thinning makes."""
        return sum(self.thinnings_mm) * math.cos(math.radians(self.pressure_angle_deg))

    @model_validator(mode="after")
    def _thinning_makes_the_backlash(self) -> Self:
        # Drawings round both to a micrometre.
        if self.backlash_mm and abs(self.cut_backlash_mm - self.backlash_mm) > 0.002:
            raise ValueError(
                f"the gears' thinning_mm makes a backlash of {self.cut_backlash_mm:.4f} mm, but backlash_mm is "
                f"{self.backlash_mm:g}: leave one of them out"
            )
        return self

    @property
    def wanted(self) -> dict[str, float]:
        """Return every target by its name. Balanced sliding has the value 1."""
        targets = {"centre_distance_mm": self.centre_distance_mm} | self.targets.model_dump()
        return {name: float(value) for name, value in targets.items() if value}

    @property
    def leaves_shifts_open(self) -> bool:
        return len(self.wanted) > 1 and all(gear.profile_shift is None for gear in self.gears)
