"""The shifts at which the target curves cross.

Two targets fix the two shifts. Three curves seldom meet in one point, so a third target frees the addenda too.
"""

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.curve_crossings import crossings
from flanklab.geometry.shift_plane import Meshes, ShiftPlane
from flanklab.schema import Floats
from flanklab.tools.pair_design.case import PairCase
from flanklab.tools.pair_design.gears import cut_gears, sizes_of, tool_for
from flanklab.tools.pair_design.limits import broken_limits
from flanklab.tools.pair_design.result import PairSolution

WIDEST_SHIFT = 5.0
WIDEST_ADDENDUM_CHANGE = 1.0
# More points than this lie along a stretch that the curves share.
_MOST_CROSSINGS = 8


def target_residuals(meshes: Meshes, wanted: dict[str, float]) -> list[Floats]:
    """Return each target's residual, of order 1: zero on its curve, and NaN where the pair does not exist."""
    first, second = meshes.gears
    module_mm, ratio = first.cut.gear.module_mm, meshes.tip_to_tip_contact_ratio
    lengths_mm = {
        "centre_distance_mm": meshes.centre_distance_mm,
        "first_tip_diameter_mm": first.tip_diameter_mm,
        "second_tip_diameter_mm": second.tip_diameter_mm,
    }

    def miss(name: str, value: float) -> Floats:
        if name == "balanced_sliding":
            return meshes.sliding_imbalance * first.cut.gear.base_radius_mm / module_mm
        return (lengths_mm[name] - value) / module_mm if name in lengths_mm else ratio - value

    return [np.where(np.isnan(ratio), np.nan, miss(name, value)) for name, value in wanted.items()]


def solve(case: PairCase, seeds_per_shift: int = 41) -> list[PairSolution] | None:
    """Find the shifts that meet the targets, ranked by hard and all broken limits, addendum change and size."""
    wanted, plane = case.wanted, ShiftPlane(cut_gears(case), case.shorten_tips)
    if len(wanted) < 2:
        return None
    if len(wanted) > 3:
        cause = f"at most three can be met, the centre distance counted, but there are {len(wanted)}"
        raise InputError(cause, field="targets")
    # The seeds lie closer together near zero, where small gears have all their room.
    shifts = WIDEST_SHIFT * np.sinh(np.linspace(-2, 2, seeds_per_shift)) / np.sinh(2)
    seeds = [shifts, shifts, np.linspace(-WIDEST_ADDENDUM_CHANGE, WIDEST_ADDENDUM_CHANGE, 3)][: len(wanted)]
    points = crossings(lambda at: np.stack(target_residuals(plane.at(*np.moveaxis(at, -1, 0)), wanted), axis=-1), seeds)
    if len(points) > _MOST_CROSSINGS:
        raise InputError("these follow from one another, and so fix no single pair; change one", field="targets")
    return sorted((_solution(case, plane, *map(float, point)) for point in points), key=_rank)


def _solution(case: PairCase, plane: ShiftPlane, first: float, second: float, extra: float = 0.0) -> PairSolution:
    mesh = plane.at(np.array(first), np.array(second), extra)
    gear, mate = (
        each.cut.resized(float(each.shift), float(each.tip_diameter_mm), float(each.tip_form_diameter_mm), tool)
        for each, tool in zip(mesh.gears, (tool_for(case, 0, extra), tool_for(case, 1, extra)), strict=True)
    )
    broken = broken_limits((gear, mate), float(mesh.centre_distance_mm))
    return PairSolution(
        gears=[sizes_of(gear), sizes_of(mate)],
        addendum_change=extra,
        centre_distance_mm=case.centre_distance_mm or float(mesh.centre_distance_mm),
        transverse_contact_ratio=float(mesh.transverse_contact_ratio),
        usable=not any(limit.hard for limit in broken),
        broken_limits=broken,
    )


def _rank(solution: PairSolution) -> tuple[float, ...]:
    """Return the sort key. It is rounded, so that of two mirrored solutions the same one always leads."""
    first, second = (gear.profile_shift for gear in solution.gears)
    hard = sum(limit.hard for limit in solution.broken_limits)
    sizes = (abs(solution.addendum_change), abs(first) + abs(second))
    return hard, len(solution.broken_limits), *(round(size, 6) for size in sizes), -first
