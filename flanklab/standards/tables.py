"""Cells of a standard's printed tolerance tables: the ones that ship with flanklab, or a plant's own."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from flanklab.errors import InputError
from flanklab.geometry.gear import Gear

RANGED_SIZES = ("module", "diameter", "width")


def table_sizes_mm(gear: Gear) -> tuple[float, float, float]:
    """Return module, reference diameter and face width. A diameter on the end of a range is rounded into it."""
    return gear.module_mm, round(gear.reference_diameter_mm, 6), gear.face_width_mm


def range_mean(size: float, steps: tuple[float, ...]) -> float:
    """Return the geometric mean of the range that a size lies in. A range includes its upper end."""
    upper = max(bisect_left(steps, size), 1)
    return math.sqrt(steps[upper - 1] * steps[upper])


@dataclass(frozen=True)
class Cell:
    name: str
    class_: int
    tolerance_um: float
    # Module, diameter and face width, each from over one limit up to and including the next.
    ranges_mm: tuple[tuple[float, float], ...]
    line: int

    @classmethod
    def in_row(cls, name: str, number_in: Callable[[str, float], float], line: int) -> Self:
        """Build the cell of one CSV row. `number_in` takes a column, and the number that an empty one stands for."""
        ranges_mm = tuple((number_in(f"{size}_over", 0), number_in(f"{size}_to", math.inf)) for size in RANGED_SIZES)
        return cls(name, int(number_in("class", 0)), number_in("tolerance_um", 0), ranges_mm, line)


@dataclass(frozen=True, eq=False)
class ToleranceTable:
    file: str
    cells: tuple[Cell, ...]

    def limits_um(self, gear: Gear) -> dict[tuple[str, int], float]:
        """Return the cells that hold for this gear, by characteristic and class."""
        m, d, b = table_sizes_mm(gear)
        m = max(m, 1 + 1e-9)  # The first module range includes its lower end.
        found: dict[tuple[str, int], Cell] = {}
        for cell in self.cells:
            (m_over, m_to), (d_over, d_to), (b_over, b_to) = cell.ranges_mm
            if m_over < m <= m_to and d_over < d <= d_to and b_over < b <= b_to:
                first = found.setdefault((cell.name, cell.class_), cell)
                if first.tolerance_um != cell.tolerance_um:
                    cause = f"line {first.line} gives another limit for the same gear and class"
                    raise InputError(cause, file=self.file, line=cell.line)
        return {key: cell.tolerance_um for key, cell in found.items()}
