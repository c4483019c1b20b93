"""What a runout table says of a flank: its first harmonic is an eccentricity, and the rest moves single gaps."""

from dataclasses import dataclass

import numpy as np

from flanklab.geometry.gear import Gear
from flanklab.geometry.untraced_teeth import fill_holes
from flanklab.schema import Floats
from flanklab.vocabulary import Flank


@dataclass(frozen=True, eq=False)
class Runout:
    """Runout as excess material on one flank. Angles run clockwise from the middle of tooth 1, at mid-face."""

    gear: Gear
    # 1 for the right flank, −1 for the left.
    side: int
    eccentricity_um: float
    # The angle between the direction of the eccentricity and each flank's normal at the probing point.
    normal_rad: Floats
    remainder_um: Floats
    probe_roll_mm: float
    probe_face_mm: float

    @classmethod
    def of(
        cls,
        runout_um: Floats,
        gear: Gear,
        flank: Flank,
        clockwise_sign: int,
        probe_roll_mm: float,
        probe_face_mm: float,
    ) -> "Runout":
        """Split a runout table into its first harmonic, which is the eccentricity, and the remainder."""
        side = 1 if flank == "right" else -1
        tooth_rad = clockwise_sign * 2 * np.pi * np.arange(gear.teeth) / gear.teeth
        gap_rad = tooth_rad + clockwise_sign * np.pi / gear.teeth
        radial_um = fill_holes(runout_um)
        harmonic = 2 * np.mean(radial_um * np.exp(1j * gap_rad))
        eccentricity_um, direction_rad = float(abs(harmonic)), float(np.angle(harmonic))
        remainder_um = radial_um - radial_um.mean() - eccentricity_um * np.cos(gap_rad - direction_rad)
        if side != clockwise_sign:
            remainder_um = np.roll(remainder_um, 1)  # This flank borders the gap before its tooth.
        normal_rad = tooth_rad + side * (gear.base_half_thickness_rad + np.pi / 2 - probe_roll_mm / gear.base_radius_mm)
        return cls(gear, side, eccentricity_um, normal_rad - direction_rad, remainder_um, probe_roll_mm, probe_face_mm)

    def at_probe_um(self) -> Floats:
        sine = float(np.sin(self.gear.transverse_pressure_angle_rad))
        return self.eccentricity_um * np.cos(self.normal_rad) + sine * self.remainder_um

    def profile_um(self, roll_mm: Floats) -> Floats:
        return self._turned_um(-self.side * (roll_mm - self.probe_roll_mm))

    def helix_um(self, face_mm: Floats) -> Floats:
        return self._turned_um(-self.gear.base_helix_tangent * (face_mm - self.probe_face_mm))

    def twist_um_per_mm2(self) -> Floats:
        """Return the twist that the two traces leave out: the normal turns with roll and height at once."""
        turns_per_mm2 = self.side * self.gear.base_helix_tangent / self.gear.base_radius_mm**2
        return -turns_per_mm2 * self.eccentricity_um * np.cos(self.normal_rad)

    def _turned_um(self, base_arc_mm: Floats) -> Floats:
        """Return the change in excess material where the normal has turned by this arc of the base circle."""
        turned_rad = self.normal_rad + base_arc_mm[:, None] / self.gear.base_radius_mm
        return np.asarray(self.eccentricity_um * (np.cos(turned_rad) - np.cos(self.normal_rad)))
