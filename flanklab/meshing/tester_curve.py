"""A tester's samples, uneven and over any number of turns, as one turn in even steps."""

import math

import numpy as np

from flanklab.meshing.roll_figures import largest_range_within_a_pitch
from flanklab.model.measurement import MeasuredRoll, Shortfall
from flanklab.model.results import Notice, notices_of
from flanklab.schema import Floats
from flanklab.vocabulary import SIMULATED_NAMES, SYMBOLS, Flank

_TURN_RAD = 2 * math.pi
# This is in pitches. A longer stretch without a sample may hide the whole of a tooth's fault.
_LONGEST_GAP = 0.5
_FEWEST_SAMPLES_PER_PITCH = 8
_ENOUGH_SAMPLES_PER_PITCH = 24
_NOTABLE_UM = 0.5
# Testers commonly print whole micrometres.
_USUAL_RESOLUTION_UM = 1.001


def mean_turn(
    roll: MeasuredRoll, flank: Flank, teeth: int, samples_per_pitch: int
) -> tuple[Floats, list[Shortfall], list[Notice]]:
    """Average the whole turns into one: what does not repeat with the gear is the master's or the tester's."""
    turns = roll.whole_turns(teeth)
    end_rad = turns * _TURN_RAD
    angle_rad = roll.angle_rad - roll.angle_rad[0]
    at_end_um = float(np.interp(end_rad, angle_rad, roll.deviation_um))
    used = angle_rad < end_rad - 1e-7
    angle_rad, deviation_um = angle_rad[used], roll.deviation_um[used]

    messages = {}
    ends = [f"{um:.0f} µm at its {end}" for um, end in zip(roll.backlash_um, ("start", "end"), strict=True) if um]
    if ends:
        messages["backlash_left_out"] = (
            f"The {flank} curve crosses a backlash of {' and '.join(ends)}, where one gear turns without the other. "
            "Those rows were left out."
        )
    # A step between the curve's end and its start is drift only if it is larger than the curve's own steps.
    drift_um = at_end_um - deviation_um[0]
    if abs(drift_um) > 1.5 * np.abs(np.diff(deviation_um)).max():
        deviation_um = deviation_um - drift_um * angle_rad / end_rad
        if abs(drift_um) > _NOTABLE_UM:
            messages["curve_not_closed"] = (
                f"The {flank} curve ends {drift_um:+.1f} µm from where it began, as from drift or the master's own "
                "deviation. That was taken out evenly."
            )

    by_turn_um = _resampled(angle_rad, deviation_um, end_rad, turns * teeth * samples_per_pitch).reshape(turns, -1)
    mean_um = by_turn_um.mean(axis=0)
    totals_um = np.ptp(by_turn_um, axis=1)
    if totals_um.max() - np.ptp(mean_um) > _NOTABLE_UM:
        messages["turns_differ"] = (
            f"The {flank} curve is the mean of {turns} turns, with an F'i of {np.ptp(mean_um):.1f} µm. Single turns "
            f"have {totals_um.min():.1f} to {totals_um.max():.1f} µm."
        )
    density = len(angle_rad) / (turns * teeth)
    if density < _ENOUGH_SAMPLES_PER_PITCH:
        messages["few_samples"] = (
            f"The {flank} curve has {density:.0f} samples a pitch. With fewer than {_ENOUGH_SAMPLES_PER_PITCH}, f'i "
            "and above all the dynamic deviation may be understated."
        )
    if is_coarse(roll, largest_range_within_a_pitch(mean_um, teeth)):
        messages["coarse_resolution"] = f"{_resolution_text(roll, flank)}. Its figures may be off by as much."
    shortfalls = _gap_shortfalls(angle_rad, end_rad, density, flank, teeth)
    if roll.resolution_um:
        shortfalls.append(Shortfall(SIMULATED_NAMES, flank, _too_coarse(roll, flank), resolution_um=roll.resolution_um))
    return mean_um - mean_um.mean(), shortfalls + _worst_turns(roll, by_turn_um, flank, teeth), notices_of(messages)


def is_coarse(roll: MeasuredRoll, tooth_to_tooth_um: float) -> bool:
    """Say whether the encoders' steps make up so much of the short waves that these are not the gear's alone."""
    return roll.resolution_um > max(_USUAL_RESOLUTION_UM, tooth_to_tooth_um / 10)


def _resolution_text(roll: MeasuredRoll, flank: Flank) -> str:
    counts = [
        f"{count:,} counts a turn of the {whose}"
        for count, whose in zip(roll.counts_per_turn, ("gear", "master"), strict=True)
        if count
    ]
    cause = f", by {' and '.join(counts)}" if counts else ""
    return f"The {flank} curve has a resolution of only {roll.resolution_um:.1f} µm{cause}"


def _too_coarse(roll: MeasuredRoll, flank: Flank) -> str:
    return (
        f"{_resolution_text(roll, flank)}. That cannot show whether the limits are kept: use finer encoders, or "
        "export more decimal places."
    )


def _worst_turns(roll: MeasuredRoll, by_turn_um: Floats, flank: Flank, teeth: int) -> list[Shortfall]:
    """Report the worst single turn's F'i and f'i, so that the mean cannot hide a turn that is out."""
    if len(by_turn_um) < 2:
        return []
    within_pitch_um = largest_range_within_a_pitch(by_turn_um.ravel(), len(by_turn_um) * teeth)
    worst_um = (float(np.ptp(by_turn_um, axis=1).max()), within_pitch_um)
    mean_um = by_turn_um.mean(axis=0)
    of_mean_um = (float(np.ptp(mean_um)), largest_range_within_a_pitch(mean_um, teeth))
    return [
        Shortfall(
            (name,),
            flank,
            _too_coarse(roll, flank)
            if value_um - usual_um < roll.resolution_um and is_coarse(roll, of_mean_um[1])
            else f"One turn has a {flank} {SYMBOLS[name]} of {value_um:.1f} µm, which is over the limit. Clean the "
            "gear, check the master, and roll again.",
            value_um,
        )
        for name, value_um, usual_um in zip(SIMULATED_NAMES, worst_um, of_mean_um, strict=True)
    ]


def _resampled(angle_rad: Floats, deviation_um: Floats, end_rad: float, samples: int) -> Floats:
    from scipy.interpolate import Akima1DInterpolator

    # Akima's cubic does not swing out between noisy samples that lie close together, as a spline does.
    around_rad = np.concatenate([angle_rad[-3:] - end_rad, angle_rad, angle_rad[:3] + end_rad])
    curve = Akima1DInterpolator(around_rad, np.pad(deviation_um, 3, mode="wrap"), method="makima")
    # Where the tester's steps are finer than ours, their mean keeps its noise from folding down into low orders.
    finer = max(len(angle_rad) // samples, 1)
    steps = (np.arange(samples * finer) - (finer - 1) / 2) / (samples * finer)
    return np.asarray(curve(end_rad * (steps % 1)).reshape(samples, finer).mean(axis=1))


def _gap_shortfalls(angle_rad: Floats, end_rad: float, density: float, flank: Flank, teeth: int) -> list[Shortfall]:
    gaps_rad = np.diff(angle_rad, append=end_rad)
    if density < _FEWEST_SAMPLES_PER_PITCH:
        reason = f"The {flank} curve has fewer than {_FEWEST_SAMPLES_PER_PITCH} samples a pitch."
    elif gaps_rad.max() > _LONGEST_GAP * _TURN_RAD / teeth:
        start_deg, width_deg = math.degrees(angle_rad[gaps_rad.argmax()]), math.degrees(gaps_rad.max())
        reason = f"The {flank} curve has no sample for {width_deg:.1f}°, from {start_deg:.1f}° after its start."
    else:
        return []
    return [Shortfall(SIMULATED_NAMES, flank, reason)]
