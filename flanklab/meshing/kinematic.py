"""Kinematic deviation: at each position, the flank point that stands out furthest decides."""

import math

import numpy as np

from flanklab.geometry.pair import Pair
from flanklab.meshing.flank_model import FlankModel
from flanklab.meshing.gaps import NO_CONTACT_UM, GapTable, gap_table
from flanklab.schema import Floats

# Points to visit on one flank: some seconds of work. An ordinary gear needs a thousandth of it.
_MOST_POINTS = 2e9
_MOST_OVERLAP_RATIO = 40


class CannotRollError(Exception):
    """The simulation would mean nothing; the message says why."""


def kinematic_deviation_um(model: FlankModel, pair: Pair, samples_per_pitch: int) -> Floats:
    """Θ over one turn with the gear driving, as an arc on its reference circle, from tooth 1 at the pitch point."""
    gear = model.gear
    if pair.overlap_ratio > _MOST_OVERLAP_RATIO:
        raise CannotRollError(f"the overlap ratio is above the limit of {_MOST_OVERLAP_RATIO}")
    slices = math.ceil(samples_per_pitch * min(max(pair.overlap_ratio, 2), 8)) + 1
    is_plain_spur = not gear.helix_angle_deg and model.twist_um_per_mm2 is None
    # A spur gear needs only the highest point of each helix, which is cheap to find on a fine grid.
    face_mm = np.linspace(0, gear.face_width_mm, 4 * slices if is_plain_spur else slices)
    helix_um = model.helix_um(face_mm)
    if is_plain_spur:
        face_mm, helix_um = np.array([gear.face_width_mm / 2]), helix_um.max(axis=0, keepdims=True)

    reach_um = _spread_um(model, helix_um)
    if reach_um > 500 * gear.module_mm:
        raise CannotRollError(f"the deviations span {reach_um:.0f} µm, which is over half a module")
    gaps = gap_table(pair, samples_per_pitch, reach_um)
    if gear.teeth * len(gaps.position_mm) * len(face_mm) > _MOST_POINTS:
        raise CannotRollError(f"this gear is too large for {samples_per_pitch} samples a pitch")

    first_step, lead_um = _along_contact_lines(model, gaps, _across_profile(model, gaps), face_mm, helix_um)
    turn_um = _over_pairs(model, first_step, lead_um, samples_per_pitch)
    if turn_um.min() < -NO_CONTACT_UM / 1e3:
        raise CannotRollError("gear and master lose contact between two teeth")
    return turn_um / math.cos(gear.transverse_pressure_angle_rad)


def _spread_um(model: FlankModel, helix_um: Floats) -> float:
    """No point whose gap is wider than this can touch."""
    gear = model.gear
    spread_um = np.ptp(model.section_um(np.linspace(0, gear.tip_roll_mm, 65))) + np.ptp(helix_um)
    if model.twist_um_per_mm2 is not None:
        spread_um += np.abs(model.twist_um_per_mm2).max() * gear.face_width_mm * gear.base_pitch_mm
    return float(spread_um)


def _across_profile(model: FlankModel, gaps: GapTable) -> Floats:
    """How far each tooth's transverse section leads at each position (positions × teeth).

    Where a profile falls steeply, as in a tip relief, the master touches it beside the line of action. So all the
    points of the section compete, each with its excess less its gap.
    """
    section_um = model.section_um(gaps.roll_mm)
    lead_um = model.section_um(gaps.corner_roll_mm) - gaps.corner_gap_um[:, None]
    # Points that cannot win on any tooth are passed over; those that can lie in a narrow band.
    shape_um = section_um - model.pitch_um
    assured_um = (shape_um.min(axis=1) - gaps.gap_um).max(axis=1, keepdims=True)
    can_win = (shape_um.max(axis=1) - gaps.gap_um >= assured_um) & (gaps.gap_um < NO_CONTACT_UM)
    positions = np.flatnonzero(can_win.any(axis=1))
    first = can_win[positions].argmax(axis=1)
    width = len(gaps.roll_mm) - can_win[positions, ::-1].argmax(axis=1) - first
    # With the widest bands first, each round works on a shorter run of rows.
    order = np.argsort(-width, kind="stable")
    positions, first, width = positions[order], first[order], width[order]
    best_um = lead_um[positions]
    for offset, rows in enumerate(np.searchsorted(-width, -np.arange(width.max(initial=0))).tolist()):
        points = first[:rows] + offset
        candidate_um = section_um[points] - gaps.gap_um[positions[:rows], points][:, None]
        np.maximum(best_um[:rows], candidate_um, out=best_um[:rows])
    lead_um[positions] = best_um
    return lead_um


def _along_contact_lines(
    model: FlankModel, gaps: GapTable, section_lead_um: Floats, face_mm: Floats, helix_um: Floats
) -> tuple[int, Floats]:
    """How far each whole tooth leads, by the position of its mid-face section; and the first of those positions."""
    gear, step_mm = model.gear, model.gear.base_pitch_mm / gaps.samples_per_pitch
    # On a right-hand gear, the top of a driving left flank is ahead in the mesh, and that of a right flank behind.
    ahead = (
        (1 if model.flank == "left" else -1) * gear.base_helix_tangent * (face_mm - gear.face_width_mm / 2) / step_mm
    )
    whole_steps = np.floor(ahead).astype(int)
    rise_um, section_lead_um = np.diff(section_lead_um, axis=0), section_lead_um[:-1]
    lead_um = np.full((len(rise_um) + np.ptp(whole_steps), gear.teeth), -NO_CONTACT_UM)
    centre_roll_mm, centre_face_mm = model.twist_centre_mm
    for index, start in enumerate((whole_steps.max() - whole_steps).tolist()):
        fraction = ahead[index] - whole_steps[index]
        slice_um = fraction * rise_um
        slice_um += section_lead_um
        slice_um += helix_um[index]
        if model.twist_um_per_mm2 is not None:
            roll_mm = np.interp(gaps.position_mm[:-1] + fraction * step_mm, gaps.position_mm, gaps.contact_roll_mm)
            slice_um += np.outer((roll_mm - centre_roll_mm) * (face_mm[index] - centre_face_mm), model.twist_um_per_mm2)
        window = lead_um[start : start + len(slice_um)]
        np.maximum(window, slice_um, out=window)
    return gaps.first_step - int(whole_steps.max()), lead_um


def _over_pairs(model: FlankModel, first_step: int, lead_um: Floats, samples_per_pitch: int) -> Floats:
    """Lay the teeth one pitch after another. Left flanks mesh in clockwise order, right flanks counterclockwise."""
    teeth = model.gear.teeth
    direction = model.clockwise_sign * (1 if model.flank == "left" else -1)
    in_mesh_order = lead_um.T[direction * np.arange(teeth) % teeth]
    turn_um = np.full((teeth, samples_per_pitch), -NO_CONTACT_UM)
    for pitches, start in enumerate(range(0, len(lead_um), samples_per_pitch)):
        stretch_um = np.roll(in_mesh_order[:, start : start + samples_per_pitch], pitches, axis=0)
        window = turn_um[:, : stretch_um.shape[1]]
        np.maximum(window, stretch_um, out=window)
    return np.roll(turn_um.ravel(), first_step)
