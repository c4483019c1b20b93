"""The class limits of one gear under one standard."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from flanklab.geometry.gear import Gear
from flanklab.grading import din, iso
from flanklab.grading.tables import ToleranceTable, shipped_table
from flanklab.rounding import to_tenths
from flanklab.vocabulary import COARSEST_CLASS, DIN, SYMBOLS, Basis, Standard


class ClassLimit(NamedTuple):
    tolerance_um: float
    basis: Basis


@dataclass(frozen=True)
class ClassLimits:
    standard: Standard
    # By name, then by class from the finest.
    limits: dict[str, dict[int, ClassLimit]]
    # Why there are none.
    out_of_scope: str | None = None

    def class_of(self, name: str, value_um: float) -> int | None:
        if name not in self.limits:
            return None
        magnitude_um = abs(to_tenths(value_um))
        met = (class_ for class_, limit in self.limits[name].items() if magnitude_um <= limit.tolerance_um)
        return next(met, COARSEST_CLASS[self.standard] + 1)


@lru_cache(maxsize=256)
def class_limits(gear: Gear, standard: Standard, plant: ToleranceTable | None = None) -> ClassLimits:
    # Rounded, so that a diameter on the end of a range is in that range.
    m, d, b = gear.module_mm, round(gear.reference_diameter_mm, 6), gear.face_width_mm
    if reason := din.out_of_scope(m, d) if standard == DIN else iso.out_of_scope(gear):
        return ClassLimits(standard, {}, reason)
    formulas = din.formula_limits_um(m, d) if standard == DIN else iso.limits_um(m, d, b, gear.teeth)
    limits = {
        name: {class_: ClassLimit(limit_um, "formula") for class_, limit_um in enumerate(limits_um, 1)}
        for name, limits_um in formulas.items()
    }
    tables: dict[Basis, ToleranceTable | None] = {"table": shipped_table(), "plant": plant} if standard == DIN else {}
    for basis, table in tables.items():
        for (name, class_), limit_um in (table.limits_um(m, d, b) if table else {}).items():
            limits.setdefault(name, {})[class_] = ClassLimit(limit_um, basis)
    return ClassLimits(standard, {name: dict(sorted(limits[name].items())) for name in SYMBOLS if name in limits})
