"""The width of the slot between a bevel gear's two flanks, and the tooth that it leaves."""

import math
from collections.abc import Callable

from flanklab.geometry.bevel.grid import FlankPoints, Places, on_pitch_cone
from flanklab.geometry.bevel.settings import SIDES, BevelSettings, Side
from flanklab.schema import Floats


def slot_rad(settings: BevelSettings, flanks: dict[Side, FlankPoints]) -> Floats:
    """Return the angle about the axis that the slot covers between its two flanks, at each place."""
    return (flanks["concave"].angle_rad - flanks["convex"].angle_rad) * (1 if settings.hand == "left" else -1)


def outer_thickness_mm(settings: BevelSettings, found: Callable[[Side, Places], FlankPoints]) -> float | None:
    """Return the tooth's arc on the outer pitch circle; None if its flanks are cut apart or not generated there."""
    blank = settings.blank
    heel = {side: found(side, on_pitch_cone(blank, blank.heel_mm)) for side in SIDES}
    tooth_mm = blank.outer_pitch_diameter_mm / 2 * (2 * math.pi / blank.teeth - float(slot_rad(settings, heel)[0]))
    return tooth_mm if settings.machine.cuts_both_at_once and math.isfinite(tooth_mm) else None
