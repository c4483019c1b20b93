"""The points of one flank of one tooth, sorted into scans."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from flanklab.readers.points.placing import Placed
from flanklab.readers.points.zones import Zone
from flanklab.schema import Floats, Integers
from flanklab.vocabulary import TraceKind

FEWEST_POINTS = 5
ACROSS: dict[TraceKind, TraceKind] = {"profile": "helix", "helix": "profile"}
_MOST_STEPS = 400
_MOST_MISSES = 30

_Coordinates = Mapping[TraceKind, Floats]
_Zones = Mapping[TraceKind, Zone]


@dataclass(frozen=True, eq=False)
class Scan:
    kind: TraceKind
    points: Integers
    in_order: bool = True


def scans_of(own: Integers, visits: Integers, places: Placed, zones: _Zones) -> list[Scan]:
    """Sort a flank's points, `own`, into scans. `visits` changes wherever the stylus had been on another flank."""
    along: _Coordinates = {"profile": places.roll_mm[own], "helix": places.face_mm[own]}
    scans = _in_measuring_order(along, visits, zones)
    wanted = zones["profile"].judges(along["profile"]) & zones["helix"].judges(along["helix"])
    enough = max(0.02 * wanted.sum(), FEWEST_POINTS)
    found = sum(wanted[scan.points].sum() for scan in scans)
    if wanted.sum() - found >= enough:
        regrouped = _in_any_order(along, zones)
        if sum(wanted[scan.points].sum() for scan in regrouped) - found >= enough:
            scans = regrouped
    return [Scan(scan.kind, own[scan.points], scan.in_order) for scan in scans]


def _in_measuring_order(along: _Coordinates, visits: Integers, zones: _Zones) -> list[Scan]:
    """Take the longest stretch that keeps its height or radius. Single steps would drown in a dense scan's noise."""
    edges = np.concatenate([[0], np.flatnonzero(np.diff(visits)) + 1, [len(visits)]])
    long = np.flatnonzero(np.diff(edges) >= FEWEST_POINTS)
    scans: list[Scan] = []
    misses = 0
    for start, stop in zip(edges[long].tolist(), edges[long + 1].tolist(), strict=True):
        while stop - start >= FEWEST_POINTS and len(scans) < _MOST_STEPS and misses < _MOST_MISSES:
            lengths = {
                kind: _steady_length(along[other][start:stop], zones[other].wander_mm) for kind, other in ACROSS.items()
            }
            kind = max(lengths, key=lengths.__getitem__)
            points = np.arange(start, start + lengths[kind])
            points = points[_without_probes(along[kind][points], zones[kind].wander_mm)]
            if _is_trace(along[kind][points], zones[kind]):
                scans.append(Scan(kind, points))
                start = int(points[-1]) + 1
            else:
                start, misses = start + min(lengths.values()), misses + 1
    return scans


def _steady_length(values_mm: Floats, wander_mm: float) -> int:
    size = 256
    while True:
        head_mm = values_mm[:size]
        spread_mm = np.maximum.accumulate(head_mm) - np.minimum.accumulate(head_mm)
        if spread_mm[-1] > wander_mm or size >= len(values_mm):
            return int(np.searchsorted(spread_mm, wander_mm, side="right"))
        size *= 8


def _without_probes(along_mm: Floats, wander_mm: float) -> slice:
    """A probe just before or after a scan may lie in its plane, but the stylus jumps back into the scan to reach it."""
    if len(along_mm) <= FEWEST_POINTS:
        return slice(None)
    jump_mm = max(1.4 * float(np.median(np.abs(np.diff(along_mm)))), 2 * wander_mm)

    def is_probe(end_mm: float, next_mm: float) -> bool:
        return abs(end_mm - next_mm) > jump_mm and along_mm.min() + wander_mm < end_mm < along_mm.max() - wander_mm

    return slice(int(is_probe(*along_mm[:2])), len(along_mm) - int(is_probe(*along_mm[:-3:-1])))


def _is_trace(along_mm: Floats, zone: Zone) -> bool:
    """Tell whether the points spread out as a trace does, unlike probes repeated at two or three places."""
    if len(along_mm) < FEWEST_POINTS or (length_mm := np.ptp(along_mm)) <= 2 * zone.wander_mm:
        return False
    return bool(np.count_nonzero(np.histogram(along_mm, 20, (along_mm.min(), along_mm.min() + length_mm))[0]) >= 4)


def _in_any_order(along: _Coordinates, zones: _Zones) -> list[Scan]:
    """Take out the most crowded height or radius, again and again."""
    rising = {kind: np.argsort(along[other]) for kind, other in ACROSS.items()}
    left, scans, misses = np.ones(len(along["profile"]), bool), list[Scan](), 0
    while left.sum() >= FEWEST_POINTS and len(scans) < _MOST_STEPS // 4 and misses < 3:
        crowds = {}
        for kind, other in ACROSS.items():
            rising[kind] = rising[kind][left[rising[kind]]]
            crowds[kind] = rising[kind][_crowd(along[other][rising[kind]], zones[other].wander_mm)]
        kind = max(crowds, key=lambda kind: len(crowds[kind]))
        left[crowds[kind]] = False
        if _is_trace(along[kind][crowds[kind]], zones[kind]):
            scans.append(Scan(kind, crowds[kind], in_order=False))
        else:
            misses += 1
    return scans


def _crowd(rising_mm: Floats, wander_mm: float) -> slice:
    ends = np.searchsorted(rising_mm, rising_mm + wander_mm, side="right")
    first = int((ends - np.arange(len(ends))).argmax())
    crowd_mm = rising_mm[first : ends[first]]
    # No wider than the scan's own scatter, so that little of a crossing scan comes with it.
    middle_mm = np.median(crowd_mm)
    reach_mm = min(8 * float(np.median(np.abs(crowd_mm - middle_mm))) + 0.01 * wander_mm, wander_mm)
    return slice(*np.searchsorted(rising_mm, [middle_mm - reach_mm, middle_mm + reach_mm]).tolist())
