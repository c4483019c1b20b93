"""Pitch and runout tables in the measurement's terms."""

import numpy as np

from flanklab.errors import InputError
from flanklab.model.measurement import Pitch
from flanklab.model.results import Notice
from flanklab.schema import Floats
from flanklab.vocabulary import Flank


def check_one_per_tooth(values_um: Floats, teeth: int, field: str) -> None:
    if len(values_um) != teeth:
        raise InputError(f"{len(values_um)} values for {teeth} teeth; write null for a missed tooth", field=field)
    if np.isfinite(values_um).sum() < 2:
        raise InputError("fewer than two teeth have a value", field=field)


def pitch_from_singles(single_um: Floats, flank: Flank) -> tuple[Pitch, list[Notice]]:
    """Sum single deviations. Around a whole gear they add up to zero, so what is left over is the gauge's offset."""
    missed = np.isnan(single_um)
    closing_um = float(np.nansum(single_um))
    if missed.any():
        # The missed pitches share what closes the circle; the teeth at their ends stay unknown.
        cumulative_um = np.cumsum(np.where(missed, -closing_um / missed.sum(), single_um))
        return Pitch(np.where(missed, np.nan, cumulative_um), stated_single_um=single_um), []
    notices = []
    # Values rounded to 0.1 µm leave 0.03 √z.
    if abs(closing_um) > 0.2 * np.sqrt(len(single_um)):
        message = (
            f"The {flank} single pitch deviations add up to {closing_um:.1f} µm instead of zero. They were taken as "
            "readings against a set pitch, and their mean was subtracted. Check that they are not cumulative values."
        )
        notices.append(Notice(code="pitch_not_closed", message=message))
    return Pitch(np.cumsum(single_um - single_um.mean())), notices


def pitch_figures_um(pitch: Pitch) -> dict[str, float]:
    """Return fp, fu, Rp and Fp, so that a reader can compare two readings of a file. An unknown one is zero."""
    single_um, cumulative_um = pitch.single_um, pitch.cumulative_um

    def largest(values_um: Floats) -> float:
        return float(np.nanmax(values_um)) if np.isfinite(values_um).any() else 0.0

    return {
        "single_pitch": largest(np.abs(single_um)),
        "pitch_jump": largest(np.abs(single_um - np.roll(single_um, 1))),
        "pitch_range": largest(single_um) + largest(-single_um),
        "total_pitch": largest(cumulative_um) + largest(-cumulative_um),
    }
