"""The modifications that a drawing asks for, as a curve over a trace."""

import math
from dataclasses import dataclass

import numpy as np

from flanklab.inspection.least_squares import Line
from flanklab.model.part import EndRelief, Part, Relief
from flanklab.model.ranges import EvaluationRange
from flanklab.schema import Floats
from flanklab.vocabulary import Flank, TraceKind


@dataclass(frozen=True)
class _Ramp:
    zero_at_mm: float
    full_at_mm: float
    relief: Relief | EndRelief

    def over(self, along_mm: Floats) -> Floats:
        depth = np.maximum((along_mm - self.zero_at_mm) / (self.full_at_mm - self.zero_at_mm), 0)
        return self.relief.amount_um * (depth if self.relief.shape == "linear" else depth**2)


@dataclass(frozen=True)
class Design:
    """A trace's designed shape. Its slope and crowning go by the same lengths as the results of those names."""

    extent: EvaluationRange
    slope_um: float
    crowning_um: float
    # These are the least and the most, where the drawing asks for a crowning by its limits alone.
    crowning_allowed_um: tuple[float, float] | None
    reliefs: tuple[_Ramp, ...]
    tip_relief: _Ramp | None = None

    def __bool__(self) -> bool:
        return bool(self.slope_um or self.crowning_um or self.reliefs)

    def over(self, along_mm: Floats) -> Floats:
        """Return the designed deviation in µm at these positions: slope, parabolic crowning and reliefs."""
        x = along_mm - (self.extent.start_mm + self.extent.end_mm) / 2
        design_um = self.slope_um * x / self.extent.reference_length_mm
        design_um -= self.crowning_um * (2 * x / self.extent.length_mm) ** 2
        for relief in self.reliefs:
            design_um += relief.over(along_mm)
        return design_um

    def total_form_rise_um(self) -> tuple[float, float, float]:
        """Return the total, form and slope that a trace exactly as designed would show with its design left in."""
        if not self:
            return 0.0, 0.0, 0.0
        along_mm = np.linspace(self.extent.start_mm, self.extent.end_mm, 480)
        design_um = self.over(along_mm)
        line = Line.through(along_mm, design_um)
        rise_um = line.gradient_um_per_mm * self.extent.reference_length_mm
        return float(np.ptp(design_um)), float(np.ptp(design_um - line.over(along_mm))), round(rise_um, 6)

    def tip_relief_um(self, roll_mm: float) -> float:
        return float(self.tip_relief.over(np.array([roll_mm]))[0]) if self.tip_relief else 0.0


def slope_sign(kind: TraceKind, flank: Flank) -> int:
    """Return the sign from a trace's rise to its slope: a right-handed turn lowers the top of a right flank."""
    return -1 if (kind, flank) == ("helix", "right") else 1


def design_of(part: Part, kind: TraceKind, flank: Flank, extent: EvaluationRange) -> Design:
    """Build the designed curve of one trace from the part's slope, crowning and reliefs."""
    wanted, gear = part.modifications.on(flank), part.gear
    slope_um = slope_sign(kind, flank) * (getattr(wanted, f"{kind}_slope_um") or 0.0)
    crowning_um = getattr(wanted, f"{kind}_crowning_um")
    allowed_um = _crowning_asked_by_limits(part, kind, flank) if crowning_um is None else None
    if kind == "helix":
        end, width_mm = wanted.end_relief, part.face_width_mm
        ends = (_Ramp(end.length_mm, 0, end), _Ramp(width_mm - end.length_mm, width_mm, end)) if end else ()
        return Design(extent, slope_um, crowning_um or 0.0, allowed_um, ends)
    tip = root = None
    if relief := wanted.tip_relief:
        tip = _Ramp(gear.roll_mm(relief.diameters_mm[0]), gear.roll_mm(relief.diameters_mm[1]), relief)
    if relief := wanted.root_relief:
        root = _Ramp(gear.roll_mm(relief.diameters_mm[1]), gear.roll_mm(relief.diameters_mm[0]), relief)
    return Design(extent, slope_um, crowning_um or 0.0, allowed_um, tuple(ramp for ramp in (tip, root) if ramp), tip)


def _crowning_asked_by_limits(part: Part, kind: TraceKind, flank: Flank) -> tuple[float, float] | None:
    """Return the crowning's limits where they rule out a hollow trace, and so ask for any crowning between them."""
    limits = part.tolerance.limits.get(f"{kind}_crowning")
    limit = limits.on(flank) if limits else None
    if limit is None or limit.lower_um is None or limit.lower_um < 0:
        return None
    return limit.lower_um, math.inf if limit.upper_um is None else limit.upper_um
