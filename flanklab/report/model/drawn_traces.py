"""Traces as they are drawn: upright, with the tooth's material between its left and its right flank."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from flanklab.model.curves import HelixCurve, ProfileCurve
from flanklab.report.model.scales import rounded_up, thinned
from flanklab.schema import Floats
from flanklab.vocabulary import Flank

# The side on which more material is drawn: -1 is the left of the sheet.
PLUS_SIDE: dict[Flank, int] = {"left": -1, "right": 1}
_NARROWEST_COLUMN_UM = 5
_MOST_SAMPLES = 500
# A chamfer or a fillet beyond the evaluation range may shrink the rest by this much at most.
_MOST_SHRINKING = 2


@dataclass(frozen=True, eq=False)
class DrawnTrace:
    """`across_um` runs from the middle of the column toward the right of the sheet. A missed sample is NaN."""

    along_mm: Floats
    across_um: Floats
    design_across_um: Floats | None
    evaluation_range_mm: tuple[float, float]
    # A tip relief is evaluated too, beyond the range's upper end.
    has_relief: bool = False

    @property
    def evaluated_um(self) -> Floats:
        """The samples within the evaluation range and the relief; all of them, where none lies there."""
        start_mm, end_mm = self.evaluation_range_mm
        known = np.isfinite(self.across_um)
        inside = known & (self.along_mm >= start_mm) & ((self.along_mm <= end_mm) | self.has_relief)
        return self.across_um[inside if inside.any() else known]


def drawn_trace(curve: ProfileCurve | HelixCurve, has_relief: bool) -> DrawnTrace:
    along_mm = curve.roll_mm if isinstance(curve, ProfileCurve) else curve.face_mm
    side = PLUS_SIDE[curve.flank]
    evaluated_um = DrawnTrace(along_mm, curve.deviation_um, None, curve.evaluation_range_mm, has_relief).evaluated_um
    middle_um = (evaluated_um.min() + evaluated_um.max()) / 2 if len(evaluated_um) else 0.0
    design_um = None if curve.design_um is None else side * (curve.design_um - middle_um)
    return DrawnTrace(
        along_mm, side * (curve.deviation_um - middle_um), design_um, curve.evaluation_range_mm, has_relief
    )


def column_width_um(traces: Sequence[DrawnTrace]) -> float:
    """Return a round width that holds the evaluated part of every trace, and within reason the rest."""
    evaluated_um = max((_reach_um(trace.evaluated_um) for trace in traces), default=0)
    whole_um = max((_reach_um(trace.across_um) for trace in traces), default=0)
    needed_um = max(2.1 * min(whole_um, _MOST_SHRINKING * evaluated_um), _NARROWEST_COLUMN_UM)
    return rounded_up(needed_um, (1, 1.5, 2, 3, 4, 5, 6, 8))


def within_column(along_mm: Floats, across_um: Floats, column_um: float) -> tuple[Floats, Floats, Floats]:
    """Return the samples to draw: along in mm, across in µm, and across in column widths from -0.5 to 0.5.

    A trace that leaves its column ends at the edge, with NaN beyond. Drawn along the edge, it would look measured.
    """
    kept = thinned(across_um, _MOST_SAMPLES)
    across = across_um[kept] / column_um
    inside = np.pad(np.abs(across) <= 0.5, 1)
    across[~(inside[:-2] | inside[1:-1] | inside[2:])] = np.nan
    return along_mm[kept], across_um[kept], np.clip(across, -0.5, 0.5)


def _reach_um(across_um: Floats) -> float:
    return float(np.abs(across_um[np.isfinite(across_um)]).max(initial=0))
