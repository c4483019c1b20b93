"""The flank by simulated cutting: step through the roll, and keep the furthest cut along each place's circle.

This checks the kinematic method, and takes nothing from it. It knows no normal and no velocity: only where the
machine's slides put the work, and whether a point is then inside the blade.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from flanklab.errors import InputError
from flanklab.geometry.bevel.grid import FlankPoints, Places, found_points
from flanklab.geometry.bevel.settings import BevelSettings, Blade, SetUp, Side
from flanklab.schema import Floats

_HALVINGS = 36
_SURVEY_RAD = np.radians(np.linspace(-75, 75, 301))
_MOST_CUTS = 4e6
_CUTS_AT_ONCE = 50_000
_NEIGHBOUR_MM = 0.01


@dataclass(frozen=True)
class _Machine:
    set_up: SetUp
    blade: Blade
    side: Side

    @property
    def toward_tooth(self) -> float:
        """Return the sense of turning about the axis that leads from the slot into this flank."""
        return math.copysign(1, self.set_up.cradle_angle_deg) * (1 if self.side == "convex" else -1)

    def seen_from_cutter(self, circles: Floats, turn_rad: Floats, cradle_rad: Floats) -> tuple[Floats, Floats]:
        """Return a point's distance from the cutter's axis and height up the blade. `circles` is radius and z."""
        given, tilt = self.set_up, np.exp(1j * math.radians(self.set_up.root_angle_deg))
        # In the plane of the two axes, the work's axis is swung up from the cradle's face by the root angle.
        in_plane_mm = (circles[1] + given.centre_to_back_mm - 1j * circles[0] * np.cos(turn_rad)) * tilt
        on_cradle_mm = in_plane_mm.real + 1j * (circles[0] * np.sin(turn_rad) + given.offset_mm)
        spindle_mm = given.radial_setting_mm * np.exp(1j * (math.radians(given.cradle_angle_deg) + cradle_rad))
        return np.abs(on_cradle_mm - spindle_mm), -(in_plane_mm.imag + given.sliding_base_mm)

    def is_cut(self, circles: Floats, turn_rad: Floats, cradle_rad: Floats) -> NDArray[np.bool_]:
        """Say whether the point lies behind the blade's straight edge, or within its rounded corner."""
        distance_mm, height_mm = self.seen_from_cutter(circles, turn_rad, cradle_rad)
        proud_mm = (distance_mm - self.blade.point_radius_mm) * (1 if self.side == "concave" else -1)
        lean, corner_mm = np.exp(1j * math.radians(self.blade.angle_deg)), self.blade.edge_radius_mm
        section_mm = proud_mm + 1j * height_mm
        from_centre_mm = section_mm - corner_mm * (1j - (1 - lean.imag) / lean.real)
        is_in_corner = (from_centre_mm.real > 0) & ((from_centre_mm * lean).imag < 0)
        return np.asarray(np.where(is_in_corner, abs(from_centre_mm) <= corner_mm, (section_mm * lean).real <= 0))

    def dip_rad(self, circles: Floats) -> Floats:
        """Return the turn, either way, within which each circle dips below the blades' points."""
        deepest_mm, shallowest_mm = (
            self.seen_from_cutter(circles, np.array(turn), np.zeros(1))[1] for turn in (0, np.pi)
        )
        return np.asarray(np.arccos(np.clip(1 - 2 * deepest_mm / np.maximum(deepest_mm - shallowest_mm, 1e-9), -1, 1)))

    def crossing_rad(self, circles: Floats, cradle_rad: Floats) -> Floats:
        """Bisect for the turn at which each circle leaves the blade. It is NaN where it misses the blade's side."""
        whole_rad = self.toward_tooth * self.dip_rad(circles) + 0 * cradle_rad
        cut_rad = -whole_rad
        crosses = self.is_cut(circles, cut_rad, cradle_rad) & ~self.is_cut(circles, whole_rad, cradle_rad)
        for _ in range(_HALVINGS):
            middle_rad = (cut_rad + whole_rad) / 2
            is_cut = self.is_cut(circles, middle_rad, cradle_rad)
            cut_rad, whole_rad = np.where(is_cut, middle_rad, cut_rad), np.where(is_cut, whole_rad, middle_rad)
        return np.where(crosses, cut_rad, np.nan)


def cut_flank(settings: BevelSettings, side: Side, places: Places, step_deg: float) -> FlankPoints:
    """Find the flank's points by simulated cutting, with the work turned by `step_deg` from cut to cut."""
    machine = _Machine(settings.machine.on(side), settings.blade(side), side)
    ratio = 0 if machine.set_up.formed else machine.set_up.cradle_turns_per_work_turn or 0
    circles = np.array([places.radius_mm.ravel(), places.z_mm.ravel()])
    work_rad = _roll_steps_rad(machine, circles, ratio, math.radians(step_deg)) if ratio else np.zeros(1)

    stretches = np.array_split(work_rad, 1 + work_rad.size * circles.shape[1] // _CUTS_AT_ONCE)
    turn_rad = np.vstack([machine.crossing_rad(circles, ratio * each[:, None]) for each in stretches])
    reach_rad = np.nan_to_num(machine.toward_tooth * (turn_rad - work_rad[:, None]), nan=-np.inf)
    last, every = reach_rad.argmax(axis=0), np.arange(circles.shape[1])
    turn_rad, cradle_rad = turn_rad[last, every], ratio * work_rad[last]
    angle_rad = turn_rad - work_rad[last]

    # A cut that is the furthest just as the circle leaves the blade's side was made by the blade's corner.
    beside_rad = np.pad(reach_rad, ((1, 1), (0, 0)), constant_values=-np.inf)
    is_at_corner = np.isinf(np.minimum(beside_rad[last, every], beside_rad[last + 2, every])) & bool(ratio)
    height_mm = machine.seen_from_cutter(circles, np.nan_to_num(turn_rad), cradle_rad)[1]
    corner_mm = machine.blade.edge_radius_mm * (1 - math.sin(math.radians(machine.blade.angle_deg)))
    is_off_blade = np.isnan(turn_rad) | is_at_corner | (height_mm < corner_mm)
    is_off_blade |= height_mm > (machine.blade.height_mm or math.inf)
    normals = machine.toward_tooth * _facet_normals(machine, circles, cradle_rad, turn_rad, angle_rad)
    return found_points(places, angle_rad, normals, np.where(is_off_blade | np.isnan(normals[:, 0]), "off_blade", ""))


def _roll_steps_rad(machine: _Machine, circles: Floats, ratio: float, step_rad: float) -> Floats:
    """Return the work's angles, a step apart, over the part of the roll in which the blade's side cuts."""
    dip_rad = machine.dip_rad(circles)
    ends = [machine.is_cut(circles, each, _SURVEY_RAD[:, None]) for each in (-dip_rad, dip_rad)]
    cutting_rad = _SURVEY_RAD[(ends[0] != ends[1]).any(axis=1)]
    if not len(cutting_rad):
        return np.zeros(1)
    spare_rad = _SURVEY_RAD[1] - _SURVEY_RAD[0]
    first, last = (int(each / ratio // step_rad) for each in (cutting_rad[0] - spare_rad, cutting_rad[-1] + spare_rad))
    if (last - first) * circles.shape[1] > _MOST_CUTS:
        raise InputError(
            "too fine for this roll and grid: take a longer step, or fewer points", field="cutting_step_deg"
        )
    return step_rad * np.arange(first, last + 2, dtype=float)


def _facet_normals(
    machine: _Machine, circles: Floats, cradle_rad: Floats, turn_rad: Floats, angle_rad: Floats
) -> Floats:
    """Find the last facet's normals from its marks on two neighbouring circles. They point to smaller angles."""
    by_radius, by_z = (
        (machine.crossing_rad(circles + _NEIGHBOUR_MM * each[:, None], cradle_rad) - turn_rad) / _NEIGHBOUR_MM
        for each in np.eye(2)
    )
    in_plane = (by_radius - 1j / circles[0]) * np.exp(1j * np.nan_to_num(angle_rad))
    normals = np.stack([in_plane.real, in_plane.imag, by_z], axis=-1)
    return np.asarray(normals / np.linalg.norm(normals, axis=-1, keepdims=True))
