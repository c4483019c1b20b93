"""DIN 3962 and DIN 3963 limits by the formulas of DIN 3961. docs/tolerances.md says how far they can be trusted."""

import csv
import math
from bisect import bisect_left
from functools import cache
from importlib.resources import files

from flanklab.geometry.gear import Gear
from flanklab.standards.standard import Estimate, Recipe, Standard
from flanklab.standards.tables import Cell, ToleranceTable, range_mean, table_sizes_mm

_CLASSES = range(1, 13)
_MODULE_STEPS_MM = (1, 2, 3.55, 6, 10, 16, 25, 40, 70)
# The first range has no lower end; 1 gives it the mean √10.
_DIAMETER_STEPS_MM = (1, 10, 50, 125, 280, 560, 1000, 1600, 2500, 4000, 6300, 10000)

_ROUNDED_R20 = (10, 11, 12.5, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 71, 80, 90)
# The only values that the printed tables use.
_STEPS_UM = (
    *(half / 2 for half in range(2, 12)),
    *range(6, 13),
    *_ROUNDED_R20[3:],
    *(step * decade for decade in (10, 100, 1000) for step in _ROUNDED_R20),
)
# These grow by 1.4 a class throughout; the others by 1.6 above class 9.
_STEADY_GROWTH = ("runout", "thickness_variation")


def _out_of_scope(gear: Gear) -> str | None:
    module_mm, diameter_mm, _ = table_sizes_mm(gear)
    if module_mm < _MODULE_STEPS_MM[0]:
        return "DIN 3962 has no classes below module 1: use ISO 1328-1:2013, which starts at module 0.5"
    if module_mm > _MODULE_STEPS_MM[-1] or diameter_mm > _DIAMETER_STEPS_MM[-1]:
        return "DIN 3962 has no classes above module 70 or a diameter of 10,000 mm"
    return None


def _formula_limits_um(gear: Gear) -> dict[str, list[float]]:
    """Evaluate each formula at the geometric means of the gear's ranges. The helix has none: its table is complete."""
    module_mm, diameter_mm, _ = table_sizes_mm(gear)
    class_5_um = _class_5_um(range_mean(module_mm, _MODULE_STEPS_MM), range_mean(diameter_mm, _DIAMETER_STEPS_MM))
    return {
        name: [_nearest_step(value_um * _factor(name, class_)) for class_ in _CLASSES]
        for name, value_um in class_5_um.items()
    }


def _neighbouring_steps_um(limit_um: float) -> tuple[float, float]:
    index = bisect_left(_STEPS_UM, limit_um)
    return _STEPS_UM[max(index - 1, 0)], _STEPS_UM[index + 1]


def _class_5_um(m: float, d: float) -> dict[str, float]:
    form = 1.5 + 0.25 * (m + 9 * math.sqrt(m))
    slope = 2.5 + 0.25 * (m + 3 * math.sqrt(m))
    total = math.hypot(form, slope)
    single_pitch = 4 + 0.315 * (m + 0.25 * math.sqrt(d))
    total_pitch = 7.25 * d ** (1 / 3) / (d / m) ** (1 / 7)
    return {
        "profile_total": total,
        "profile_form": form,
        "profile_slope": slope,
        "single_pitch": single_pitch,
        "pitch_jump": 5 + 0.4 * (m + 0.25 * math.sqrt(d)),
        "total_pitch": total_pitch,
        "sector_pitch": 6.25 * (m / d) ** (1 / 7) * (math.pi * d / 8) ** (1 / 3),
        "base_pitch": single_pitch,
        "runout": 1.68 + 2.18 * math.sqrt(m) + (2.3 + 1.2 * math.log10(m)) * d**0.25,
        "thickness_variation": 1 + 1.28 * math.sqrt(m) + (1.33 + 0.7 * math.log10(m)) * d**0.25,
        "single_flank_total": 0.8 * (total_pitch + total),
        "single_flank_tooth": 0.7 * (single_pitch + total),
    }


def _factor(name: str, class_: int) -> float:
    if class_ <= 9 or name in _STEADY_GROWTH:
        return 1.4 ** (class_ - 5)
    return 1.4**4 * 1.6 ** (class_ - 9)


def _nearest_step(value_um: float) -> float:
    above = max(bisect_left(_STEPS_UM, value_um), 1)
    lower_um, upper_um = _STEPS_UM[above - 1], _STEPS_UM[above]
    return float(lower_um if value_um - lower_um < upper_um - value_um else upper_um)


@cache
def _printed_cells() -> ToleranceTable:
    def cell(row: dict[str, str], line: int) -> Cell:
        return Cell.in_row(row["name"], lambda column, when_empty: float(row[column] or when_empty), line)

    rows = csv.DictReader(files(__package__).joinpath("din_cells.csv").read_text("utf-8").splitlines())
    return ToleranceTable("din_cells.csv", tuple(cell(row, rows.line_num) for row in rows))


DIN_3962 = Standard(
    name="DIN 3962",
    short_names=("din", "din3963"),
    classes=_CLASSES,
    recipe=Recipe(profile_share=0.92, slopes_over_whole_flank=("helix",), counts_excess=False),
    out_of_scope=_out_of_scope,
    formula_limits_um=_formula_limits_um,
    estimate=Estimate("the DIN 3961 formula", _neighbouring_steps_um, _printed_cells),
)
