"""The flank as the envelope of the cutter's cone: where the cone's normal is square to the relative velocity.

In the machine's frame the cradle turns about z, the blades' points lie in z = 0, and the blades stand below that. A
point of the cone has a height up the blade, an angle about the cutter and a roll of the work. Newton's method finds all
three at once, for n · v = 0 and for the place's radius and z.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from flanklab.geometry.bevel.grid import FlankPoints, Places, found_points
from flanklab.geometry.bevel.settings import BevelSettings, Blade, SetUp, Side
from flanklab.schema import Floats

_MOST_ITERATIONS = 40
_CONVERGED_MM = 1e-9
_PROBES = np.vstack([np.zeros(3), 1e-6 * np.eye(3)])[:, :, None]
_LONGEST_STEP_RAD = 0.2
_PASSAGE = np.linspace(-1, 1, 201)[:, None]
_UNDERCUT_MM = 1e-5


@dataclass(frozen=True)
class _Generation:
    set_up: SetUp
    blade: Blade
    # 1 where the work's material lies outside the cone, on the concave flank; −1 where inside.
    outward: int

    @property
    def ratio(self) -> float:
        return 0.0 if self.set_up.formed else self.set_up.cradle_turns_per_work_turn or 0.0

    @cached_property
    def work_axes(self) -> Floats:
        """Return the gear's x, y and z axes before any roll, as rows in the machine's frame."""
        sine, cosine = (each(math.radians(self.set_up.root_angle_deg)) for each in (math.sin, math.cos))
        return np.array([[sine, 0, -cosine], [0, 1, 0], [cosine, 0, sine]])

    @cached_property
    def apex_mm(self) -> Floats:
        given = self.set_up
        along_axis_mm: Floats = given.centre_to_back_mm * self.work_axes[2]
        return along_axis_mm + (0, given.offset_mm, given.sliding_base_mm)  # noqa: RUF005

    def cutter_centre_mm(self, roll_rad: Floats) -> tuple[Floats, Floats]:
        cradle_rad = math.radians(self.set_up.cradle_angle_deg) + self.ratio * roll_rad
        return self.set_up.radial_setting_mm * np.cos(cradle_rad), self.set_up.radial_setting_mm * np.sin(cradle_rad)

    def on_cone(self, height_mm: Floats, about_rad: Floats, roll_rad: Floats) -> tuple[Floats, Floats]:
        """Return a point of the cutter's cone, and the normal there that points out of the work."""
        angle_rad, (centre_x, centre_y) = math.radians(self.blade.angle_deg), self.cutter_centre_mm(roll_rad)
        radius_mm = self.blade.point_radius_mm + self.outward * math.tan(angle_rad) * height_mm
        cosine, sine, across = np.cos(about_rad), np.sin(about_rad), -self.outward * math.cos(angle_rad)
        point_mm = np.stack([centre_x + radius_mm * cosine, centre_y + radius_mm * sine, -height_mm], axis=-1)
        return point_mm, np.stack([across * cosine, across * sine, np.full_like(sine, -math.sin(angle_rad))], axis=-1)

    def misses_mm(self, unknowns: Floats, radius_mm: Floats, z_mm: Floats) -> Floats:
        height_mm, about_rad, roll_rad = np.moveaxis(unknowns, -2, 0)
        point_mm, normal = self.on_cone(height_mm, about_rad, roll_rad)
        x, y, z = np.moveaxis((point_mm - self.apex_mm) @ self.work_axes.T, -1, 0)
        in_work = normal @ self.work_axes.T
        by_cradle_mm = self.ratio * (point_mm[..., 0] * normal[..., 1] - point_mm[..., 1] * normal[..., 0])
        meshing_mm = by_cradle_mm - (x * in_work[..., 1] - y * in_work[..., 0]) if self.ratio else roll_rad
        return np.stack([np.hypot(x, y) - radius_mm, z - z_mm, meshing_mm], axis=-1)

    def in_machine_mm(self, radius_mm: Floats, z_mm: Floats, angle_rad: Floats) -> Floats:
        in_work = np.broadcast_arrays(radius_mm * np.cos(angle_rad), radius_mm * np.sin(angle_rad), z_mm)
        from_apex_mm: Floats = np.stack(in_work, axis=-1) @ self.work_axes
        return self.apex_mm + from_apex_mm


def _generation(settings: BevelSettings, side: Side) -> _Generation:
    return _Generation(settings.machine.on(side), settings.blade(side), 1 if side == "concave" else -1)


def blade_reach_mm(settings: BevelSettings, side: Side, places: Places) -> Floats:
    """Return how far below each place the blades' points cut."""
    return -_generation(settings, side).in_machine_mm(places.radius_mm, places.z_mm, np.zeros(1))[..., 2]


def kinematic_flank(settings: BevelSettings, side: Side, places: Places) -> FlankPoints:
    """Find the flank's points and normals by the equation of meshing, n · v = 0, and mark those not generated."""
    cut = _generation(settings, side)
    radius_mm, z_mm = places.radius_mm.ravel(), places.z_mm.ravel()
    unknowns, converged = _solved(cut, _first_guess(cut, radius_mm, z_mm), radius_mm, z_mm)
    height_mm, _, roll_rad = unknowns
    point_mm, normal = cut.on_cone(*unknowns)
    x, y, _ = cut.work_axes @ (point_mm - cut.apex_mm).T
    angle_rad = np.arctan2(y, x) - roll_rad
    x, y, z = cut.work_axes @ normal.T
    cosine, sine = np.cos(roll_rad), np.sin(roll_rad)
    normals = np.stack([x * cosine + y * sine, y * cosine - x * sine, z], -1)

    straight_from_mm = cut.blade.edge_radius_mm * (1 - math.sin(math.radians(cut.blade.angle_deg)))
    is_off_blade = (height_mm < straight_from_mm) | (height_mm > (cut.blade.height_mm or math.inf))
    faults = np.select(
        [~converged, is_off_blade, _deepest_later_cut_mm(cut, radius_mm, z_mm, angle_rad) > _UNDERCUT_MM],
        ["no_solution", "off_blade", "undercut"],
        "",
    )
    if places.along_mm.ndim == 2:
        # Toward an undercut root the envelope turns back, and below that turn there is nothing to converge on.
        is_found = converged.reshape(places.along_mm.shape)
        faults[((is_found.cumsum(axis=0) == 0) & is_found.any(axis=0)).ravel()] = "undercut"
    return found_points(places, angle_rad, normals, faults)


def _first_guess(cut: _Generation, radius_mm: Floats, z_mm: Floats) -> Floats:
    """Start each place where it dips deepest into the cutter, with the cradle turned until the blade meets it."""
    x, y, z = cut.in_machine_mm(radius_mm, z_mm, np.zeros(1)).T
    reach_mm, radial_mm, cradle_rad = np.hypot(x, y), cut.set_up.radial_setting_mm, cut.set_up.cradle_angle_deg
    cosine = (reach_mm**2 + radial_mm**2 - cut.blade.point_radius_mm**2) / (2 * np.maximum(reach_mm, 1e-9) * radial_mm)
    meeting_rad = np.arctan2(y, x) + math.copysign(1, cradle_rad) * np.arccos(np.clip(cosine, -1, 1))
    roll_rad = (meeting_rad - math.radians(cradle_rad)) / cut.ratio if cut.ratio else np.zeros_like(x)
    centre_x, centre_y = cut.cutter_centre_mm(roll_rad)
    return np.array([-z, np.arctan2(y - centre_y, x - centre_x), roll_rad])


def _solved(cut: _Generation, unknowns: Floats, radius_mm: Floats, z_mm: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    for _ in range(_MOST_ITERATIONS):
        misses_mm = cut.misses_mm(unknowns + _PROBES, radius_mm, z_mm)
        converged = np.abs(misses_mm[0]).max(axis=-1) < _CONVERGED_MM
        if converged.all():
            break
        jacobians = np.moveaxis(misses_mm[1:] - misses_mm[0], 0, -1) / _PROBES.max()
        is_stuck = converged | (np.abs(np.linalg.det(jacobians)) < 1e-12)
        jacobians[is_stuck] = np.eye(3)
        step = np.linalg.solve(jacobians, misses_mm[0][..., None])[..., 0].T * ~is_stuck
        unknowns = unknowns - step / np.maximum(np.abs(step[1:]).max(axis=0) / _LONGEST_STEP_RAD, 1)
    return unknowns, converged


def _deepest_later_cut_mm(cut: _Generation, radius_mm: Floats, z_mm: Floats, angle_rad: Floats) -> Floats:
    """Return how deep each point enters the blade as it passes the cutter. The true envelope only touches it."""
    if not cut.ratio:
        return np.zeros_like(radius_mm)
    above_points_mm = cut.apex_mm[2] + z_mm * cut.work_axes[2, 2]
    entry_rad = np.arccos(np.clip(above_points_mm / np.maximum(-radius_mm * cut.work_axes[0, 2], 1e-9), -1, 1))
    passing_rad = _PASSAGE * entry_rad
    x, y, z = np.moveaxis(cut.in_machine_mm(radius_mm, z_mm, passing_rad), -1, 0)
    centre_x, centre_y = cut.cutter_centre_mm(passing_rad - angle_rad)
    blade_rad, edge_mm = math.radians(cut.blade.angle_deg), cut.blade.edge_radius_mm
    corner_centre_mm = edge_mm * math.tan(math.pi / 4 - blade_rad / 2)
    rounded_mm = np.sqrt(np.maximum(edge_mm**2 - (edge_mm + z) ** 2, 0)) - corner_centre_mm
    reach_mm = np.where(-z < edge_mm * (1 - math.sin(blade_rad)), rounded_mm, -z * math.tan(blade_rad))
    depth_mm = reach_mm - cut.outward * (np.hypot(x - centre_x, y - centre_y) - cut.blade.point_radius_mm)
    return np.asarray(depth_mm.max(axis=0))
