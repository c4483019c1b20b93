"""A flank's deviations, split by cause. The parts add up to the whole."""

from typing import Literal

import numpy as np

from flanklab.meshing.flank_surface import Surface
from flanklab.schema import Floats

Cause = Literal["eccentricity", "uneven_pitch", "mean_profile", "tooth_variation", "helix", "design"]


def split_by_cause(whole: Surface, designed: Surface) -> dict[Cause, Surface]:
    """Split a flank into eccentricity, uneven pitch, mean profile, tooth variation, helix and design."""
    blank, rest = whole.blank(), whole - designed
    mean_profile_um = rest.profile_um.mean(axis=1, keepdims=True)
    eccentric = _eccentric(rest, rest.profile_um - mean_profile_um)
    rest -= eccentric
    return {
        "eccentricity": eccentric,
        "uneven_pitch": blank.plus(rest.pitch_um),
        "mean_profile": blank.plus(0, mean_profile_um),
        "tooth_variation": blank.plus(0, rest.profile_um - mean_profile_um),
        "helix": blank.plus(0, None, rest.helix_um, rest.twist_um_per_mm2),
        "design": designed,
    }


def _eccentric(surface: Surface, profile_variation_um: Floats) -> Surface:
    """Return the pitch's first harmonic, with the slopes that such an offset brings, as far as they are there."""
    angle_rad = 2 * np.pi * np.arange(surface.gear.teeth) / surface.gear.teeth
    blank = surface.blank()
    along_x, along_y = blank.with_runout(np.cos(angle_rad)), blank.with_runout(np.sin(angle_rad))
    x_um, y_um = np.linalg.lstsq(np.column_stack([along_x.pitch_um, along_y.pitch_um]), surface.pitch_um)[0]
    offset = blank.with_runout(x_um * np.cos(angle_rad) + y_um * np.sin(angle_rad))

    def found_um(expected_um: Floats, measured_um: Floats, rows: slice) -> Floats:
        size = float(np.sum(expected_um[rows] ** 2))
        share = np.clip(np.sum(expected_um[rows] * measured_um[rows]) / size, 0, 1) if size > 1e-12 else 0
        return expected_um * share

    # Below the start of contact a trace is only held, and says nothing.
    active = slice(int(np.searchsorted(surface.roll_mm, surface.gear.rack_start_roll_mm)), None)
    return blank.plus(
        offset.pitch_um,
        found_um(offset.profile_um, profile_variation_um, active),
        found_um(offset.helix_um, surface.helix_um, slice(None)),
    )
