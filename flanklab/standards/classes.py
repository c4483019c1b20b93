"""The class limits of one gear under one standard."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from flanklab.geometry.gear import Gear
from flanklab.rounding import to_tenths
from flanklab.standards import PLANT_TABLE_STANDARD
from flanklab.standards.standard import ClassLimit, Standard
from flanklab.standards.tables import ToleranceTable
from flanklab.vocabulary import SYMBOLS, Basis


@dataclass(frozen=True)
class ClassLimits:
    standard: Standard
    # By characteristic, then by class from the finest.
    limits: dict[str, dict[int, ClassLimit]]
    # Why there are no limits, where there are none.
    out_of_scope: str | None = None

    def of_class(self, class_: int) -> dict[str, ClassLimit]:
        """Return the limit of each characteristic that has one in this class."""
        return {name: by_class[class_] for name, by_class in self.limits.items() if class_ in by_class}

    def class_of(self, name: str, value_um: float) -> int | None:
        """Return the finest class whose limit the rounded value keeps, or one past the coarsest if it keeps none."""
        if name not in self.limits:
            return None
        magnitude_um = abs(to_tenths(value_um))
        met = (class_ for class_, limit in self.limits[name].items() if magnitude_um <= limit.tolerance_um)
        return next(met, self.standard.classes.stop)


@lru_cache(maxsize=256)
def class_limits(
    gear: Gear, standard: Standard, plant: ToleranceTable | None = None, total_contact_ratio: float | None = None
) -> ClassLimits:
    """Return every class limit of a gear: a plant's cell, else a printed cell, else the standard's formula.

    Limits that depend on the mesh with a master are there only if its contact ratio is given.
    """
    if reason := standard.out_of_scope(gear):
        return ClassLimits(standard, {}, reason)
    formulas_um = dict(standard.formula_limits_um(gear))
    if standard.limits_in_mesh_um and total_contact_ratio:
        formulas_um |= standard.limits_in_mesh_um(gear, total_contact_ratio)
    limits = {
        name: {class_: ClassLimit(each, "formula") for class_, each in zip(standard.classes, limits_um, strict=True)}
        for name, limits_um in formulas_um.items()
    }
    tables: dict[Basis, ToleranceTable | None] = {
        "table": standard.estimate.printed_cells() if standard.estimate else None,
        "plant": plant if standard is PLANT_TABLE_STANDARD else None,
    }
    for basis, table in tables.items():
        for (name, class_), limit_um in (table.limits_um(gear) if table else {}).items():
            limits.setdefault(name, {})[class_] = ClassLimit(limit_um, basis)
    return ClassLimits(standard, {name: dict(sorted(limits[name].items())) for name in SYMBOLS if name in limits})


def coarsest_of(classes: Iterable[int | None]) -> int | None:
    """Return the worst of these classes, passing over the values that have none."""
    return max((class_ for class_ in classes if class_ is not None), default=None)
