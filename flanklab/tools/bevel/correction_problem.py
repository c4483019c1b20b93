"""What a correction's least squares work on: the measured flanks as one vector, and the size to be met."""

from collections.abc import Collection, Mapping

import numpy as np
from pydantic import ValidationError

from flanklab.errors import InputError
from flanklab.geometry.bevel.envelope import blade_reach_mm, kinematic_flank
from flanklab.geometry.bevel.settings import SIDES, BevelSettings, Side
from flanklab.geometry.bevel.slot import slot_rad
from flanklab.geometry.bevel.topography import NominalFlank
from flanklab.schema import Floats
from flanklab.tools.bevel.adjustments import SettingName, adjusted, adjustments_of

# The residuals end in this many sizes: the two flanks' depths, and the tooth's thickness.
SIZE_ROWS = 3
TOO_FAR = "no small change of these settings explains this topography: check that it belongs to this gear"
_FEWEST_POINTS = 9
_PROBE = 0.01


class CorrectionProblem:
    """A correction's least-squares problem. `steps` are errors of the settings, each in its usual changes."""

    def __init__(
        self,
        settings: BevelSettings,
        measured_um: Mapping[Side, Floats],
        names: Collection[SettingName],
        stock_um: float | None,
    ) -> None:
        self.settings, self.measured_um, self.stock_um = settings, measured_um, stock_um
        self.flanks = {side: NominalFlank.of(settings, side) for side in measured_um}
        self.known = {side: np.isfinite(measured_um[side] + self.flanks[side].grid.angle_rad) for side in measured_um}
        self.adjustments = adjustments_of(settings, list(measured_um), names)
        if not self.adjustments:
            raise InputError("none of these settings acts on this gear", field="adjust")
        if thin := [side for side, known in self.known.items() if known.sum() < _FEWEST_POINTS]:
            raise InputError(f"the {thin[0]} flank has fewer than {_FEWEST_POINTS} measured points to go by")
        self._mean = next(iter(self.flanks.values())).mean.places
        self._sizes_um = self._depths_and_thickness_um(settings)
        arc_per_stock = sum(1 / abs(flank.mean.cone_normals[0, 1]) for flank in self.flanks.values())
        # With one set-up, the thickness is met and the depth follows. With two, only the depths can be held.
        both = settings.machine.cuts_both_at_once
        self._size_errors_um = np.array([np.nan, np.nan, (stock_um or 0) * arc_per_stock] if both else [0, 0, np.nan])

    def moved(self, steps: Floats) -> BevelSettings:
        try:
            return type(self.settings).model_validate(adjusted(self.settings, self.adjustments, steps))
        except ValidationError:
            raise InputError(TOO_FAR) from None

    def size_changes_um(self, steps: Floats) -> Floats:
        """Return the change of both depths and of the thickness, which is NaN where the flanks are cut apart."""
        return np.asarray(self._depths_and_thickness_um(self.moved(steps)) - self._sizes_um)

    def remaining_um(self, steps: Floats) -> dict[Side, Floats]:
        """Return what is left of each measured flank once the effect of these errors is taken out."""
        moved = self.moved(steps)
        return {
            side: self.measured_um[side] - flank.deviation_of_um(kinematic_flank(moved, side, flank.grid.places))
            for side, flank in self.flanks.items()
        }

    def linearised(self, steps: Floats) -> tuple[Floats, Floats]:
        """Return the residuals, with the sizes last, and how much of them one step of each setting explains."""
        misses_um = self._misses_um(steps)
        probed_um = np.column_stack([self._misses_um(steps + _PROBE * each) for each in np.eye(len(steps))])
        return misses_um, (misses_um[:, None] - probed_um) / _PROBE

    def leave_out(self, index: int) -> str:
        """Drop the point with this place in the vector, and name it."""
        places = [(side, place) for side, known in self.known.items() for place in np.argwhere(known).tolist()]
        side, (row, column) = places[index]
        self.known[side][row, column] = False
        return f"{side} {row + 1}/{column + 1}"

    def _misses_um(self, steps: Floats) -> Floats:
        """Return the residuals of the points and the sizes, with each flank's turn about the axis taken out."""
        parts_um = []
        for side, remaining_um in self.remaining_um(steps).items():
            known_um, turn_um = remaining_um[self.known[side]], self.flanks[side].grid.um_per_rad[self.known[side]]
            parts_um.append(known_um - turn_um * (turn_um @ known_um) / (turn_um @ turn_um))
        if not np.isfinite(np.concatenate(parts_um)).all():
            raise InputError(f"{TOO_FAR}, and that the grid keeps clear of the root")
        return np.concatenate([*parts_um, np.nan_to_num(self._size_errors_um - self.size_changes_um(steps))])

    def _depths_and_thickness_um(self, settings: BevelSettings) -> Floats:
        sizes_mm = [float(blade_reach_mm(settings, side, self._mean)[0]) for side in SIDES]
        flanks = {side: kinematic_flank(settings, side, self._mean) for side in SIDES}
        slot_mm = self._mean.radius_mm[0] * slot_rad(settings, flanks)[0]
        return np.array(
            [1000 * each for each in (*sizes_mm, -slot_mm if settings.machine.cuts_both_at_once else np.nan)]
        )
