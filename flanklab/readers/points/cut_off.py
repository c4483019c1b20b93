"""Signs that a list of points ends before its measuring program did."""

from collections.abc import Callable, Hashable, Sequence
from itertools import groupby
from operator import attrgetter

import numpy as np

from flanklab.model.measurement import Shortfall, Trace
from flanklab.model.part import Part
from flanklab.readers.points.helicoid import band_mm
from flanklab.readers.points.placing import Placed
from flanklab.readers.points.traces import Traced
from flanklab.readers.points.zones import Mask
from flanklab.schema import Floats, Integers

# These two are in modules: a longer step leaves a scan, and a scan that has only begun is shorter.
_LONGEST_STEP = 0.3
_BEGUN_LENGTH = 1.0
_MOST_STRETCHES = 2
# The orders in which programs scan: what the scans of one round share, and what changes within it.
_ROUNDS = (
    (attrgetter("tooth"), attrgetter("kind", "flank")),
    (attrgetter("tooth", "flank"), attrgetter("kind")),
    (attrgetter("kind", "flank"), attrgetter("tooth")),
)


def cut_off_shortfalls(
    xyz_mm: Floats, used: Mask, places: Placed, scans: Traced, lines: Integers, part: Part
) -> list[Shortfall]:
    """Report a last scan that has only begun, or a last scan or round of scans that is shorter than the others."""
    if scans.out_of_order:
        return []
    if (first := _begun_scan(xyz_mm, used, places, part)) is not None:
        reason = (
            f"The points end with the first few of a trace, from line {lines[first]} on, so the file may be cut off. "
            "Export it again, or delete those lines if they belong to no trace."
        )
        return [Shortfall((), None, reason)]
    in_order = [scans.traces[index] for index in np.argsort(scans.last_points)]
    if not in_order or used[max(scans.last_points) + 1 :].sum() > _MOST_STRETCHES:
        return []
    stops_short = used[-1] and max(scans.last_points) == len(used) - 1 and _is_shorter_than_its_like(in_order)
    if not stops_short and not any(_breaks_off(in_order, *each) for each in _ROUNDS):
        return []
    reason = (
        f"The points end with {in_order[-1]}, where the scans before it went on, so the file may be cut off. "
        "Export it again, or scan every traced tooth alike."
    )
    return [Shortfall((), None, reason)]


def _begun_scan(xyz_mm: Floats, used: Mask, places: Placed, part: Part) -> int | None:
    """Return the first point of a short, unused stretch at the file's end that lies on a tooth."""
    last_used = int(np.flatnonzero(used)[-1]) if used.any() else 0
    steps_mm = np.linalg.norm(np.diff(xyz_mm[last_used:], axis=0), axis=1)
    starts = last_used + 1 + np.flatnonzero(steps_mm > _LONGEST_STEP * part.module_mm)
    # Without a jump, the last scan runs out over an edge. With many, the points are probes of something else.
    if not 0 < len(starts) <= _MOST_STRETCHES:
        return None
    first, gear = int(starts[-1]), part.gear
    if np.linalg.norm(np.ptp(xyz_mm[first:], axis=0)) > _BEGUN_LENGTH * part.module_mm:
        return None
    radius_mm, face_mm = np.hypot(*xyz_mm[-1, :2]), places.face_mm[-1]
    height = (radius_mm - gear.reference_diameter_mm / 2) / part.module_mm - gear.profile_shift
    is_at_teeth = abs(height) < 1.5 and -part.module_mm < face_mm < part.face_width_mm + part.module_mm
    # A point by itself may be a probe of the root or the tip, unless it lies on the involute.
    is_on_flank = places.roll_mm[-1] > 0 and abs(places.deviation_um[-1]) < 1000 * band_mm(gear)
    return first if is_at_teeth and (is_on_flank or first < len(xyz_mm) - 1) else None


def _is_shorter_than_its_like(traces: Sequence[Trace]) -> bool:
    """Say whether the last trace lacks two steps and 2% of each earlier one of its kind and flank."""
    *earlier, last = traces
    lengths_mm = [np.ptp(each.along_mm) for each in earlier if (each.kind, each.flank) == (last.kind, last.flank)]
    length_mm = np.ptp(last.along_mm)
    return bool(lengths_mm and min(lengths_mm) - length_mm > length_mm * max(0.02, 2 / len(last.along_mm)))


def _breaks_off(traces: Sequence[Trace], whose: Callable[[Trace], Hashable], what: Callable[[Trace], Hashable]) -> bool:
    """Say whether two rounds of scans are alike, and the last is only their beginning."""
    rounds = [list(map(what, group)) for _, group in groupby(traces, whose)]
    if len(rounds) < 3:
        return False
    earlier, before, last = rounds[-3:]
    return earlier == before != last and before[: len(last)] == last
