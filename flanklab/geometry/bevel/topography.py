"""How a flank departs from its nominal one, along the normal. More material is positive."""

from dataclasses import dataclass, replace

import numpy as np
from pydantic import Field

from flanklab.errors import InputError
from flanklab.geometry.bevel.envelope import kinematic_flank
from flanklab.geometry.bevel.grid import FlankPoints, angles_deg, grid_places, on_pitch_cone, tip_and_root_mm
from flanklab.geometry.bevel.settings import BevelSettings, Side
from flanklab.schema import Floats, OutputDocument

Table = list[list[float | None]]


class Topography(OutputDocument):
    """Tables have a list for each row, from the root up, and in it an entry for each column, from the toe on."""

    deviation_um: Table = Field(description="With the flank turned until it is 0 at the reference point")
    along_mm: list[float] = Field(description="Each column's distance from the pitch apex")
    height_mm: Table = Field(description="Above the pitch cone")
    reference_row: int
    reference_column: int
    min_um: float
    max_um: float
    pressure_angle_error_deg: float | None = Field(description="Null where too few points are known")
    spiral_angle_error_deg: float | None


@dataclass(frozen=True, eq=False)
class NominalFlank:
    """A nominal flank's points on the grid, and its mean point, at which the angles are stated."""

    grid: FlankPoints
    mean: FlankPoints

    @classmethod
    def of(cls, settings: BevelSettings, side: Side) -> "NominalFlank":
        """Generate the nominal flank kinematically. Refuses settings that generate no point of the grid."""
        blank = settings.blank
        grid = kinematic_flank(settings, side, grid_places(blank, settings.grid))
        if not np.isfinite(grid.angle_rad).any():
            raise settings.refusal(f"the cutter generates no point of the {side} flank: check the settings")
        mean = kinematic_flank(settings, side, on_pitch_cone(blank, blank.mean_mm))
        if mean.faults[0]:
            # A pinion's pitch cone can lie in its undercut.
            middle_mm = np.add(*tip_and_root_mm(blank, mean.places.along_mm)) / 2
            mean = kinematic_flank(settings, side, replace(mean.places, height_mm=middle_mm))
        return cls(grid, mean)

    def deviation_of_um(self, other: FlankPoints) -> Floats:
        """Return another flank's deviation on the same places, without its turn about the axis, which may be large."""
        turn_rad = other.angle_rad - self.grid.angle_rad
        known_rad = turn_rad[np.isfinite(turn_rad)]
        return (turn_rad - (known_rad.mean() if len(known_rad) else 0)) * self.grid.um_per_rad

    def topography(self, deviation_um: Floats) -> Topography:
        """Zero the deviations (rows × columns, NaN if missing) nearest the grid's middle, and fit angle errors."""
        turn_rad = deviation_um / self.grid.um_per_rad
        if not np.isfinite(turn_rad).any():
            raise InputError("no point of the grid has both a nominal and an actual place")
        known = np.argwhere(np.isfinite(turn_rad))
        row, column = known[np.square(known - (np.array(turn_rad.shape) - 1) / 2).sum(axis=1).argmin()].tolist()
        zeroed_um = (turn_rad - turn_rad[row, column]) * self.grid.um_per_rad + 0.0
        spiral_deg, pressure_deg = self._angle_errors_deg(turn_rad)
        return Topography(
            deviation_um=table_of(zeroed_um),
            along_mm=self.grid.places.along_mm[0].tolist(),
            height_mm=table_of(self.grid.places.height_mm),
            reference_row=row + 1,
            reference_column=column + 1,
            min_um=float(np.nanmin(zeroed_um)),
            max_um=float(np.nanmax(zeroed_um)),
            pressure_angle_error_deg=pressure_deg,
            spiral_angle_error_deg=spiral_deg,
        )

    def _angle_errors_deg(self, turn_rad: Floats) -> tuple[float | None, float | None]:
        """Return the spiral and pressure angle errors at the mean point, from a least-squares quadratic surface."""
        known, places, mean = np.isfinite(turn_rad), self.grid.places, self.mean.places
        along, up = places.along_mm[known] - mean.along_mm, places.height_mm[known] - mean.height_mm
        is_surrounded = known.any(axis=0).sum() >= 3 and known.any(axis=1).sum() >= 3
        terms = np.column_stack([np.ones_like(up), along, up, along**2, along * up, up**2])
        if self.mean.faults[0] or not is_surrounded or np.linalg.matrix_rank(terms) < terms.shape[1]:
            return None, None
        _, by_along, by_up, *_ = np.linalg.lstsq(terms, turn_rad[known])[0]
        normal = self.mean.cone_normals[0]
        tilted = normal - normal[1] * mean.radius_mm[0] * np.array([by_along, 0, by_up])
        # The spiral angle keeps its sign, so that a flank of 0° has an error of either sign too.
        (spiral_deg, pressure_deg), (new_spiral_deg, new_pressure_deg) = angles_deg(normal), angles_deg(tilted)
        crossed = -1 if tilted[0] * normal[0] < 0 else 1
        return crossed * new_spiral_deg - spiral_deg, new_pressure_deg - pressure_deg


def table_of(values: Floats) -> Table:
    return [[each if np.isfinite(each) else None for each in row] for row in values.tolist()]
