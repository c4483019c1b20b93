"""Kinematic deviation: at each position, the flank point that stands out furthest decides.

A point's "lead" is how far it puts the mate ahead along the line of action: its excess material less its gap.
"""

import math
from collections.abc import Iterator

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.pair import Pair
from flanklab.meshing.engagements import Engagements
from flanklab.meshing.flank_model import FlankModel
from flanklab.meshing.gaps import NO_CONTACT_UM, GapTable, gap_table
from flanklab.schema import Floats, Integers

# So many points on one flank are some seconds of work. An ordinary gear needs a thousandth of them.
_MOST_POINTS = 2e9
_MOST_SAMPLES = 1_600_000
_MOST_OVERLAP_RATIO = 40
# A mate's profile is looked up at the nearest of these, which is within 0.02 µm even on a steep relief.
_MATE_ROLLS = 8192


class CannotRollError(InputError):
    """A simulation would mean nothing. An evaluation goes on without one, and a study or a tool is refused."""

    def __init__(self, reason: str):
        super().__init__(f"this cannot be rolled: {reason}")
        self.reason = reason


def kinematic_deviation_um(
    model: FlankModel, pair: Pair, samples_per_pitch: int, mate: FlankModel | None = None
) -> Floats:
    """Return the kinematic deviation Θ of the driving gear on its reference circle, from tooth 1 at the pitch point.

    Against a perfect master that is one turn, and against a measured mate the whole hunting cycle.
    """
    gear, engaged = model.gear, Engagements(model, mate)
    too_large = CannotRollError(f"{engaged.count} pitches are too many for {samples_per_pitch} samples a pitch")
    count = slice_count(pair, samples_per_pitch)
    if engaged.count * samples_per_pitch > _MOST_SAMPLES:
        raise too_large
    face_mm, helix_um = _slices(engaged, pair, count)
    gaps = gap_table(pair, samples_per_pitch, deviation_span_um(engaged, helix_um))
    if engaged.count * len(gaps.position_mm) * len(face_mm) > _MOST_POINTS:
        raise too_large

    first_step, lead_um = _along_contact_lines(engaged, pair, gaps, face_mm, helix_um)
    turn_um = _over_pairs(first_step, lead_um, samples_per_pitch)
    check_contact(turn_um)
    return turn_um / math.cos(gear.transverse_pressure_angle_rad)


def check_contact(lead_um: Floats) -> None:
    """Raise `CannotRollError` if there is a position at which no tooth pair can touch."""
    if lead_um.min() < -NO_CONTACT_UM / 1e3:
        raise CannotRollError("the gears lose contact between two teeth")


def slice_count(pair: Pair, samples_per_pitch: int) -> int:
    """Return the number of transverse sections across the face, which grows with the overlap ratio."""
    if pair.overlap_ratio > _MOST_OVERLAP_RATIO:
        raise CannotRollError(f"the overlap ratio is above the limit of {_MOST_OVERLAP_RATIO}")
    return math.ceil(samples_per_pitch * min(max(pair.overlap_ratio, 2), 8)) + 1


def _slices(engaged: Engagements, pair: Pair, count: int) -> tuple[Floats, Floats]:
    """Return the sections that can decide a rigid contact. An untwisted spur gear needs only its highest one."""
    if pair.gear.helix_angle_deg or engaged.is_twisted:
        return slices_across_face(engaged, pair, count)
    return np.array([pair.gear.face_width_mm / 2]), engaged.highest_helix_um(_fine_face_mm(engaged, count))[None]


def slices_across_face(engaged: Engagements, pair: Pair, count: int) -> tuple[Floats, Floats]:
    """Return the heights of the transverse sections across the face, and the helices' excess at each."""
    face_mm = np.linspace(*engaged.common_face_mm, count)
    helix_um = engaged.helix_um(face_mm)
    if not (pair.gear.helix_angle_deg or engaged.is_twisted):
        # The nearest slice stands for the highest point, so that these touch first exactly as the rigid teeth do.
        fine_um = engaged.helix_um(_fine_face_mm(engaged, count))
        nearest = np.rint(fine_um.argmax(axis=0) * (count - 1) / (len(fine_um) - 1)).astype(np.intp)
        helix_um = np.minimum(helix_um, fine_um.max(axis=0))
        helix_um[nearest, np.arange(engaged.count)] = fine_um.max(axis=0)
    return face_mm, helix_um


def _fine_face_mm(engaged: Engagements, count: int) -> Floats:
    return np.linspace(*engaged.common_face_mm, 4 * count)


def deviation_span_um(engaged: Engagements, helix_um: Floats) -> float:
    """Return the spread of all deviations. No point whose gap is wider than that can touch without load."""
    span_um = float(np.ptp(helix_um)) + sum(_spread_um(each) for each in (engaged.model, engaged.mate) if each)
    if span_um > 500 * engaged.model.gear.module_mm:
        raise CannotRollError(f"the deviations span {span_um:.0f} µm, which is over half a module")
    return span_um


def _spread_um(model: FlankModel) -> float:
    gear = model.gear
    spread_um = np.ptp(model.section_um(np.linspace(0, gear.tip_roll_mm, 65)))
    if model.twist_um_per_mm2 is not None:
        spread_um += np.abs(model.twist_um_per_mm2).max() * gear.face_width_mm * gear.base_pitch_mm
    return float(spread_um)


def _across_profile(engaged: Engagements, gaps: GapTable) -> Floats:
    """Return how far each pair's transverse section leads at each position (positions × engagements).

    Where a profile falls steeply, as in a tip relief, the teeth touch beside the line of action. So all the points of
    the section compete, each with its excess less its gap.
    """
    model, mate = engaged.model, engaged.mate
    own_um = model.section_um(gaps.roll_mm)
    mate_tip_mm = np.array([mate.gear.tip_roll_mm if mate else 0.0])
    lead_um = engaged.section_um(gaps.corner_roll_mm, mate_tip_mm) - gaps.corner_gap_um[:, None]
    # Points that cannot win on any tooth are passed over; those that can lie in a narrow band.
    shape_um = own_um - model.pitch_um
    least_um, most_um = shape_um.min(axis=1), shape_um.max(axis=1)
    if mate:
        mate_um = mate.section_um(np.linspace(0, mate_tip_mm[0], _MATE_ROLLS + 1))
        facing = np.rint(np.minimum(gaps.mate_roll_mm / mate_tip_mm, 1) * _MATE_ROLLS).astype(np.intp)
        least_um = least_um + (mate_um - mate.pitch_um).min(axis=1)[facing]
        most_um = most_um + (mate_um - mate.pitch_um).max(axis=1)[facing]
    to_beat_um = (least_um - gaps.gap_um).max(axis=1, keepdims=True, initial=-NO_CONTACT_UM / 2)
    can_win = most_um - gaps.gap_um >= to_beat_um
    first = can_win.argmax(axis=1)
    width = (len(gaps.roll_mm) - can_win[:, ::-1].argmax(axis=1) - first) * can_win[np.arange(len(first)), first]
    # With the widest bands first, each round works on a shorter run of rows.
    positions = np.argsort(-width, kind="stable")
    first, width = first[positions], width[positions]
    lead_um, own_um = np.ascontiguousarray(lead_um), np.ascontiguousarray(own_um[:, engaged.teeth])
    best_um = lead_um[positions]
    offsets = np.arange(width.max(initial=0))
    points = np.minimum(first + offsets[:, None], len(gaps.roll_mm) - 1)
    gap_um = gaps.gap_um[positions, points]
    for offset, rows in enumerate(np.searchsorted(-width, -offsets).tolist()):
        candidate_um = own_um.take(points[offset, :rows], axis=0)
        candidate_um -= gap_um[offset, :rows, None]
        if mate:
            candidate_um += mate_um[facing[positions[:rows], points[offset, :rows]]][:, engaged.mate_teeth]
        np.maximum(best_um[:rows], candidate_um, out=best_um[:rows])
    lead_um[positions] = best_um
    return lead_um


def ahead_of_mid_face_mm(model: FlankModel, face_mm: Floats) -> Floats:
    """Return each section's roll ahead of mid-face. On a right hand, a left flank's top leads, a right one's lags."""
    gear = model.gear
    return (1 if model.flank == "left" else -1) * gear.base_helix_tangent * (face_mm - gear.face_width_mm / 2)


def steps_ahead(model: FlankModel, gaps: GapTable, face_mm: Floats) -> tuple[Integers, Floats]:
    """Return how far each slice is ahead of mid-face, as whole steps of the gap table and the fraction left."""
    ahead = ahead_of_mid_face_mm(model, face_mm) / (model.gear.base_pitch_mm / gaps.samples_per_pitch)
    whole_steps = np.floor(ahead).astype(np.intp)
    return whole_steps, ahead - whole_steps


def slice_leads_um(
    engaged: Engagements, pair: Pair, gaps: GapTable, face_mm: Floats, helix_um: Floats
) -> Iterator[Floats]:
    """Yield each slice's lead (positions × engagements), at its fraction of a step past each position but the last."""
    step_mm, is_twisted = pair.gear.base_pitch_mm / gaps.samples_per_pitch, engaged.is_twisted
    section_lead_um = _across_profile(engaged, gaps)
    rise_um, section_lead_um = np.diff(section_lead_um, axis=0), section_lead_um[:-1]
    helix_um = np.ascontiguousarray(helix_um)
    for index, fraction in enumerate(steps_ahead(engaged.model, gaps, face_mm)[1].tolist()):
        slice_um = fraction * rise_um
        slice_um += section_lead_um
        slice_um += helix_um[index]
        if is_twisted:
            position_mm = gaps.position_mm[:-1] + fraction * step_mm
            roll_mm = np.interp(position_mm, gaps.position_mm, gaps.contact_roll_mm)
            slice_um += engaged.twist_um(roll_mm, pair.line_of_action_mm - roll_mm, face_mm[index])
        yield slice_um


def _along_contact_lines(
    engaged: Engagements, pair: Pair, gaps: GapTable, face_mm: Floats, helix_um: Floats
) -> tuple[int, Floats]:
    """Return the first position of a pair's mid-face section, and how far each whole pair leads from there on."""
    whole_steps, _ = steps_ahead(engaged.model, gaps, face_mm)
    lead_um = np.full((len(gaps.position_mm) - 1 + np.ptp(whole_steps), engaged.count), -NO_CONTACT_UM)
    starts = (whole_steps.max() - whole_steps).tolist()
    for start, slice_um in zip(starts, slice_leads_um(engaged, pair, gaps, face_mm, helix_um), strict=True):
        window = lead_um[start : start + len(slice_um)]
        np.maximum(window, slice_um, out=window)
    return gaps.first_step - int(whole_steps.max()), lead_um


def _over_pairs(first_step: int, lead_um: Floats, samples_per_pitch: int) -> Floats:
    """Lay the pairs one pitch after another, and keep the one that leads furthest at each position."""
    count = lead_um.shape[1]
    turn_um = np.full((count, samples_per_pitch), -NO_CONTACT_UM)
    for pitches, start in enumerate(range(0, len(lead_um), samples_per_pitch)):
        stretch_um = lead_um[start : start + samples_per_pitch].T[(np.arange(count) - pitches) % count]
        window = turn_um[:, : stretch_um.shape[1]]
        np.maximum(window, stretch_um, out=window)
    return np.roll(turn_um.ravel(), first_step)
