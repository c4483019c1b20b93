"""Scans as traces: one for each kind, flank and plane."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from flanklab.errors import InputError
from flanklab.model.measurement import Trace
from flanklab.model.part import Part
from flanklab.readers.points.flank_ends import helix_samples_on_flank, profile_samples_on_flank
from flanklab.readers.points.helicoid import band_mm
from flanklab.readers.points.placing import Placed
from flanklab.readers.points.scans import ACROSS, FEWEST_POINTS, Scan, scans_of
from flanklab.readers.points.zones import Mask, Zone
from flanklab.readers.text.words import flank_of
from flanklab.schema import MAX_SAMPLES_PER_TRACE, MAX_TRACES, Floats, Integers
from flanklab.vocabulary import TraceKind

ZonesBySide = Mapping[int, Mapping[TraceKind, Zone]]
_SAME_PLACE_MM = 1e-6


@dataclass(eq=False)
class Traced:
    # The points that belong to a scan, and those of them that lie on the flank.
    scanned: Mask
    kept: Mask
    traces: list[Trace] = field(default_factory=list)
    # For each trace, the last of its points in the file.
    last_points: list[int] = field(default_factory=list)
    repeated: list[Trace] = field(default_factory=list)
    ending_early: list[Trace] = field(default_factory=list)
    out_of_order: bool = False


def traces_of(places: Placed, candidates: Mask, zones: ZonesBySide, part: Part) -> Traced:
    result = Traced(np.zeros_like(candidates), np.zeros_like(candidates))
    for own, visits in _by_flank(places, np.flatnonzero(candidates)):
        own_zones = zones[int(places.side[own[0]])]
        scans = scans_of(own, visits, places, own_zones)
        result.out_of_order |= not all(scan.in_order for scan in scans)
        for kind, other in ACROSS.items():
            across_mm = places.face_mm if kind == "profile" else places.roll_mm
            for plane in _planes([scan for scan in scans if scan.kind == kind], across_mm, own_zones[other].wander_mm):
                _add_trace(result, plane, places, own_zones, part)
        if len(result.traces) > MAX_TRACES:
            raise InputError(f"the points make more traces than the limit of {MAX_TRACES}")
    return result


def _by_flank(places: Placed, points: Integers) -> Iterator[tuple[Integers, Integers]]:
    keys = (2 * places.tooth[points] + (places.side[points] > 0)).astype(np.int16)
    visits = np.cumsum(np.diff(keys, prepend=keys[:1]) != 0)
    order = np.argsort(keys, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
        if len(own) >= FEWEST_POINTS:
            yield points[own], visits[own]


def _planes(scans: list[Scan], across_mm: Floats, wander_mm: float) -> list[list[Scan]]:
    planes: list[list[Scan]] = []
    plane_mm = -np.inf
    for position_mm, index in sorted((np.median(across_mm[scan.points]), index) for index, scan in enumerate(scans)):
        if position_mm - plane_mm > wander_mm / 2:
            planes.append([])
            plane_mm = position_mm
        planes[-1].append(scans[index])
    return planes


def _add_trace(result: Traced, plane: list[Scan], places: Placed, zones: Mapping[TraceKind, Zone], part: Part) -> None:
    kind, gear, points = plane[0].kind, part.gear, np.concatenate([scan.points for scan in plane])
    result.scanned[points] = True
    along, across = (places.roll_mm, places.face_mm) if kind == "profile" else (places.face_mm, places.roll_mm)
    zone, other = zones[kind], zones[ACROSS[kind]]
    points = points[np.argsort(along[points], kind="stable")]
    along_mm, deviation_um, across_mm = along[points], places.deviation_um[points], float(np.median(across[points]))
    is_beside_flank = not other.flank_mm[0] - other.wander_mm <= across_mm <= other.flank_mm[1] + other.wander_mm
    runs_on_an_edge = not other.judges(np.array(across_mm)) and np.median(deviation_um) < -1000 * band_mm(gear)
    if is_beside_flank or runs_on_an_edge:
        return
    if kind == "profile":
        kept, ends_early = profile_samples_on_flank(along_mm, deviation_um, zone, gear)
    else:
        kept, ends_early = helix_samples_on_flank(along_mm, deviation_um, zone), False
    is_repeated = plane[0].in_order and _travel_mm(plane, along) > 1.6 * np.ptp(along_mm)
    along_mm, deviation_um = _averaged(along_mm[kept], deviation_um[kept], is_repeated)
    start_mm, end_mm = (gear.rack_start_roll_mm, gear.tip_roll_mm) if kind == "profile" else zone.flank_mm
    if len(along_mm) < 2 or along_mm[0] >= end_mm or along_mm[-1] <= start_mm:
        return
    across_mm = round(min(max(across_mm, other.flank_mm[0]), other.flank_mm[1]), 4)
    position_mm = across_mm if kind == "profile" else gear.diameter_mm(across_mm)
    tooth, flank = int(places.tooth[points[0]]) + 1, flank_of(int(places.side[points[0]]))
    trace = Trace(kind, tooth, flank, along_mm, deviation_um, position_mm)
    result.kept[points[kept]] = True
    result.traces.append(trace)
    result.last_points.append(int(points.max()))
    if is_repeated:
        result.repeated.append(trace)
    if ends_early:
        result.ending_early.append(trace)


def _travel_mm(plane: list[Scan], along_mm: Floats) -> float:
    """Return how far the stylus went, by some dozens of samples, so that noise adds nothing."""
    return sum(float(np.abs(np.diff(along_mm[scan.points[:: len(scan.points) // 40 + 1]])).sum()) for scan in plane)


def _averaged(along_mm: Floats, deviation_um: Floats, is_repeated: bool) -> tuple[Floats, Floats]:
    """Average the samples at one place, so that the trace rises strictly and is no longer than it may be."""
    if len(along_mm) < 2:
        return along_mm, deviation_um
    steps_mm = np.diff(along_mm)
    same_mm = max(0.1 * float(np.quantile(steps_mm, 0.9)) if is_repeated else 0, _SAME_PLACE_MM)
    place = np.concatenate([[0], np.cumsum(steps_mm > same_mm)])
    place //= place[-1] // MAX_SAMPLES_PER_TRACE + 1
    counts = np.bincount(place)
    return np.bincount(place, along_mm) / counts, np.bincount(place, deviation_um) / counts
