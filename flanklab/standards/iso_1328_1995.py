"""ISO 1328-1:1995 limits, with runout from its part 2. GB/T 10095.1-2008 and JIS B 1702-1:1998 are the same."""

import math

from flanklab.geometry.gear import Gear
from flanklab.standards.iso_1328_2013 import limits_by_class_um
from flanklab.standards.standard import Recipe, Standard
from flanklab.standards.tables import range_mean, table_sizes_mm

_CLASSES = range(13)
_RANGES_MM = {
    "module": (0.5, 2, 3.5, 6, 10, 16, 25, 40, 70),
    "reference diameter": (5, 20, 50, 125, 280, 560, 1000, 1600, 2500, 4000, 6000, 8000, 10000),
    "face width": (4, 10, 20, 40, 80, 160, 250, 400, 650, 1000),
}


def _out_of_scope(gear: Gear) -> str | None:
    for (what, steps_mm), size_mm in zip(_RANGES_MM.items(), table_sizes_mm(gear), strict=True):
        if not steps_mm[0] <= size_mm <= steps_mm[-1]:
            return f"ISO 1328-1:1995 covers {steps_mm[0]} to {steps_mm[-1]} mm of {what}, and this gear has {size_mm:g}"
    return None


def _sector_pitches(teeth: int) -> int:
    return max(teeth // 8, 2)


def _range_means_mm(gear: Gear) -> list[float]:
    return list(map(range_mean, table_sizes_mm(gear), _RANGES_MM.values()))


def _class_5_um(gear: Gear) -> dict[str, float]:
    """Evaluate each formula at the geometric means of the gear's ranges."""
    m, d, b = _range_means_mm(gear)
    root_m, root_d, root_b = math.sqrt(m), math.sqrt(d), math.sqrt(b)
    single_pitch, total_pitch = 0.3 * (m + 0.4 * root_d) + 4, 0.3 * m + 1.25 * root_d + 7
    helix_form_or_slope = 0.07 * root_d + 0.45 * root_b + 3
    return {
        "profile_total": 3.2 * root_m + 0.22 * root_d + 0.7,
        "profile_form": 2.5 * root_m + 0.17 * root_d + 0.5,
        "profile_slope": 2 * root_m + 0.14 * root_d + 0.5,
        "helix_total": 0.1 * root_d + 0.63 * root_b + 4.2,
        "helix_form": helix_form_or_slope,
        "helix_slope": helix_form_or_slope,
        "single_pitch": single_pitch,
        "total_pitch": total_pitch,
        "sector_pitch": single_pitch + 1.6 * math.sqrt((_sector_pitches(gear.teeth) - 1) * m),
        "runout": 0.8 * total_pitch,
    }


def _limits_in_mesh_um(gear: Gear, total_contact_ratio: float) -> dict[str, list[float]]:
    """The more teeth share the mesh, the less of each one's deviation shows in the single-flank test."""
    m, d, _ = _range_means_mm(gear)
    share = 0.2 * (total_contact_ratio + 4) / total_contact_ratio if total_contact_ratio < 4 else 0.4
    tooth_um = share * (9 + 0.3 * m + 3.2 * math.sqrt(m) + 0.34 * math.sqrt(d))
    class_5_um = {"single_flank_tooth": tooth_um, "single_flank_total": _class_5_um(gear)["total_pitch"] + tooth_um}
    return limits_by_class_um(class_5_um, _CLASSES)


ISO_1328_1995 = Standard(
    name="ISO 1328-1:1995",
    short_names=("iso1995", "iso1328:1995"),
    classes=_CLASSES,
    recipe=Recipe(profile_share=0.92, slopes_over_whole_flank=(), counts_excess=True, sector_pitches=_sector_pitches),
    out_of_scope=_out_of_scope,
    formula_limits_um=lambda gear: limits_by_class_um(_class_5_um(gear), _CLASSES),
    limits_in_mesh_um=_limits_in_mesh_um,
    optional_names=(
        *("profile_form", "profile_slope", "helix_form", "helix_slope"),
        *("runout", "sector_pitch", "single_flank_total", "single_flank_tooth"),
    ),
)
