"""What each process leaves on a gear."""

from dataclasses import dataclass

import numpy as np

from flanklab.model.part import Part
from flanklab.studies.case import Case, Deviation, FlankDeviation, Harmonic

GEARS_BETWEEN_DRESSINGS = 18
_SLOPE_LOST_PER_GEAR_UM = 0.25
_SCATTER_OF_SIZE = 0.15


@dataclass(frozen=True)
class Process:
    """The gears of a process scatter about these typical deviations."""

    stage: str
    single_pitch_um: float
    runout_um: float
    profile_slope_um: float
    helix_slope_um: float
    profile_slope_sigma_um: float
    helix_slope_sigma_um: float
    form_um: float
    # A gear that is not yet finished is held to this class, in place of the drawing's.
    interim_class: int | None = None
    # The order and amplitude of a wave from the machine's drive.
    ghost: Harmonic | None = None


HOBBING = Process("hobbed", 4.5, 12.0, 3.0, -2.5, 0.8, 1.2, form_um=1.5, interim_class=8)
HARDENING = Process("hardened", 6.0, 20.0, -5.0, 7.0, 1.2, 1.8, form_um=1.7, interim_class=9)
HONING = Process("honed", 2.1, 5.5, -1.2, 1.8, 0.1, 0.9, form_um=0.45)
GRINDING = Process("ground", 2.2, 6.5, 1.2, 2.5, 0.6, 0.9, form_um=0.35)


def honing_wear_um(gears_honed: int) -> float:
    """Give the profile slope that a worn wheel adds: it takes too much off the tip, until it is dressed."""
    return -_SLOPE_LOST_PER_GEAR_UM * (gears_honed % GEARS_BETWEEN_DRESSINGS)


def case_of(part: Part, process: Process, random: np.random.Generator) -> Case:
    """Draw one gear's deviations, as a case for the simulator."""

    def about(size_um: float) -> float:
        return size_um * random.lognormal(0, _SCATTER_OF_SIZE)

    def wave(order: int, amplitude_um: float) -> Harmonic:
        return Harmonic(order=order, amplitude_um=about(amplitude_um), phase_deg=random.uniform(0, 360))

    def slope(mean_um: float, sigma_um: float) -> FlankDeviation:
        return FlankDeviation(maximum_um=random.normal(mean_um, sigma_um), random_maximum_um=sigma_um)

    # The tool marks every tooth alike, which makes a multiple of the mesh order.
    tool_marks = [wave(2 * part.teeth, 0.6 * process.form_um), wave(3 * part.teeth, 0.4 * process.form_um)]
    return Case(
        part=part,
        seed=int(random.integers(2**32)),
        pitch=FlankDeviation(random_maximum_um=about(process.single_pitch_um / 2)),
        runout=Deviation(harmonics=(wave(1, process.runout_um / 2),)),
        profile_slope=slope(process.profile_slope_um, process.profile_slope_sigma_um),
        helix_slope=slope(process.helix_slope_um, process.helix_slope_sigma_um),
        waviness=(*tool_marks, *filter(None, [process.ghost])),
    )
