"""Points as deviations, once it is clear that they are this gear's and that the stylus is right."""

import math
from statistics import fmean

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.bevel.grid import FlankPoints
from flanklab.geometry.bevel.place_names import places_text
from flanklab.geometry.bevel.probing import ProbedFlank, probed_flank, stock_mm
from flanklab.geometry.bevel.settings import Side
from flanklab.model.bevel_case import BevelCase
from flanklab.model.results import Notice
from flanklab.schema import Floats

# The median deviation, as a share of the tooth's depth: from which a mix-up is looked for, and at which it is certain.
_SUSPECT, _FOREIGN = 0.01, 0.1
# On each flank. A stylus's wrong radius cannot be told from as much material.
_NOTED_STOCK_MM, _FAR_STOCK_MM = 0.025, 0.2
FAR_OFF = "slot_width_far_off"
_OTHER: dict[Side, Side] = {"convex": "concave", "concave": "convex"}
_FRAME = "The gear's axis must be z, with the pitch apex at the origin"


def deviations_of_points(
    case: BevelCase, nominal: dict[Side, FlankPoints], points_mm: dict[Side, Floats], stylus_diameter_mm: float
) -> tuple[dict[Side, Floats], float | None, list[Notice]]:
    """Return each flank's deviations along its normal, and the stock in mm where the slot's width shows it."""
    probed = {side: _fitted(case, nominal, side, each, stylus_diameter_mm / 2) for side, each in points_mm.items()}
    has_width = len(probed) == 2 and case.machine.cuts_both_at_once
    stock = stock_mm(probed["convex"], probed["concave"], case.blank.teeth) if has_width else None
    notices = _stylus_notices(probed, stock, stylus_diameter_mm) if probed else []
    deviation_um = {}
    for side, flank in probed.items():
        was_probed = np.isfinite(flank.shift_mm[..., 0])
        is_off = was_probed & (flank.is_off_its_place() | np.isnan(flank.deviation_um))
        deviation_um[side] = np.where(is_off, np.nan, flank.deviation_um)
        if is_off.any():
            message = f"On the {side} flank, points too far from their places are left out: {places_text(is_off)}."
            notices.append(Notice(code="points_off_grid", message=message))
    return deviation_um, stock, notices


def _fitted(
    case: BevelCase, nominal: dict[Side, FlankPoints], side: Side, points_mm: Floats, radius_mm: float
) -> ProbedFlank:
    depth_um = 1000 * (case.blank.outer_addendum_mm + case.blank.outer_dedendum_mm)
    flank = probed_flank(case, side, nominal[side], points_mm, radius_mm)
    if (misfit_um := _misfit_um(flank)) > _SUSPECT * depth_um:
        other, mirrored_mm = _OTHER[side], points_mm * [1, -1, 1]
        hand = (
            f"a gear of the other hand than the case's {case.hand}: check the part, and that the frame is not mirrored"
        )
        mix_ups = {
            f"the {other} flank: the flanks are swapped": (other, points_mm),
            hand: (side, mirrored_mm),
            f"the {other} flank of {hand}": (other, mirrored_mm),
        }
        misfits_um = {
            cause: _misfit_um(probed_flank(case, tried, nominal[tried], tried_mm, radius_mm))
            for cause, (tried, tried_mm) in mix_ups.items()
        }
        best = min(misfits_um, key=misfits_um.__getitem__)
        if misfits_um[best] < min(misfit_um / 3, _FOREIGN * depth_um):
            raise InputError(f"the points called {side} fit {best}")
    if flank is None or misfit_um > _FOREIGN * depth_um:
        raise InputError(f"the {side} points do not lie on this case's flank: is it the right part? {_FRAME}")
    if flank.is_off_its_place(flank.lift_mm).sum() > np.isfinite(flank.shift_mm[..., 0]).sum() / 4:
        raise InputError(
            f"the {side} points are not at the places of this case's grid: is it the right part and grid? Rows count "
            f"from the root, and columns from the toe. {_FRAME}"
        )
    return flank


def _misfit_um(flank: ProbedFlank | None) -> float:
    if flank is None:
        return math.inf
    deviation_um = flank.deviation_um[np.isfinite(flank.shift_mm[..., 0])]
    return float(np.median(np.where(np.isnan(deviation_um), np.inf, np.abs(deviation_um))))


def _stylus_notices(probed: dict[Side, ProbedFlank], stock: float | None, diameter_mm: float) -> list[Notice]:
    """The slot's width tells exactly, but only where one set-up cuts both flanks. The points' places tell roughly."""
    excess_mm = fmean(flank.lift_mm for flank in probed.values()) if stock is None else stock
    taken = f"centres of a {diameter_mm:g} mm stylus" if diameter_mm else "surface points"
    found = f"as {taken}, the points lie {abs(excess_mm):.3f} mm {'above' if excess_mm > 0 else 'below'} the flanks"
    if abs(excess_mm) >= _FAR_STOCK_MM:
        # No diameter is suggested: one that fits would also hide a slot that was cut too shallow.
        causes = "Check the diameter of the stylus that was used, the cutting depth, and the cutter's point radii"
        if not diameter_mm and excess_mm > 0:
            raise InputError(f"taken {found}: are they a stylus's centres? {causes}")
        return [Notice(code=FAR_OFF, message=f"Taken {found}. {causes}.")]
    if stock is None:
        message = (
            f"The points were taken as {taken}. The slot's width cannot confirm that, which takes both flanks from one "
            "set-up: a diameter that is wrong by less than about 0.4 mm goes unseen."
        )
        return [Notice(code="stylus_unchecked", message=message)]
    if abs(excess_mm) >= _NOTED_STOCK_MM:
        message = (
            f"Taken {found}. Either the tooth thickness is off, which is not judged, or the stylus diameter is wrong "
            f"by {2 * abs(excess_mm):.2f} mm, which would distort the topography."
        )
        return [Notice(code="slot_width_differs", message=message)]
    return []
