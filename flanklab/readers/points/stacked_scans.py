"""What several scans of one kind show of the other: profiles at several heights lie along the helix."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from flanklab.model.measurement import Shortfall, Trace
from flanklab.model.part import Part
from flanklab.readers.points.scans import ACROSS
from flanklab.readers.points.traces import ZonesBySide
from flanklab.vocabulary import Flank, TraceKind


def unscanned_slopes(traces: list[Trace], zones: ZonesBySide, part: Part) -> Iterator[Shortfall]:
    """A slope that only the offsets between the planes show must not be beyond its limit."""
    stacks = defaultdict(list)
    for trace in traces:
        stacks[trace.kind, trace.flank, trace.tooth].append(trace)
    steepest_um: dict[tuple[TraceKind, Flank], float] = {}
    for (kind, flank, tooth), stack in stacks.items():
        if (other := ACROSS[kind], flank, tooth) in stacks:
            continue
        own = zones[-1 if flank == "left" else 1]
        places_mm = np.array([each.position_mm or 0.0 for each in stack])
        if kind != "profile":
            places_mm = np.array([part.gear.roll_mm(diameter_mm) for diameter_mm in places_mm])
        judged = [each.deviation_um[own[kind].judges(each.along_mm)] for each in stack]
        planes = np.flatnonzero(own[other].judges(places_mm) & np.array([len(each) > 0 for each in judged]))
        if len(planes) < 2 or not (span_mm := np.ptp(places_mm[planes])):
            continue
        gradient = np.polyfit(places_mm[planes], [np.median(judged[plane]) for plane in planes], 1)[0]
        # Only planes that span most of the face tell the slope over all of it.
        is_wide = other == "helix" and span_mm > part.face_width_mm / 2
        design_um = abs(getattr(part.modifications.on(flank), f"{other}_slope_um") or 0)
        rise_um = abs(gradient) * (part.face_width_mm if is_wide else span_mm) - design_um
        steepest_um[other, flank] = max(steepest_um.get((other, flank), 0), float(rise_um))
    for (kind_of_slope, side), slope_um in steepest_um.items():
        reason = (
            f"The {side} flank's scans lie against each other as with a {kind_of_slope} slope of about {slope_um:.0f} "
            f"µm, but none runs along the {kind_of_slope}. Scan that too."
        )
        yield Shortfall((f"{kind_of_slope}_slope",), side, reason, slope_um)
