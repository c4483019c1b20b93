"""ISO 1328-1:2013 limits, which the standard itself defines by formula."""

import math

from flanklab.geometry.gear import Gear
from flanklab.standards.standard import Recipe, Standard, eighth_of_the_teeth
from flanklab.standards.tables import table_sizes_mm

_CLASSES = range(1, 12)


def _out_of_scope(gear: Gear) -> str | None:
    for what, value, least, most in (
        ("teeth", gear.teeth, 5, 1000),
        ("mm of reference diameter", round(gear.reference_diameter_mm, 6), 5, 15000),
        ("mm of module", gear.module_mm, 0.5, 70),
        ("mm of face width", gear.face_width_mm, 4, 1200),
        ("degrees of helix angle", abs(gear.helix_angle_deg), 0, 45),
    ):
        if not least <= value <= most:
            return f"ISO 1328-1:2013 covers {least} to {most} {what}, and this gear has {value:g}"
    return None


def _limits_um(gear: Gear) -> dict[str, list[float]]:
    """Evaluate class 5 at the gear's own sizes."""
    m, d, b = table_sizes_mm(gear)
    root_d, root_b, k, z = math.sqrt(d), math.sqrt(b), eighth_of_the_teeth(gear.teeth), gear.teeth
    single_pitch = 0.001 * d + 0.4 * m + 5
    total_pitch = 0.002 * d + 0.55 * root_d + 0.7 * m + 12
    profile_slope, profile_form = 0.4 * m + 0.001 * d + 4, 0.55 * m + 5
    helix_slope, helix_form = 0.05 * root_d + 0.35 * root_b + 4, 0.07 * root_d + 0.45 * root_b + 4
    class_5_um = {
        "profile_total": math.hypot(profile_slope, profile_form),
        "profile_form": profile_form,
        "profile_slope": profile_slope,
        "helix_total": math.hypot(helix_slope, helix_form),
        "helix_form": helix_form,
        "helix_slope": helix_slope,
        "single_pitch": single_pitch,
        "pitch_jump": math.sqrt(2) * single_pitch,
        "total_pitch": total_pitch,
        "sector_pitch": single_pitch + 4 * k / z * (0.001 * d + 0.55 * root_d + 0.3 * m + 7),
        "runout": 0.9 * total_pitch,
    }
    return limits_by_class_um(class_5_um, _CLASSES)


def limits_by_class_um(class_5_um: dict[str, float], classes: range) -> dict[str, list[float]]:
    """Multiply by √2 for each class, and round as both editions do."""
    return {
        name: [_rounded(value_um * 2 ** ((class_ - 5) / 2)) for class_ in classes]
        for name, value_um in class_5_um.items()
    }


def _rounded(value_um: float) -> float:
    steps_per_um = 1 if value_um > 10 else 2 if value_um >= 5 else 10
    return math.floor(value_um * steps_per_um + 0.5 + 1e-9) / steps_per_um


ISO_1328_2013 = Standard(
    name="ISO 1328-1:2013",
    short_names=("iso", "iso1328", "iso1328-1"),
    classes=_CLASSES,
    recipe=Recipe(
        profile_share=0.95, slopes_over_whole_flank=("profile", "helix"), counts_excess=True, sector_is_range=True
    ),
    out_of_scope=_out_of_scope,
    formula_limits_um=_limits_um,
    # These stand in the standard's annexes.
    optional_names=("runout", "pitch_jump", "sector_pitch"),
)
