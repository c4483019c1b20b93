"""Pitch, from lone points or else from the traces."""

from collections.abc import Mapping, Sequence

import numpy as np

from flanklab.model.measurement import Pitch, Trace
from flanklab.model.part import Part
from flanklab.readers.points.placing import Placed
from flanklab.readers.points.zones import Zone
from flanklab.schema import Floats, Integers
from flanklab.vocabulary import TraceKind

_TRIED_PLACES = 40


def at_commonest_place(teeth: Integers, places: Floats) -> Integers:
    """Choose the points at the place that most teeth share. `places` count from the preferred one, in tolerances."""
    if not len(teeth):
        return teeth
    tried = places[np.random.default_rng(0).permutation(len(places))[:_TRIED_PLACES]]
    tried = tried[np.argsort(np.abs(tried).sum(axis=1))]
    crowds = (np.flatnonzero((np.abs(places - place) <= 1).all(axis=1)) for place in tried)
    return max(crowds, key=lambda crowd: np.count_nonzero(np.bincount(teeth[crowd])))


def mean_by_tooth(teeth: Integers, values: Floats, count: int) -> Floats:
    """Return the mean of each tooth's values, or NaN."""
    counts = np.bincount(teeth, minlength=count)
    return np.where(counts > 0, np.bincount(teeth, values, count) / np.maximum(counts, 1), np.nan)


def pitch_of(
    side: int, lone: Integers, traces: Sequence[Trace], places: Placed, zones: Mapping[TraceKind, Zone], part: Part
) -> tuple[Pitch | None, Integers]:
    """Return one flank's pitch, and the lone points that gave it."""
    gear = part.gear
    usual_mm = [
        gear.roll_mm(gear.reference_diameter_mm + 2 * gear.profile_shift * gear.module_mm),
        part.face_width_mm / 2,
    ]
    at_mm = np.column_stack([places.roll_mm[lone], places.face_mm[lone]])
    wander_mm = [zones["profile"].wander_mm, zones["helix"].wander_mm]
    chosen = at_commonest_place(places.tooth[lone], (at_mm - usual_mm) / wander_mm)
    probes = lone[chosen]
    excess_um = mean_by_tooth(places.tooth[probes], places.deviation_um[probes], part.teeth)
    # One or two points beside traces served to find the gear, and a few on the traced teeth belong to their scans.
    probed = set((places.tooth[probes] + 1).tolist())
    go_round = len(probed) > part.teeth // 2 or not probed <= {trace.tooth for trace in traces}
    if go_round and len(probed) >= (3 if traces else 2):
        roll_mm, face_mm = np.median(at_mm[chosen], axis=0).tolist()
        if len(missed := np.flatnonzero(np.isnan(excess_um))):
            excess_um[missed] = _from_traces(traces, roll_mm, face_mm, zones, part)[missed]
    elif found := _traced_all_round(traces, usual_mm, zones, part):
        (excess_um, roll_mm, face_mm), probes = found, lone[:0]
    else:
        return None, lone[:0]
    arc_um = excess_um * (side * places.direction * gear.reference_diameter_mm / 2 / gear.base_radius_mm)
    face_mm = min(max(face_mm, 0), part.face_width_mm)
    return Pitch(arc_um - np.nanmean(arc_um), None, gear.diameter_mm(roll_mm), face_mm), probes


def _traced_all_round(
    traces: Sequence[Trace], usual_mm: list[float], zones: Mapping[TraceKind, Zone], part: Part
) -> tuple[Floats, float, float] | None:
    """Traces on most teeth were meant for all, so the others count as missed."""
    options = []
    for kind in zones:
        if positions_mm := [t.position_mm for t in traces if t.kind == kind and t.position_mm is not None]:
            roll_mm, face_mm = usual_mm
            if kind == "profile":
                face_mm = min(positions_mm, key=lambda at_mm: abs(at_mm - usual_mm[1]))
            else:
                roll_mm = min(map(part.gear.roll_mm, positions_mm), key=lambda at_mm: abs(at_mm - usual_mm[0]))
            options.append((_from_traces(traces, roll_mm, face_mm, zones, part), roll_mm, face_mm))
    enough = [each for each in options if np.isfinite(each[0]).sum() >= min(max(part.teeth // 2 + 1, 5), part.teeth)]
    return max(enough, key=lambda each: np.isfinite(each[0]).sum(), default=None)


def _from_traces(
    traces: Sequence[Trace], roll_mm: float, face_mm: float, zones: Mapping[TraceKind, Zone], part: Part
) -> Floats:
    """Return each tooth's excess at one place, where a trace passes through it."""
    excess_um = np.full(part.teeth, np.nan)
    for trace in traces:
        position_mm = trace.position_mm or 0.0
        if trace.kind == "profile":
            at_mm, passes = roll_mm, abs(position_mm - face_mm) <= zones["helix"].wander_mm
        else:
            at_mm, passes = face_mm, abs(part.gear.roll_mm(position_mm) - roll_mm) <= zones["profile"].wander_mm
        if passes and np.isnan(excess_um[trace.tooth - 1]) and trace.along_mm[0] <= at_mm <= trace.along_mm[-1]:
            # A short mean, as one sample of a scan is noisier than a probe.
            around_mm = at_mm + np.linspace(-0.25, 0.25, 21) * zones[trace.kind].wander_mm
            excess_um[trace.tooth - 1] = np.interp(around_mm, trace.along_mm, trace.deviation_um).mean()
    return excess_um
