"""The two outlines in mesh: the first gear about the origin with a tooth on +y, the second above it."""

import numpy as np
from numpy.typing import NDArray

from flanklab.geometry.outline import Outline
from flanklab.tools.pair_design.gears import CutGears


def placed_teeth_mm(
    gears: CutGears, centre_distance_mm: float, side: int, outline: Outline, count: int
) -> NDArray[np.complex128]:
    """Return `count` teeth around the mesh as x + iy. The first gear's tooth is centred in the second's gap."""
    x_mm, y_mm = outline.teeth_mm(count)
    pitches = (count - 1) // 2 + side / 2
    points_mm = np.asarray((x_mm + 1j * y_mm) * np.exp(-2j * np.pi * pitches / gears[side].gear.teeth))
    return 1j * centre_distance_mm - points_mm if side else points_mm
