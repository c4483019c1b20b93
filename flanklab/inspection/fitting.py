"""Least-squares line and parabola."""

from typing import NamedTuple

from flanklab.schema import Floats


class Line(NamedTuple):
    centre_mm: float
    level_um: float
    gradient_um_per_mm: float

    @classmethod
    def through(cls, along_mm: Floats, deviation_um: Floats) -> "Line":
        centre_mm = along_mm.sum() / len(along_mm)
        x = along_mm - centre_mm
        return cls(float(centre_mm), float(deviation_um.sum() / len(x)), float(x @ deviation_um / (x @ x)))

    def over(self, along_mm: Floats) -> Floats:
        return self.level_um + self.gradient_um_per_mm * (along_mm - self.centre_mm)

    def at(self, position_mm: float) -> float:
        return self.level_um + self.gradient_um_per_mm * (position_mm - self.centre_mm)


def crowning_um(along_mm: Floats, deviation_um: Floats, length_mm: float) -> float:
    """How far the least-squares parabola stands out over a chord of `length_mm`."""
    square = (along_mm - along_mm[len(along_mm) // 2]) ** 2
    # What no line can express of the square is what the parabola adds to the line.
    bend = square - Line.through(along_mm, square).over(along_mm)
    return float(-(bend @ deviation_um) / (bend @ bend) * length_mm**2 / 4)
