"""What makes a bevel flank: the blank, the cutter and the machine. docs/bevel.md has the frames and the signs."""

import math
from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from flanklab.errors import InputError
from flanklab.schema import MAX_TEETH, NOT_BOOLEAN, InputDocument, Length

Side = Literal["convex", "concave"]
SIDES: tuple[Side, ...] = get_args(Side)
Hand = Literal["left", "right"]

_Teeth = Annotated[int, Field(ge=3, le=MAX_TEETH), NOT_BOOLEAN]
_Shift = Annotated[float, Field(ge=-5000, le=5000), NOT_BOOLEAN]
_Margin = Annotated[float, Field(ge=0, le=1000), NOT_BOOLEAN]
_SmallAngle = Annotated[float, Field(ge=-30, le=30), NOT_BOOLEAN]
_ConeAngle = Annotated[float, Field(ge=1, le=90), NOT_BOOLEAN]
_CradleAngle = Annotated[float, Field(gt=-180, lt=180, description="Negative for a left hand"), NOT_BOOLEAN]


def _reciprocal_advice(ratio: float) -> str:
    return (
        f"other programs state the ratio of roll as work turns per cradle turn; if {ratio:g} is such a ratio, give its "
        f"reciprocal, {1 / ratio:.6f}, as cradle_turns_per_work_turn"
    )


def _not_inverted(ratio: object) -> object:
    if isinstance(ratio, int | float) and 2 < ratio <= 50:
        raise ValueError(f"should be at most 2: {_reciprocal_advice(ratio)}")
    return ratio


_Ratio = Annotated[float, Field(ge=0.02, le=2), NOT_BOOLEAN, BeforeValidator(_not_inverted)]


class Blank(InputDocument):
    teeth: _Teeth
    mate_teeth: _Teeth | None = None
    shaft_angle_deg: Annotated[float, Field(ge=10, le=170), NOT_BOOLEAN] = 90.0
    pitch_angle_deg: _ConeAngle | None = Field(None, description="By default from the teeth and the shaft angle")
    outer_pitch_diameter_mm: Length
    face_width_mm: Length
    mean_cone_distance_mm: Length | None = Field(None, description="Of the mean point; by default mid-face")
    outer_addendum_mm: Length
    outer_dedendum_mm: Length
    addendum_angle_deg: _SmallAngle
    dedendum_angle_deg: _SmallAngle
    # These three do not shape the flanks, which are only checked against them.
    hand: Hand | None = None
    spiral_angle_deg: Annotated[float, Field(ge=0, le=70), NOT_BOOLEAN] | None = None
    outer_tooth_thickness_mm: Length | None = None

    @property
    def pitch_angle_rad(self) -> float:
        if self.pitch_angle_deg:
            return math.radians(self.pitch_angle_deg)
        shaft_rad = math.radians(self.shaft_angle_deg)
        return math.atan2(math.sin(shaft_rad), (self.mate_teeth or 0) / self.teeth + math.cos(shaft_rad))

    @property
    def heel_mm(self) -> float:
        """Return the outer cone distance. Like the next two, it runs from the apex along the pitch cone."""
        return self.outer_pitch_diameter_mm / 2 / math.sin(self.pitch_angle_rad)

    @property
    def toe_mm(self) -> float:
        return self.heel_mm - self.face_width_mm

    @property
    def mean_mm(self) -> float:
        return self.mean_cone_distance_mm or self.heel_mm - self.face_width_mm / 2

    @model_validator(mode="after")
    def _can_exist(self) -> Self:
        if self.mate_teeth is None and self.pitch_angle_deg is None:
            raise ValueError("give mate_teeth, or pitch_angle_deg")
        if self.pitch_angle_rad > math.pi / 2 + 1e-9:
            raise ValueError("the pitch angle is above 90°, and internal bevel gears are not supported")
        if self.face_width_mm > 0.6 * self.heel_mm:
            raise ValueError(f"face_width_mm is over 60% of the outer cone distance of {self.heel_mm:.3f} mm")
        if not self.toe_mm <= self.mean_mm <= self.heel_mm:
            raise ValueError(f"mean_cone_distance_mm is off the face, from {self.toe_mm:.3f} to {self.heel_mm:.3f} mm")
        return self


class Blade(InputDocument):
    point_radius_mm: Length
    angle_deg: Annotated[float, Field(ge=1, le=45), NOT_BOOLEAN]
    edge_radius_mm: _Margin = 0.0
    height_mm: Length | None = Field(None, description="Of the cutting edge, from the point")


class Cutter(InputDocument):
    inside: Blade = Field(description="It cuts the convex flank")
    outside: Blade = Field(description="It cuts the concave flank")


class FlankMachine(InputDocument):
    """What differs where a flank is cut in a set-up of its own."""

    radial_setting_mm: Length | None = None
    cradle_angle_deg: _CradleAngle | None = None
    root_angle_deg: _ConeAngle | None = None
    offset_mm: _Shift | None = None
    centre_to_back_mm: _Shift | None = None
    sliding_base_mm: _Shift | None = None
    cradle_turns_per_work_turn: _Ratio | None = None


class SetUp(InputDocument):
    radial_setting_mm: Length
    cradle_angle_deg: _CradleAngle
    root_angle_deg: _ConeAngle
    offset_mm: _Shift = 0.0
    centre_to_back_mm: _Shift = 0.0
    sliding_base_mm: _Shift = 0.0
    formed: bool = Field(False, description="Plunged, without a roll")
    cradle_turns_per_work_turn: _Ratio | None = None


class Machine(SetUp):
    convex: FlankMachine | None = None
    concave: FlankMachine | None = None

    def on(self, side: Side) -> SetUp:
        """Return the set-up that cuts this flank: the common settings, with the flank's own in their place."""
        own = getattr(self, side) or FlankMachine()
        values = {name: getattr(self, name) for name in SetUp.model_fields} | own.model_dump(exclude_none=True)
        return SetUp.model_construct(**values)

    @property
    def cuts_both_at_once(self) -> bool:
        return self.convex is None and self.concave is None

    @model_validator(mode="after")
    def _rolls(self) -> Self:
        if not self.formed and any(self.on(side).cradle_turns_per_work_turn is None for side in SIDES):
            raise ValueError("give cradle_turns_per_work_turn, or formed = true")
        if self.on("convex").cradle_angle_deg * self.on("concave").cradle_angle_deg <= 0:
            raise ValueError("the cradle angle must be negative on both flanks for a left hand, or else positive")
        return self


class Grid(InputDocument):
    """Columns run from the toe to the heel, square to the pitch cone. Rows run from the root to the tip."""

    columns: Annotated[int, Field(ge=3, le=45), NOT_BOOLEAN] = 9
    rows: Annotated[int, Field(ge=3, le=25), NOT_BOOLEAN] = 5
    toe_margin_mm: _Margin | None = Field(None, description="By default 10% of the face width")
    heel_margin_mm: _Margin | None = Field(None, description="By default 10% of the face width")
    tip_margin_mm: _Margin | None = Field(None, description="By default 10% of the whole depth at mid-face")
    root_margin_mm: _Margin | None = Field(None, description="By default 25% of the whole depth at mid-face")


class BevelSettings(InputDocument):
    blank: Blank
    cutter: Cutter
    machine: Machine
    grid: Grid = Grid()

    def blade(self, side: Side) -> Blade:
        return self.cutter.inside if side == "convex" else self.cutter.outside

    @property
    def hand(self) -> Hand:
        return "left" if self.machine.on("convex").cradle_angle_deg < 0 else "right"

    @property
    def inverted_ratio_advice(self) -> str | None:
        """Advise the reciprocal of a ratio of roll, where that is much nearer to the pitch cone's own, sin δ."""
        own = math.sin(self.blank.pitch_angle_rad)
        for set_up in map(self.machine.on, SIDES):
            ratio = None if set_up.formed else set_up.cradle_turns_per_work_turn
            if ratio and abs(math.log(ratio * own)) < abs(math.log(ratio / own)) / 2:
                return _reciprocal_advice(ratio)
        return None

    def refusal(self, cause: str, field: str = "machine") -> InputError:
        """Refuse these settings for what they cut, and name an inverted ratio of roll where that is likely."""
        return InputError("; ".join(filter(None, (cause, self.inverted_ratio_advice))), field=field)

    @model_validator(mode="after")
    def _agrees(self) -> Self:
        if self.blank.hand not in (None, self.hand):
            sign = "negative" if self.blank.hand == "left" else "positive"
            raise ValueError(
                f"machine.cradle_angle_deg must be {sign} for a {self.blank.hand} hand; mirror offset_mm too"
            )
        if self.machine.cuts_both_at_once and self.cutter.inside.point_radius_mm > self.cutter.outside.point_radius_mm:
            raise ValueError("cutter: the inside blade's point radius is above the outside blade's")
        return self
