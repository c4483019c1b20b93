"""Topographies as maps of the flank, with each point's value written in."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from flanklab.geometry.bevel.settings import Side
from flanklab.geometry.bevel.topography import Topography
from flanklab.rounding import to_tenths

if TYPE_CHECKING:
    from matplotlib.figure import Figure, SubFigure

_MOST_NUMBERS = (9, 15)
_LEAST_SCALE_UM = 1.0


def draw_topographies(
    figure: "Figure | SubFigure", topographies: Mapping[Side, Topography], scale_um: float | None = None
) -> None:
    """Draw them one beneath the other, on one scale. Each needs about 2.4 inches of height."""
    reach_um = max(scale_um or _LEAST_SCALE_UM, *(max(-each.min_um, each.max_um) for each in topographies.values()))
    panels = figure.subplots(len(topographies), squeeze=False)[:, 0]
    for axes, (side, topography) in zip(panels, topographies.items(), strict=True):
        deviation_um, height_mm = (np.array(each, float) for each in (topography.deviation_um, topography.height_mm))
        along_mm = np.broadcast_to(topography.along_mm, height_mm.shape)
        # The scale runs past the values, so that black numbers stay readable on it.
        shades = axes.pcolormesh(
            along_mm, height_mm, deviation_um, cmap="RdBu_r", vmin=-1.6 * reach_um, vmax=1.6 * reach_um
        )
        missing, reference = np.isnan(deviation_um), (topography.reference_row - 1, topography.reference_column - 1)
        axes.plot(along_mm[missing], height_mm[missing], "kx")
        if all(count <= most for count, most in zip(height_mm.shape, _MOST_NUMBERS, strict=True)):
            for row, column in np.argwhere(~missing).tolist():
                frame = {"boxstyle": "round", "fill": False} if (row, column) == reference else None
                place = (along_mm[row, column], height_mm[row, column])
                text = f"{to_tenths(deviation_um[row, column]):+z.1f}"
                axes.text(*place, text, ha="center", va="center", fontsize=9, bbox=frame)
        axes.set_title(
            f"{side.capitalize()} flank" + (", × where there is no value" * bool(missing.any())), fontsize=10
        )
        axes.set_ylabel("Root to tip, mm")
    panels[-1].set_xlabel("Toe to heel: distance from the pitch apex, mm")
    bar = figure.colorbar(shades, ax=panels, label="µm along the normal; + is more material", pad=0.02, aspect=30)
    bar.ax.set_ylim(-reach_um, reach_um)
