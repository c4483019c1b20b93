"""Least-squares line and parabola."""

from typing import NamedTuple

from flanklab.schema import Floats


class Line(NamedTuple):
    centre_mm: float
    level_um: float
    gradient_um_per_mm: float

    @classmethod
    def through(cls, along_mm: Floats, deviation_um: Floats) -> "Line":
        centre_mm = float(along_mm.sum()) / len(along_mm)
        x = along_mm - centre_mm
        return cls(centre_mm, float(deviation_um.sum()) / len(x), float(x.dot(deviation_um) / x.dot(x)))

    def over(self, along_mm: Floats) -> Floats:
        return self.level_um + self.gradient_um_per_mm * (along_mm - self.centre_mm)

    def at(self, position_mm: float) -> float:
        return self.level_um + self.gradient_um_per_mm * (position_mm - self.centre_mm)


def crowning_um(along_mm: Floats, deviation_um: Floats, length_mm: float) -> float:
    """Return how far the least-squares parabola stands out over a chord of `length_mm`."""
    x = along_mm - float(along_mm.sum()) / len(along_mm)
    square, sum_of_squares = x * x, x.dot(x)
    # What no line can express of the square is what the parabola adds to the line.
    bend = square - sum_of_squares / len(x) - x.dot(square) / sum_of_squares * x
    return float(-bend.dot(deviation_um) / bend.dot(bend)) * length_mm**2 / 4
