"""The one way in which the points lie on the part, or the reason why there is none."""

import numpy as np

from flanklab.errors import InputError
from flanklab.model.part import Part
from flanklab.model.results import Notice
from flanklab.readers.points.alignment import (
    Alignment,
    aligned,
    clear_of_ends,
    evenly_spread,
    thickness_limits_mm,
    with_sides_swapped,
)
from flanklab.readers.points.helicoid import Unwound, band_mm
from flanklab.readers.points.misfit_causes import misfit_error, thickness_error
from flanklab.readers.points.placing import contradicted_label_count, placed
from flanklab.schema import Floats, Integers

_VOTING_POINTS = 20_000
# Low enough for one of three traced teeth to be far out of place, and be evaluated.
_LEAST_ON_FLANKS = 0.62


def fitted_alignment(
    xyz_mm: Floats, teeth: Integers | None, flanks: Integers | None, part: Part, stylus_mm: float
) -> tuple[Alignment, list[Notice]]:
    gear, within_mm = part.gear, band_mm(part.gear)
    spread = evenly_spread(xyz_mm, 0.1 * part.module_mm, _VOTING_POINTS)
    everywhere = Unwound.of(xyz_mm[spread], gear, stylus_mm)
    voters = spread[clear_of_ends(everywhere)]
    if len(voters) < max(0.1 * len(spread), 2):
        finding = (
            f"they lie on diameters of {2 * everywhere.radius_mm.min():.2f} to {2 * everywhere.radius_mm.max():.2f} "
            f"mm, and its flanks run from {gear.diameter_mm(gear.rack_start_roll_mm):.2f} to "
            f"{gear.diameter_mm(gear.tip_roll_mm):.2f} mm"
        )
        raise misfit_error(xyz_mm, part, stylus_mm, finding)
    if flanks is not None and (flanks[voters] != 0).mean() > 0.4:
        voters = voters[flanks[voters] != 0]
    points, limits_mm = Unwound.of(xyz_mm[voters], gear, stylus_mm), thickness_limits_mm(part)
    alignment, free = aligned(points, within_mm, limits_mm), aligned(points, within_mm)
    share, free_share = _share_explained(alignment, points), _share_explained(free, points)
    if free_share > max(share + 0.05, 0.9) and not _is_within(free, limits_mm):
        raise thickness_error(free.excess_thickness_mm, stylus_mm)
    if share < _LEAST_ON_FLANKS:
        raise misfit_error(
            xyz_mm, part, stylus_mm, f"only {share:.0%} of them lie within {within_mm:.2g} mm of a flank"
        )
    if not _is_within(alignment, limits_mm):
        raise thickness_error(alignment.excess_thickness_mm, stylus_mm)
    _check_heights(points.height_mm[alignment.explains(points, within_mm)], part, stylus_mm)

    swapped = with_sides_swapped(alignment, points)
    if swapped is None or not _is_within(swapped, limits_mm):
        return alignment, []
    labels = [None if each is None else each[voters] for each in (teeth, flanks)]
    wrong, wrong_swapped = (
        contradicted_label_count(
            placed(points, each, None), each.explains(points, within_mm), labels[0], labels[1], part.teeth
        )
        for each in (alignment, swapped)
    )
    if wrong != wrong_swapped:
        return (alignment if wrong < wrong_swapped else swapped), []
    return _by_thickness(alignment, swapped, points, part)


def _is_within(alignment: Alignment, limits_mm: tuple[float, float]) -> bool:
    return limits_mm[0] <= alignment.excess_thickness_mm <= limits_mm[1]


def _share_explained(alignment: Alignment, points: Unwound) -> float:
    within_mm = band_mm(points.gear)
    on_flank = alignment.explains(points, within_mm)
    balls = int((~on_flank & (np.abs(alignment.off_mid_gap_mm(points)) < within_mm)).sum())
    return (int(on_flank.sum()) + min(balls, 2 * points.gear.teeth)) / len(on_flank)


def _check_heights(height_mm: Floats, part: Part, stylus_mm: float) -> None:
    width_mm = part.face_width_mm
    if (np.abs(height_mm - width_mm / 2) > 0.55 * width_mm + stylus_mm / 2).mean() > 0.05:
        raise InputError(
            f"the points do not fit the part: they lie on flanks from z = {height_mm.min():.2f} to "
            f"{height_mm.max():.2f} mm, but the face runs from 0 to {width_mm:g} mm. Put z = 0 on the bottom face, "
            "with z upward, and check face_width_mm"
        )


def _by_thickness(one: Alignment, other: Alignment, points: Unwound, part: Part) -> tuple[Alignment, list[Notice]]:
    """Points on one circle do not show on which side of them the material is; the teeth's thickness may."""
    if len(one.feet_mm) == 2:
        near, far = sorted((one, other), key=lambda each: abs(each.excess_thickness_mm))
        if abs(far.excess_thickness_mm) - abs(near.excess_thickness_mm) > 0.15 * part.module_mm:
            return near, []
        # Taking a tooth for a gap only exchanges two pitch tables, but it would turn a helix's hollow into crowning.
        if np.ptp(points.height_mm) < 0.25 * part.face_width_mm:
            message = (
                "The points lie on one circle, where teeth and gaps are about equally wide, so left and right may be "
                "exchanged. The narrower was taken for the tooth. A flank column or one profile settles it."
            )
            # With no difference to go by, the first two points are taken to be on one tooth.
            chosen = min(
                (one, other),
                key=lambda each: (round(each.excess_thickness_mm / 0.01), placed(points, each, None).tooth[1]),
            )
            return chosen, [Notice(code="flank_assumed", message=message)]
    raise InputError(
        "the points lie on one circle, which does not show whether they are on left or right flanks: add a flank "
        "column or one profile. If they are centres of a ball in the gaps, give the stylus diameter, and "
        "check the part's profile_shift"
    )
