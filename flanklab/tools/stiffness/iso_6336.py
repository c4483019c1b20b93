"""The stiffness of a spur pair of solid steel gears by ISO 6336-1, method B."""

from flanklab.tools.stiffness.documents import Iso6336, StiffnessCase

RANGE = "steel, a pinion's shift not below the wheel's, and a sum of shifts from −0.5 to 2"
_STEEL_GPA = (200, 215)
_MEASURED_PER_THEORETICAL = 0.8
_FULL_LOAD_N_PER_MM = 100


def iso_stiffness(case: StiffnessCase, contact_ratio: float) -> Iso6336 | None:
    """Return c'th, c' and cγα by method B of ISO 6336-1, or None for a case outside `RANGE`."""
    gears = zip(case.teeth, case.profile_shift, strict=True)
    (z1, x1), (z2, x2) = sorted(gears, key=lambda gear: (gear[0], -gear[1]))
    if x1 < x2 or not -0.5 <= x1 + x2 <= 2 or not _STEEL_GPA[0] <= case.elastic_modulus_gpa <= _STEEL_GPA[1]:
        return None
    of_pinion = (0.15551 - 0.11654 * x1) / z1 - 0.00635 * x1 + 0.00529 * x1**2
    of_wheel = (0.25791 - 0.24188 * x2) / z2 - 0.00193 * x2 + 0.00182 * x2**2
    theoretical = 1 / (0.04723 + of_pinion + of_wheel)
    rack_factor = (1 + 0.5 * (1.2 - case.dedendum)) * (1 - 0.02 * (20 - case.pressure_angle_deg))
    light_load_factor = min(case.load_n_per_mm / _FULL_LOAD_N_PER_MM, 1) ** 0.25
    single = theoretical * _MEASURED_PER_THEORETICAL * rack_factor * light_load_factor
    return Iso6336(
        theoretical_n_per_mm_um=theoretical,
        single_n_per_mm_um=single,
        mesh_n_per_mm_um=single * (0.75 * contact_ratio + 0.25),
    )
