"""Which cases the network may answer."""

import math

from flanklab.geometry.rack import RackTool
from flanklab.meshing.stiffness.hertz import STEEL
from flanklab.meshing.stiffness.network import LOAD_RANGE_N_PER_MM2, PRESSURE_ANGLE_DEG, TEETH_RANGE
from flanklab.tools.stiffness.documents import StiffnessCase


def unmet_conditions(case: StiffnessCase) -> list[str]:
    """List in words the network's conditions that this case does not meet."""
    fewest, most = TEETH_RANGE
    # Load, module and Young's modulus enter only through the strip's width in modules.
    scale_mm = case.module_mm * 1000 * case.elastic_modulus_gpa / STEEL.youngs_modulus_mpa
    lightest, heaviest = (round(limit * scale_mm, 9) for limit in LOAD_RANGE_N_PER_MM2)
    tips = zip(case.tip_diameter_mm, case.teeth, strict=True)
    conditions = {
        f"{fewest} to {most} teeth": all(fewest <= teeth <= most for teeth in case.teeth),
        f"a load of {lightest:g} to {heaviest:g} N/mm at this module": lightest <= case.load_n_per_mm <= heaviest,
        "teeth without profile shift": not any(case.profile_shift),
        "the tooth form radial_root": case.tooth_form == "radial_root",
        f"a pressure angle of {PRESSURE_ANGLE_DEG:g}°": case.pressure_angle_deg == PRESSURE_ANGLE_DEG,
        "the default dedendum": case.dedendum == RackTool.addendum,
        "the default root radius": _is_default(case.root_radius, RackTool.tip_radius),
        "the default tips": all(_is_default(tip_mm, (teeth + 2) * case.module_mm) for tip_mm, teeth in tips),
        "the default bores": not any(case.bore_diameter_mm),
        "the default centre distance": _is_default(case.centre_distance_mm, sum(case.teeth) * case.module_mm / 2),
        f"a Poisson's ratio of {STEEL.poisson_ratio:g}": case.poisson_ratio == STEEL.poisson_ratio,
    }
    return [condition for condition, met in conditions.items() if not met]


def _is_default(given: float | None, default: float) -> bool:
    return given is None or math.isclose(given, default)
