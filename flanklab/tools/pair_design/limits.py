"""The limits of a pair. One list serves the refusals, the solutions and the diagram, so they cannot disagree."""

import math
import re
from dataclasses import dataclass

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.outline import outline_of
from flanklab.geometry.rack import ROUND_TOLERANCE, full_tip_radius
from flanklab.geometry.shift_plane import Meshes, single_mesh
from flanklab.schema import Floats
from flanklab.tools.pair_design.gears import CutGears
from flanklab.tools.pair_design.result import BrokenLimit, LimitName

GEAR_NAMES = ("first gear", "second gear")
LEAST_TIP_THICKNESS = 0.25
LEAST_TIP_CLEARANCE = 0.1
LEAST_TOTAL_CONTACT_RATIO = 1.2
MOST_SLIDING = 3.0
# Rounding must not decide: a value of exactly 0 breaks a limit of 0, and a value on any other limit keeps it.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Limit:
    """A limit, which is broken where `value` is below `least`, and does not apply where `value` is NaN."""

    name: LimitName
    hard: bool
    side: int | None
    value: Floats
    least: float

    @property
    def margin(self) -> Floats:
        return self.value - self.least + (_ROUNDING if self.least else -_ROUNDING)


_WORDING: dict[LimitName, str] = {
    "tool_tip": "the {gear}'s tool has no room for its tip radius: the largest that fits is {value:.4f} modules",
    "pointed_tip": "the {gear}'s teeth are pointed: their thickness at the tip comes to {value:.4f} mm",
    "root_interference": "interference: the other gear's tip runs {lack:.4f} mm of roll past the start of the {gear}'s "
    "involute, so shorten that tip or cut this root deeper",
    "undercut_shortens_contact": "the {gear}'s undercut takes {lack:.4f} mm off the path of contact",
    "tip_clearance": "the {gear}'s tip has no clearance to the other's root: {value:.4f} mm",
    "transverse_contact_ratio": "the transverse contact ratio is {value:.4f}, below 1",
    "undercut": "the {gear} is undercut: its profile shift is {value:.4f}, and {least:.4f} avoids that",
    "thin_tip": "the {gear}'s tip is {value:.4f} mm thick, under a quarter of a module",
    "small_tip_clearance": "the {gear}'s tip clears the other's root by {value:.4f} mm, under a tenth of a module",
    "total_contact_ratio": "the total contact ratio is {value:.4f}, below {least:g}",
    "sliding": "specific sliding at the {gear}'s root is {value:.2f}, beyond {least:g}",
}
_SOFT_FORM_OF = {"thin_tip": "pointed_tip", "small_tip_clearance": "tip_clearance"}


def limits_of(meshes: Meshes) -> list[Limit]:
    """Evaluate every limit over the meshes, and list the hard ones first."""
    rows: list[tuple[LimitName, bool, int | None, Floats, float]] = []
    for side, shifted in enumerate(meshes.gears):
        gear, tool, start_mm = shifted.cut.gear, shifted.cut.tool, meshes.start_roll_mm(side)
        is_undercut, on_involute_mm = shifted.is_undercut, start_mm - shifted.root_form_roll_mm
        full_radius = np.full_like(start_mm, full_tip_radius(tool.addendum, gear.pressure_angle_deg))
        # The standard tip radius, 0.38, is 0.37995 rounded up. That alone must not make a pair interfere.
        overrun_mm = ROUND_TOLERANCE * gear.module_mm
        # An undercut root may be out of the tip's way, even where that tip passes inside the base circle.
        room_mm = np.where(is_undercut, np.minimum(meshes.root_room_mm(side), gear.module_mm), on_involute_mm)
        rows += [
            ("tool_tip", True, side, full_radius, tool.tip_radius - ROUND_TOLERANCE),
            ("pointed_tip", True, side, shifted.tip_thickness_mm, 0),
            ("tip_clearance", True, side, meshes.tip_clearance_mm(side), 0),
            ("root_interference", True, side, room_mm, -overrun_mm),
            ("undercut_shortens_contact", True, side, np.where(is_undercut, on_involute_mm, np.nan), 0),
            ("undercut", False, side, shifted.shift, shifted.least_shift),
            ("thin_tip", False, side, shifted.tip_thickness_mm, LEAST_TIP_THICKNESS * gear.module_mm),
            ("small_tip_clearance", False, side, meshes.tip_clearance_mm(side), LEAST_TIP_CLEARANCE * gear.module_mm),
            ("sliding", False, side, meshes.sliding(side, meshes.active_start_roll_mm(side)), -MOST_SLIDING),
        ]
    rows += [
        ("transverse_contact_ratio", True, None, meshes.transverse_contact_ratio, 1),
        ("total_contact_ratio", False, None, meshes.total_contact_ratio, LEAST_TOTAL_CONTACT_RATIO),
    ]
    return sorted((Limit(*row) for row in rows), key=lambda limit: not limit.hard)


def broken_limits(gears: CutGears, centre_distance_mm: float) -> list[BrokenLimit]:
    """List the limits that one pair breaks, without the soft form of a hard limit that is broken too."""
    broken = [limit for limit in limits_of(single_mesh(gears, centre_distance_mm)) if limit.margin < 0]
    found = {(limit.name, limit.side) for limit in broken}
    reported = [
        _reported(limit, ("undercut", limit.side) in found)
        for limit in broken
        if (_SOFT_FORM_OF.get(limit.name), limit.side) not in found
    ]
    for side, cut in enumerate(gears):
        if {("tool_tip", side), ("pointed_tip", side)} & found:
            continue
        try:
            outline_of(cut)
        except InputError as error:
            message = f"on the {GEAR_NAMES[side]}, {error.cause}"
            reported.insert(0, BrokenLimit(name="tooth_form", hard=True, gear=side, message=message))
    return reported


def _reported(limit: Limit, is_undercut: bool) -> BrokenLimit:
    value, gear, wording = float(limit.value), GEAR_NAMES[limit.side or 0], _WORDING[limit.name]
    if limit.name == "tool_tip" and value < 0:
        wording = "the {gear}'s tool is too long for its pressure angle: its flanks meet before its tip"
    if limit.name == "root_interference" and is_undercut:
        wording = "interference: the other gear's tip digs {lack:.4f} mm into the {gear}'s root, so shorten that tip"
    # A limit that is only just broken needs more places, or its figure would seem to keep it.
    places = 1 - math.floor(math.log10(max(abs(value - limit.least), 1e-9)))
    if places > 3 and abs(value - limit.least) > _ROUNDING:
        wording = re.sub(r"\.\df}", f".{places}f}}", wording)
    message = wording.format(gear=gear, value=value, lack=-value, least=limit.least)
    return BrokenLimit(name=limit.name, hard=limit.hard, gear=limit.side, message=message)
