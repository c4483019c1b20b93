"""A part: what the drawing says of a gear."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, model_validator

from flanklab.geometry.gear import Gear
from flanklab.geometry.pair import Pair, tight_centre_distance_mm
from flanklab.model.inches import MM_PER_INCH, DrawingDocument
from flanklab.model.tolerance import Tolerance
from flanklab.schema import (
    MAX_TEETH,
    NOT_BOOLEAN,
    FaceWidth,
    HelixAngle,
    InputDocument,
    Label,
    Length,
    Micrometres,
    Module,
    Position,
    PressureAngle,
)
from flanklab.standards import standard_named
from flanklab.standards.standard import Recipe
from flanklab.vocabulary import FLANKS, Flank, Numbering

# A gear caches what it derives, so equal parts share one.
_shared_gear = lru_cache(maxsize=256)(Gear)
_Document = TypeVar("_Document", bound=InputDocument)
_HAND_KEY = re.compile(r"(.*[_ ])?hand([_ ].*)?|(helix|lead)_direction|(flanken|steigungs)richtung", re.IGNORECASE)
_HAND_IN_ANGLE = re.compile(r"\W*([lr]h?|left|right)\W*\d.*|.*\d\W*([lr]h?|left|right)\b.*", re.IGNORECASE)
INCH_ADVICE = "state the part with diametral_pitch and with keys that end in _in, such as face_width_in"


def _ascending(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[1] - ends[0] < 0.001:
        raise ValueError(f"the range must start below its end, but runs from {ends[0]:g} to {ends[1]:g}")
    return ends


def _external(teeth: object) -> object:
    if isinstance(teeth, int | float) and teeth < 0:
        raise ValueError("a negative tooth count means an internal gear, and internal gears are not supported")
    return teeth


def without_hand(data: Any) -> Any:
    """Refuse a hand that is stated in words, and say how to state it."""
    if isinstance(data, Mapping):
        angle = data.get("helix_angle_deg")
        in_angle = isinstance(angle, str) and _HAND_IN_ANGLE.fullmatch(angle[:60])
        if in_angle or any(_HAND_KEY.fullmatch(str(key)[:60]) for key in data):
            raise ValueError(
                "the hand is not stated in words, but by the sign of helix_angle_deg: a left hand is a negative angle, "
                "and a right hand a positive one"
            )
    return data


Teeth = Annotated[int, Field(ge=3, le=MAX_TEETH), NOT_BOOLEAN, BeforeValidator(_external)]
ProfileShift = Annotated[float, Field(ge=-10, le=10), NOT_BOOLEAN]
Range = Annotated[tuple[Position, Position], AfterValidator(_ascending)]


class FlankRanges(DrawingDocument):
    profile_diameters_mm: Range | None = None
    tip_relief_diameters_mm: Range | None = None
    helix_mm: Range | None = None


class EvaluationRanges(FlankRanges):
    """The stretches of a trace that count. `left` and `right` override what holds for both flanks."""

    left: FlankRanges | None = None
    right: FlankRanges | None = None

    def on(self, flank: Flank) -> FlankRanges:
        return _overridden(FlankRanges, self, getattr(self, flank))


class Relief(DrawingDocument):
    """Material taken off from `diameters_mm[0]` to `diameters_mm[1]`, reaching `amount_um` at the tooth's end."""

    diameters_mm: Range
    amount_um: Annotated[Micrometres, Field(lt=0, description="Negative, like every relief")]
    shape: Literal["linear", "parabolic"] = "linear"


class EndRelief(DrawingDocument):
    """Material taken off over `length_mm` at both faces."""

    length_mm: Length
    amount_um: Annotated[Micrometres, Field(lt=0, description="Negative, like every relief")]
    shape: Literal["linear", "parabolic"] = "linear"


class FlankModifications(InputDocument):
    profile_slope_um: Micrometres | None = None
    profile_crowning_um: Micrometres | None = None
    tip_relief: Relief | None = None
    root_relief: Relief | None = None
    helix_slope_um: Micrometres | None = None
    helix_crowning_um: Micrometres | None = None
    end_relief: EndRelief | None = None


class Modifications(FlankModifications):
    """The designed departures from the involute helicoid. `left` and `right` override what holds for both flanks."""

    left: FlankModifications | None = None
    right: FlankModifications | None = None

    def on(self, flank: Flank) -> FlankModifications:
        return _overridden(FlankModifications, self, getattr(self, flank))


def _overridden(kind: type[_Document], both: _Document, one: _Document | None) -> _Document:
    own = {name: value for name, value in (vars(one) if one else {}).items() if value is not None}
    return kind.model_validate({name: getattr(both, name) for name in kind.model_fields} | own)


class Master(DrawingDocument):
    """The perfect gear to roll against: the part's module and angles, with the opposite hand."""

    teeth: Teeth
    profile_shift: ProfileShift = 0.0
    tip_diameter_mm: Length | None = None
    centre_distance_mm: Length | None = None


class SingleFlankSettings(InputDocument):
    """Dynamic deviations compare only at equal settings, so the settings belong to the part."""

    samples_per_pitch: Literal[32, 64, 128, 256, 512] = 128
    spline_samples_per_pitch: Literal[8, 16, 32, 64, 128, 256, 512] = 32
    cutoff_mesh_harmonics: Annotated[float, Field(ge=0.5, le=16), NOT_BOOLEAN] = 4.0

    @model_validator(mode="after")
    def _spline_uses_simulated_samples(self) -> Self:
        if self.spline_samples_per_pitch > self.samples_per_pitch:
            raise ValueError("spline_samples_per_pitch cannot exceed samples_per_pitch")
        return self


class TableSettings(InputDocument):
    """What holds for this part's tables where their title rows do not say."""

    numbering: Numbering = "clockwise"
    filtered: Annotated[bool, Field(description="The traces need no further filter")] = False


class Part(DrawingDocument):
    """Drawing data and tolerances of an external spur or helical gear."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "number": "G-24",
                    "teeth": 24,
                    "module_mm": 3,
                    "pressure_angle_deg": 20,
                    "face_width_mm": 20,
                    "tolerance": {"standard": "DIN 3962", "class": 7, "limits": {"runout": {"class": 8}}},
                }
            ]
        }
    )

    number: Label | None = None
    teeth: Teeth
    module_mm: Module
    pressure_angle_deg: PressureAngle = 20.0
    helix_angle_deg: HelixAngle = 0.0
    face_width_mm: FaceWidth
    profile_shift: ProfileShift | None = None
    tip_diameter_mm: Length | None = None
    tip_form_diameter_mm: Annotated[Length | None, Field(description="Where the tip chamfer starts")] = None
    evaluation: EvaluationRanges = EvaluationRanges()
    modifications: Modifications = Modifications()
    tolerance: Tolerance = Tolerance()
    master: Master | None = None
    single_flank: SingleFlankSettings = SingleFlankSettings()
    columns: Annotated[
        dict[Label, Label] | None,
        Field(max_length=200, description="By a table's own heading or column number, the plain heading to read it as"),
    ] = None
    tables: TableSettings | None = None

    @property
    def gear(self) -> Gear:
        """Return the nominal geometry, with no shift where none is stated, and the involute up to any chamfer."""
        return _shared_gear(
            self.teeth,
            self.module_mm,
            self.pressure_angle_deg,
            self.helix_angle_deg,
            self.face_width_mm,
            self.profile_shift or 0.0,
            self.tip_form_diameter_mm or self.tip_diameter_mm,
        )

    @property
    def recipe(self) -> Recipe:
        """Return how the part's own standard evaluates traces and pitch."""
        return standard_named(self.tolerance.standard).recipe

    @property
    def master_pair(self) -> Pair | None:
        """Return the gear in mesh with the drawing's master, or None where the drawing names no master."""
        if self.master is None:
            return None
        gear = self.gear
        mate = replace(
            gear,
            teeth=self.master.teeth,
            helix_angle_deg=-self.helix_angle_deg,
            profile_shift=self.master.profile_shift,
            tip_form_diameter_mm=self.master.tip_diameter_mm,
        )
        centre_distance_mm = self.master.centre_distance_mm or tight_centre_distance_mm(gear, mate)
        if centre_distance_mm is None or centre_distance_mm <= gear.base_radius_mm + mate.base_radius_mm:
            raise ValueError("master: the base circles overlap at this centre distance")
        return Pair(gear, mate, centre_distance_mm)

    _without_hand = model_validator(mode="before")(without_hand)

    @model_validator(mode="after")
    def _can_exist(self) -> Self:
        self._check_tip()
        for flank in FLANKS:
            self._check_ranges(flank)
            self._check_slope_limits(flank)
        if pair := self.master_pair:
            if pair.transverse_contact_ratio <= 0:
                raise ValueError("master: its teeth do not reach the gear's at this centre distance")
            if pair.interferes:
                raise ValueError("master: interference, a tip reaches inside the other gear's base circle")
        return self

    def _check_tip(self) -> None:
        gear = self.gear
        for diameter_mm in filter(None, (self.tip_diameter_mm, self.tip_form_diameter_mm)):
            # An unstated profile shift may be anything usual.
            leeway_mm = (3 if self.profile_shift is not None else 6) * self.module_mm
            if abs(diameter_mm - gear.standard_tip_diameter_mm) > leeway_mm:
                raise ValueError(
                    f"a tip diameter of {diameter_mm:g} mm does not fit {self.teeth} teeth of module "
                    f"{self.module_mm:g} mm, which give about {gear.standard_tip_diameter_mm:.1f} mm"
                    + self._inch_advice(diameter_mm)
                )
        if self.tip_diameter_mm and (self.tip_form_diameter_mm or 0) > self.tip_diameter_mm:
            raise ValueError("tip_form_diameter_mm lies outside tip_diameter_mm")
        if gear.tip_roll_mm <= gear.rack_start_roll_mm:
            raise ValueError("the tip diameter and the profile shift leave no involute flank")

    def _inch_advice(self, diameter_mm: float) -> str:
        """Return advice where a diameter would lie on the teeth if it, the module or both were in an inch's terms."""
        modules = self.gear.reference_diameter_mm / self.module_mm
        readings = [
            (diameter_mm * MM_PER_INCH, self.module_mm),
            (diameter_mm * MM_PER_INCH, MM_PER_INCH / self.module_mm),
            (diameter_mm, MM_PER_INCH / self.module_mm),
            (diameter_mm, MM_PER_INCH * self.module_mm),
        ]
        fits = any(abs(length_mm / module_mm - modules) < 4 for length_mm, module_mm in readings)
        return f". The figures fit as inches or as a diametral pitch: if so, {INCH_ADVICE}" if fits else ""

    def _check_slope_limits(self, flank: Flank) -> None:
        for name in ("profile_slope", "helix_slope"):
            limit = self.tolerance.limits[name].on(flank) if name in self.tolerance.limits else None
            is_designed = getattr(self.modifications.on(flank), f"{name}_um")
            if is_designed and limit and not (limit.lower_um or 0) <= 0 <= (limit.upper_um or 0):
                raise ValueError(
                    f"tolerance.limits.{name}: these limits apply to the departure from the designed slope, so they "
                    "must include 0. Subtract the designed slope from them"
                )

    def _check_ranges(self, flank: Flank) -> None:
        gear, ranges, design = self.gear, self.evaluation.on(flank), self.modifications.on(flank)
        base_mm, tip_mm = 2 * gear.base_radius_mm, gear.diameter_mm(gear.tip_roll_mm)
        diameters = {
            "evaluation.profile_diameters_mm": ranges.profile_diameters_mm,
            "evaluation.tip_relief_diameters_mm": ranges.tip_relief_diameters_mm,
            "modifications.tip_relief": design.tip_relief and design.tip_relief.diameters_mm,
            "modifications.root_relief": design.root_relief and design.root_relief.diameters_mm,
        }
        for name, ends in diameters.items():
            if ends and not (base_mm - 0.01 <= ends[0] < tip_mm and base_mm < ends[1] <= tip_mm + 2 * self.module_mm):
                raise ValueError(
                    f"{name}: {ends[0]:g} to {ends[1]:g} mm is not on the flank, which runs from the base circle "
                    f"({base_mm:.3f} mm) to the tip ({tip_mm:.3f} mm){self._inch_advice(ends[1])}"
                )
        if ranges.helix_mm and not (ranges.helix_mm[0] >= 0 and ranges.helix_mm[1] <= self.face_width_mm + 0.01):
            raise ValueError(f"evaluation.helix_mm must lie on the face, from 0 to {self.face_width_mm:g} mm")
