"""What the user must know of how the points were sorted."""

from collections.abc import Sequence

import numpy as np

from flanklab.model.measurement import Shortfall, Trace
from flanklab.model.part import Part
from flanklab.model.results import Notice
from flanklab.readers.points.alignment import Alignment
from flanklab.readers.points.helicoid import band_mm
from flanklab.readers.points.placing import Placed
from flanklab.readers.points.traces import Traced
from flanklab.readers.points.zones import Mask
from flanklab.readers.text.words import flank_of
from flanklab.schema import Integers
from flanklab.vocabulary import PITCH_NAMES, TRACE_NAMES

_FLANK_NAMES = (*TRACE_NAMES["profile"], *TRACE_NAMES["helix"], *PITCH_NAMES)


def thickness_notices(alignment: Alignment, part: Part, stylus_mm: float) -> list[Notice]:
    taken = f"centres of a {stylus_mm:g} mm stylus" if stylus_mm else "surface points"
    if len(alignment.feet_mm) == 1:
        message = (
            f"The points were taken as {taken}. One flank alone cannot confirm that, and a wrong stylus diameter "
            "would shift the profiles along their roll length."
        )
        return [Notice(code="stylus_unchecked", message=message)]
    excess_mm = alignment.excess_thickness_mm
    if -min(0.1 + 0.04 * part.module_mm, 0.2 * part.module_mm) <= excess_mm <= 0.03 + 0.01 * part.module_mm:
        return []
    message = (
        f"Taken as {taken}, the points make the teeth {abs(excess_mm):.3f} mm "
        f"{'thicker' if excess_mm > 0 else 'thinner'} than nominal. Unless that is stock or backlash, check the stylus "
        "diameter and the part's profile shift."
    )
    return [Notice(code="tooth_thickness_unusual", message=message)]


def scan_notices(scans: Traced) -> list[Notice]:
    notices = []
    if scans.repeated:
        message = f"Repeated scans were averaged, on {_some(scans.repeated)}."
        notices.append(Notice(code="scans_averaged", message=message))
    if scans.out_of_order:
        message = (
            "The points are not in measuring order, so they were sorted by position. Without labels, tooth 1 is the "
            "tooth of the first point in the file, which may not be the marked one."
        )
        notices.append(Notice(code="points_out_of_order", message=message))
    return notices


def early_tip_shortfalls(traces: Sequence[Trace], part: Part) -> list[Shortfall]:
    shortfalls = []
    for trace in traces:
        range_mm, tip_mm = (
            part.evaluation.on(trace.flank).profile_diameters_mm,
            part.gear.diameter_mm(trace.along_mm[-1]),
        )
        names = ("tip_relief",) if range_mm and range_mm[1] <= tip_mm else TRACE_NAMES["profile"]
        reason = f"{str(trace).capitalize()} meets the top land at {tip_mm:.2f} mm, within what is to be evaluated."
        shortfalls.append(Shortfall(names, trace.flank, reason))
    return shortfalls


def set_aside_notices(aside: Mask, places: Placed, part: Part) -> list[Notice]:
    if not aside.any():
        return []
    gear = part.gear
    share = (places.roll_mm[aside] - gear.rack_start_roll_mm) / (gear.tip_roll_mm - gear.rack_start_roll_mm)
    root, tip = int((share < 0.15).sum()), int((share > 0.85).sum())
    counts = {"at the root": root, "at the tip or its chamfer": tip, "at the faces": len(share) - root - tip}
    where = ", ".join(f"{count} {place}" for place, count in counts.items() if count)
    message = f"{len(share)} of {len(aside)} points are not on a flank, and were set aside: {where}."
    return [Notice(code="points_set_aside", message=message)]


def stray_findings(
    stray: Mask, used: Mask, places: Placed, lines: Integers, part: Part
) -> tuple[list[Notice], list[Shortfall]]:
    """Report the points within the evaluation ranges that no value was taken from."""
    if not stray.any():
        return [], []
    message = (
        f"{stray.sum()} points within the evaluation ranges, the first in line {lines[stray.argmax()]}, belong to no "
        "profile, helix or circle of probes, and were not evaluated."
    )
    shortfalls = []
    for side in np.unique(places.side[stray]).tolist():
        own = stray & (places.side == side)
        evaluated_um = places.deviation_um[used & (places.side == side)]
        margin_um = 50 * band_mm(part.gear)
        low_um, high_um = evaluated_um.min(initial=np.inf) - margin_um, evaluated_um.max(initial=-np.inf) + margin_um
        if len(far := np.flatnonzero(own & ((places.deviation_um < low_um) | (places.deviation_um > high_um)))):
            reason = f"The point in line {lines[far[0]]} was not evaluated, and deviates more than any that was."
        elif own.sum() > max(0.25 * len(evaluated_um), 4 * part.teeth):
            reason = f"{own.sum()} points on the {flank_of(side)} flanks could not be sorted into traces."
        elif own[-1] and own.sum() < 5:
            reason = "The last few points belong to no trace or circle of probes, so the file may be cut off."
        else:
            continue
        shortfalls.append(Shortfall(_FLANK_NAMES, flank_of(side), reason))
    return [Notice(code="points_unused", message=message)], shortfalls


def _some(traces: Sequence[Trace]) -> str:
    return str(traces[0]) + (f" and {len(traces) - 1} more" if len(traces) > 1 else "")


def unused_ball_notices(count: int) -> list[Notice]:
    message = f"{count} ball positions lie outside the plane that runout was taken in, and were not evaluated."
    return [Notice(code="points_unused", message=message)] if count else []
