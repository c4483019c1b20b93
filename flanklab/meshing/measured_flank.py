"""The flank model of a measured gear."""

import numpy as np

from flanklab.geometry.untraced_teeth import fill_holes, fill_weights
from flanklab.inspection.prepared_traces import Planes, PreparedTrace
from flanklab.inspection.trace_values import outer_planes
from flanklab.meshing.flank_model import FlankModel, Term, numbering_sign
from flanklab.meshing.runout import Runout
from flanklab.model.measurement import CurveMeasurement, Pitch
from flanklab.schema import Floats
from flanklab.vocabulary import Flank, TraceKind


def middle_traces(planes: list[Planes], kind: TraceKind, flank: Flank) -> list[PreparedTrace]:
    """Return each tooth's middle trace of this kind and flank, where it has samples enough for a line."""
    middles = (group[0] for group in planes)
    return [trace for trace in middles if (trace.source.kind, trace.source.flank) == (kind, flank) and trace.line]


def measured_flank(
    measurement: CurveMeasurement, planes: list[Planes], flank: Flank, *, without_excess: bool = False
) -> FlankModel:
    """Build a flank's model from its measurement. `without_excess` cuts off what stands out beyond the ranges."""
    gear, pitch = measurement.part.gear, measurement.pitch.get(flank)
    probe = pitch or Pitch(np.zeros(gear.teeth))
    probe_roll_mm = min(gear.roll_mm(probe.probed_diameter_mm or gear.reference_diameter_mm), gear.tip_roll_mm)
    probe_face_mm = gear.face_width_mm / 2 if probe.face_mm is None else probe.face_mm
    profiles, helices = middle_traces(planes, "profile", flank), middle_traces(planes, "helix", flank)
    profile_terms = [_trace_term(profiles, gear.teeth, probe_roll_mm, without_excess)] if profiles else []
    helix_terms = [_trace_term(helices, gear.teeth, probe_face_mm, without_excess)] if helices else []

    # A tooth that sits too far clockwise has more material on its right flank and less on its left.
    sign = -numbering_sign(flank, measurement.clockwise_sign)
    cumulative_um = fill_holes(probe.cumulative_um)
    pitch_um = sign * probe.to_line_of_action(gear) * (cumulative_um - cumulative_um.mean())
    twist = _twist_um_per_mm2(measurement, planes, flank)
    if pitch is None and measurement.runout_um is not None:
        # Measured pitch and traces contain the runout already, so it fills in only for what is missing.
        runout = Runout.of(measurement.runout_um, gear, flank, measurement.clockwise_sign, probe_roll_mm, probe_face_mm)
        pitch_um = runout.at_probe_um()
        profile_terms, helix_terms = profile_terms or [runout.profile_um], helix_terms or [runout.helix_um]
        if gear.helix_angle_deg and not profiles and not helices:
            twist = runout.twist_um_per_mm2()

    # The middle traces carry the twist along their own lines, so it is counted from those.
    centre_roll_mm = _mean([gear.roll_mm(at) for t in helices if (at := t.source.position_mm)], probe_roll_mm)
    centre_face_mm = _mean([at for t in profiles if (at := t.source.position_mm) is not None], probe_face_mm)
    if twist is not None:
        pitch_um = pitch_um - twist * (probe_roll_mm - centre_roll_mm) * (probe_face_mm - centre_face_mm)
    centre_mm = centre_roll_mm, centre_face_mm
    return FlankModel(gear, flank, measurement.clockwise_sign, pitch_um, profile_terms, helix_terms, twist, centre_mm)


def _mean(values: list[float], when_empty: float) -> float:
    return sum(values) / len(values) if values else when_empty


def _trace_term(traces: list[PreparedTrace], teeth: int, zero_at_mm: float, without_excess: bool) -> Term:
    # With every tooth traced there is nothing to fill in, and the weights would cost the square of the teeth.
    weights = fill_weights(tuple(trace.source.tooth for trace in traces), teeth) if len(traces) < teeth else None
    curves = []
    for trace in traces:
        on_flank = trace.between(0, trace.extent.flank_end_mm)
        along_mm = trace.along_mm[: max(on_flank.stop, 1)]
        deviation_um = (trace.deviation_um - trace.excess_um if without_excess else trace.deviation_um)[: len(along_mm)]
        curves.append((along_mm, deviation_um - np.interp(zero_at_mm, along_mm, deviation_um)))

    def term(at_mm: Floats) -> Floats:
        # Beyond a trace's ends, `interp` holds its last value.
        traced_um = np.array([np.interp(at_mm, *curve) for curve in curves])
        # Each tooth's values stay together in memory, where NumPy finds extremes several times as fast.
        return (traced_um if weights is None else weights @ traced_um).T

    return term


def _twist_um_per_mm2(measurement: CurveMeasurement, planes: list[Planes], flank: Flank) -> Floats | None:
    """Return each tooth's twist. Profile and helix planes measure the same derivative, so both give their mean."""
    gear = measurement.part.gear
    by_tooth: dict[int, list[float]] = {}
    for group in planes:
        source = group[0].source
        if source.flank == flank and (outer := outer_planes(group)):
            (first_mm, first), (last_mm, last) = outer
            apart_mm = (
                last_mm - first_mm if source.kind == "profile" else gear.roll_mm(last_mm) - gear.roll_mm(first_mm)
            )
            # Planes close together would turn noise into twist.
            if apart_mm > 0.1 * gear.module_mm:
                twist_um_per_mm2 = (last.gradient_um_per_mm - first.gradient_um_per_mm) / apart_mm
                by_tooth.setdefault(source.tooth, []).append(twist_um_per_mm2)
    if not by_tooth:
        return None
    return fill_weights(tuple(by_tooth), gear.teeth) @ [_mean(twists, 0) for twists in by_tooth.values()]
