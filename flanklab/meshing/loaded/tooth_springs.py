"""The stiffness of one pair along the path of contact, in the transverse section and per mm of face width."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.gear import Gear
from flanklab.geometry.pair import Pair
from flanklab.geometry.rack import RackTool, root_diameter_mm
from flanklab.meshing.stiffness.hertz import Material
from flanklab.meshing.stiffness.pair_stiffness import pair_stiffness_n_per_mm_um
from flanklab.meshing.stiffness.tooth import standard_tool
from flanklab.model.results import Notice
from flanklab.schema import Floats

_POSITIONS = 65
# Both are in modules.
_LEAST_TIP_CLEARANCE, _USUAL_TIP_CLEARANCE = 0.1, 0.25


def virtual_spur_pair(pair: Pair) -> Pair:
    """Return the spur pair of this one's normal section, with its shifts, addenda and working pressure angle."""
    if not pair.gear.helix_angle_deg:
        return pair

    def virtual(gear: Gear) -> Gear:
        teeth = round(gear.virtual_teeth)
        tip_mm = teeth * gear.module_mm + gear.diameter_mm(gear.tip_roll_mm) - gear.reference_diameter_mm
        return replace(gear, teeth=teeth, helix_angle_deg=0.0, tip_form_diameter_mm=tip_mm)

    gear, mate = virtual(pair.gear), virtual(pair.mate)
    working_rad = math.asin(math.sin(pair.working_pressure_angle_rad) * math.cos(pair.gear.base_helix_angle_rad))
    return Pair(gear, mate, (gear.base_radius_mm + mate.base_radius_mm) / math.cos(working_rad))


@dataclass(frozen=True)
class ToothSprings:
    pair: Pair
    materials: tuple[Material, Material]
    stated_n_per_mm_um: float | None

    @cached_property
    def roll_mm(self) -> Floats:
        return np.linspace(self.pair.start_roll_mm, self.pair.gear.tip_roll_mm, _POSITIONS)

    @property
    def contact_modulus_mpa(self) -> float:
        return 1 / sum(1 / material.plane_strain_modulus_mpa for material in self.materials)

    def stiffness_n_per_mm_um(self, force_n: float) -> Floats:
        """Return the stiffness at `roll_mm`: as stated, or the secant one at this force's mean line load."""
        if self.stated_n_per_mm_um:
            return np.full(_POSITIONS, self.stated_n_per_mm_um)
        pair, spur = self.pair, virtual_spur_pair(self.pair)
        load_n_per_mm = force_n / min(pair.gear.face_width_mm, pair.mate.face_width_mm) / pair.transverse_contact_ratio
        roll_mm = np.linspace(spur.start_roll_mm, spur.gear.tip_roll_mm, _POSITIONS)
        try:
            normal = pair_stiffness_n_per_mm_um(spur, roll_mm, load_n_per_mm, self.materials, self._tools)
        except InputError as error:
            raise InputError(f"no tooth stiffness can be worked out: {error.cause}") from None
        # Approach and force each lose cos βb on the way to and from the normal, and the longer line gives one back.
        return normal * math.cos(pair.gear.base_helix_angle_rad)

    def squared_pressure_per_load(self, roll_mm: Floats) -> Floats:
        """Return Hertz's p² over the line load, in MPa² per N/mm, with the normal section's curvatures."""
        curvature_per_mm = 1 / roll_mm + 1 / (self.pair.line_of_action_mm - roll_mm)
        return self.contact_modulus_mpa / math.pi * curvature_per_mm * math.cos(self.pair.gear.base_helix_angle_rad)

    @property
    def notices(self) -> list[Notice]:
        return [
            Notice(
                code="root_assumed",
                message=f"A standard root is too shallow for the other gear's tip, so the {name}'s stiffness is that "
                f"of a tooth cut {tool.addendum:.2f} modules deep.",
            )
            for name, tool in zip(("gear", "mate"), self._tools, strict=True)
            if tool and not self.stated_n_per_mm_um
        ]

    @cached_property
    def _tools(self) -> tuple[RackTool | None, RackTool | None]:
        """Choose each gear's tool, since a part does not state its root. None stands for the standard one."""

        def tool(gear: Gear, other: Gear) -> RackTool | None:
            usual = RackTool()
            reached_mm = 2 * self.pair.centre_distance_mm - other.diameter_mm(other.tip_roll_mm)
            clearance = (reached_mm - root_diameter_mm(gear, usual)) / 2 / gear.module_mm
            if clearance >= _LEAST_TIP_CLEARANCE:
                return None
            addendum = usual.addendum + _USUAL_TIP_CLEARANCE - clearance
            return standard_tool(gear.pressure_angle_deg, addendum)

        return tool(self.pair.gear, self.pair.mate), tool(self.pair.mate, self.pair.gear)
