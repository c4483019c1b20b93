"""The one rounding that grading and printing share, so that a printed value never contradicts its verdict."""

import math


def to_tenths(value_um: float) -> float:
    """Round to 0.1 µm, with halves away from zero."""
    return math.copysign(math.floor(abs(value_um) * 10 + 0.5 + 1e-9) / 10, value_um) + 0.0
