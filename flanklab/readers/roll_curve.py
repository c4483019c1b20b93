"""A single-flank tester's columns as a measured curve. Angles come in radians, with NaN for an empty cell."""

import math
from dataclasses import replace

import numpy as np

from flanklab.errors import InputError
from flanklab.model.measurement import MeasuredRoll
from flanklab.model.part import Part
from flanklab.model.results import Notice
from flanklab.readers.backlash import rows_in_contact
from flanklab.readers.resolution import deviation_count_um, encoder_count_um
from flanklab.schema import Floats

_MOST_SAMPLES_OF_RESULT = 10_000_000
_FEWEST_SAMPLES_PER_PITCH = 2


def arc_um(angle_rad: Floats, part: Part) -> Floats:
    """Return an angle of the gear as an arc on its reference circle."""
    return angle_rad * (500 * part.gear.reference_diameter_mm)


def roll_from_deviations(angle_rad: Floats, deviation_um: Floats, part: Part) -> MeasuredRoll:
    """Make a curve of deviations over an angle, which may run either way and may start again at each turn."""
    angle_rad, deviation_um = _complete_rows(angle_rad, deviation_um, part)
    steps_rad = np.diff(np.unwrap(angle_rad))
    # Rows that are not in measuring order cannot be unwrapped, and need not be.
    rows = slice(0, len(angle_rad))
    if min((steps_rad > 0).mean(), (steps_rad < 0).mean()) < 0.1:
        angle_rad = _travelled(angle_rad)
        rows = _in_contact(angle_rad, deviation_um, part)
    roll = _checked(angle_rad, deviation_um, rows, part)
    return replace(roll, resolution_um=deviation_count_um(deviation_um[rows]))


def roll_from_encoders(gear_rad: Floats, master_rad: Floats, part: Part) -> tuple[MeasuredRoll, list[Notice]]:
    """Make a curve of two encoders' angles. Θ is by how much the master leads, as an angle of the gear."""
    gear_rad, master_rad = map(_travelled, _complete_rows(gear_rad, master_rad, part))
    if min(gear_rad[-1], master_rad[-1]) <= 0:
        raise InputError("an encoder column does not turn")
    # The backlash would falsify the ratio, so it is found first, by the ratio of the whole travels.
    rows = _in_contact(gear_rad, arc_um(master_rad * gear_rad[-1] / master_rad[-1] - gear_rad, part), part)
    # A fit over all rows, as the two ends alone can each be off by a coarse count.
    gear_variance, covariance = np.cov(gear_rad[rows], master_rad[rows])[0]
    counted = float(part.teeth * gear_variance / covariance) if covariance else 0.0
    master_teeth, notices = part.master.teeth if part.master else round(counted), []
    if not is_tooth_count_of_master(counted, part):
        expected = f"the part's master has {master_teeth}" if part.master else "that is no tooth count"
        raise InputError(
            f"the encoders turn as if the master had {counted:.2f} teeth, but {expected}: check the part, the units, "
            "and which column is the gear's"
        )
    if part.master is None:
        message = f"The part has no master, so its {master_teeth} teeth were counted from the encoders' ratio."
        notices.append(Notice(code="master_teeth_inferred", message=message))
    gear_um, master_um = arc_um(gear_rad, part), arc_um(master_rad * master_teeth / part.teeth, part)
    roll = _checked(gear_rad, master_um - gear_um, rows, part)
    return _with_resolution(roll, gear_um[rows], master_um[rows], master_teeth, part), notices


def _with_resolution(roll: MeasuredRoll, gear_um: Floats, master_um: Floats, teeth: int, part: Part) -> MeasuredRoll:
    """Add what the encoders resolve. `teeth` are the master's."""
    deviation_um, pitch_um = master_um - gear_um, _turn_um(part) / part.teeth
    counts_um = [encoder_count_um(each, deviation_um) for each in (gear_um, master_um)]
    gear_counts, master_counts = (
        round(count * pitch_um / count_um) if count_um else None
        for count, count_um in zip((part.teeth, teeth), counts_um, strict=True)
    )
    resolution_um = max(sum(counts_um), deviation_count_um(deviation_um))
    if np.ptp(deviation_um) < 1e-6:
        # Two encoders that never differ have shown nothing finer than their smallest step.
        steps_um = np.abs(np.diff(gear_um))
        resolution_um = float(steps_um[steps_um > 0].min())
    return replace(roll, resolution_um=resolution_um, counts_per_turn=(gear_counts, master_counts))


def is_tooth_count_of_master(counted: float, part: Part) -> bool:
    """Tell whether the encoders' ratio gives the master's tooth count, or a whole one where the part has no master."""
    teeth = part.master.teeth if part.master else round(counted)
    return teeth >= 3 and abs(counted - teeth) <= 0.1


def _complete_rows(first: Floats, second: Floats, part: Part) -> tuple[Floats, Floats]:
    complete = np.isfinite(first) & np.isfinite(second)
    if complete.sum() < max(_FEWEST_SAMPLES_PER_PITCH * part.teeth, 8):
        raise InputError(f"{complete.sum()} samples are too few for a single-flank curve of {part.teeth} teeth")
    return first[complete], second[complete]


def _travelled(angle_rad: Floats) -> Floats:
    travelled_rad: Floats = np.unwrap(angle_rad) - angle_rad[0]
    return travelled_rad if travelled_rad[-1] >= 0 else -travelled_rad


def _turn_um(part: Part) -> float:
    return 1000 * math.pi * part.gear.reference_diameter_mm


def _in_contact(angle_rad: Floats, deviation_um: Floats, part: Part) -> slice:
    return rows_in_contact(arc_um(angle_rad, part), deviation_um, _turn_um(part), part.teeth)


def _checked(angle_rad: Floats, deviation_um: Floats, rows: slice, part: Part) -> MeasuredRoll:
    backlash_um = float(np.ptp(deviation_um[: rows.start + 1])), float(np.ptp(deviation_um[rows.stop - 1 :]))
    angle_rad, deviation_um = angle_rad[rows], deviation_um[rows]
    # Samples at one angle, as where the tester stood still, count as their mean.
    distinct_rad, place = np.unique(angle_rad.round(9), return_inverse=True)
    roll = MeasuredRoll(distinct_rad, np.bincount(place, deviation_um) / np.bincount(place), backlash_um=backlash_um)
    span_deg = math.degrees(distinct_rad[-1] - distinct_rad[0])
    turns = roll.whole_turns(part.teeth) if len(distinct_rad) > 1 else 0
    if turns < 1:
        raise InputError(f"the curve covers {span_deg:.1f}° and F'i needs a whole turn: check the angle's unit")
    used = np.searchsorted(distinct_rad - distinct_rad[0], turns * 2 * math.pi - 1e-7)
    if used < _FEWEST_SAMPLES_PER_PITCH * part.teeth * turns:
        raise InputError(f"{len(distinct_rad)} samples are too few for {span_deg:.0f}°: check the angle's unit")
    if turns * part.teeth * part.single_flank.samples_per_pitch > _MOST_SAMPLES_OF_RESULT:
        raise InputError(f"{turns} turns are more than the limit for this gear: cut the curve shorter")
    if np.ptp(roll.deviation_um) > 500 * part.module_mm:
        raise InputError(
            f"the deviations span {np.ptp(roll.deviation_um):.0f} µm, over half a module: check their unit"
        )
    return roll
