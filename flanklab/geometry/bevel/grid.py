"""Places on a flank, each a circle about the gear's axis, and the points found on them."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from flanklab.errors import InputError
from flanklab.geometry.bevel.settings import Blank, Grid
from flanklab.schema import Floats

Fault = Literal["undercut", "off_blade", "no_solution"]


@dataclass(frozen=True, eq=False)
class Places:
    """Circles about the axis, by cone distance from the apex and height above the pitch cone, in any one shape."""

    along_mm: Floats
    height_mm: Floats
    pitch_angle_rad: float

    @property
    def radius_mm(self) -> Floats:
        return self.along_mm * math.sin(self.pitch_angle_rad) + self.height_mm * math.cos(self.pitch_angle_rad)

    @property
    def z_mm(self) -> Floats:
        return self.along_mm * math.cos(self.pitch_angle_rad) - self.height_mm * math.sin(self.pitch_angle_rad)


@dataclass(frozen=True, eq=False)
class FlankPoints:
    """The flank's point on each place, in the places' shape. Where `faults` is not empty, the numbers are NaN."""

    places: Places
    angle_rad: Floats
    # The normals point out of the material, in the gear's frame, with x, y and z along the last axis.
    normals: Floats
    faults: NDArray[np.str_]

    @property
    def points_mm(self) -> Floats:
        radius_mm, z_mm = self.places.radius_mm, self.places.z_mm + 0 * self.angle_rad
        return np.stack([radius_mm * np.cos(self.angle_rad), radius_mm * np.sin(self.angle_rad), z_mm], axis=-1)

    @property
    def cone_normals(self) -> Floats:
        """Return the normals' components along the pitch cone, around the axis and up from that cone."""
        x, y, z = np.moveaxis(self.normals, -1, 0)
        cosine, sine, pitch_rad = np.cos(self.angle_rad), np.sin(self.angle_rad), self.places.pitch_angle_rad
        outward = x * cosine + y * sine
        along = outward * math.sin(pitch_rad) + z * math.cos(pitch_rad)
        return np.stack([along, y * cosine - x * sine, outward * math.cos(pitch_rad) - z * math.sin(pitch_rad)], -1)

    @property
    def um_per_rad(self) -> Floats:
        """Return the material that turning the flank about the axis adds along the normal, per radian."""
        return 1000 * self.places.radius_mm * self.cone_normals[..., 1]


def found_points(places: Places, angle_rad: Floats, normals: Floats, faults: NDArray[np.str_]) -> FlankPoints:
    """Shape flat arrays like the places. Points not generated become NaN, so that no caller can use them."""
    shape, blank = places.along_mm.shape, np.where(faults == "", 0, np.nan)
    return FlankPoints(
        places, (angle_rad + blank).reshape(shape), (normals + blank[:, None]).reshape(*shape, 3), faults.reshape(shape)
    )


def on_pitch_cone(blank: Blank, along_mm: float) -> Places:
    return Places(np.array([along_mm]), np.zeros(1), blank.pitch_angle_rad)


def tip_and_root_mm(blank: Blank, along_mm: Floats) -> tuple[Floats, Floats]:
    """Return the heights of the tip and the root above the pitch cone, at these cone distances."""
    inward_mm = blank.heel_mm - along_mm
    tip_mm = blank.outer_addendum_mm - inward_mm * math.tan(math.radians(blank.addendum_angle_deg))
    return tip_mm, inward_mm * math.tan(math.radians(blank.dedendum_angle_deg)) - blank.outer_dedendum_mm


def grid_places(blank: Blank, grid: Grid) -> Places:
    """Lay out the measuring grid (rows × columns) within its margins at the toe, heel, tip and root."""

    def margin_mm(given_mm: float | None, usual_mm: float) -> float:
        return usual_mm if given_mm is None else given_mm

    toe_mm = blank.toe_mm + margin_mm(grid.toe_margin_mm, 0.1 * blank.face_width_mm)
    heel_mm = blank.heel_mm - margin_mm(grid.heel_margin_mm, 0.1 * blank.face_width_mm)
    if heel_mm - toe_mm < 0.05 * blank.face_width_mm:
        raise InputError("the margins at the toe and the heel leave nothing of the face", field="grid")
    along_mm = np.linspace(toe_mm, heel_mm, grid.columns)
    depth_mm = float(np.subtract(*tip_and_root_mm(blank, np.array(blank.heel_mm - blank.face_width_mm / 2))))
    tip_mm, root_mm = tip_and_root_mm(blank, along_mm)
    top_mm = tip_mm - margin_mm(grid.tip_margin_mm, 0.1 * depth_mm)
    bottom_mm = root_mm + margin_mm(grid.root_margin_mm, 0.25 * depth_mm)
    if depth_mm <= 0 or (top_mm - bottom_mm).min() < 0.05 * depth_mm:
        raise InputError("the blank's cones and the margins at the tip and the root leave no height", field="grid")
    places = Places(np.tile(along_mm, (grid.rows, 1)), np.linspace(bottom_mm, top_mm, grid.rows), blank.pitch_angle_rad)
    if places.radius_mm.min() <= 0:
        raise InputError("the root reaches the gear's axis", field="blank")
    return places


def angles_deg(cone_normal: Floats) -> tuple[float, float]:
    """Return the spiral angle and the normal pressure angle of a flank with this normal, of any length."""
    along, around, up = cone_normal
    return math.degrees(math.atan2(abs(along), abs(around))), math.degrees(math.atan2(up, math.hypot(along, around)))
