"""A bevel flank's topography as a net over its grid, and as a table of tinted cells."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from flanklab.model.results import Evaluation
from flanklab.report import wording
from flanklab.report.model.scales import rounded_up, unbroken_pieces
from flanklab.report.model.tables import Cell, Table
from flanklab.schema import Floats

TOPOGRAPHY_NOTE = (
    "In µm along the normal; more material is positive. Each flank is turned until it is 0 at its "
    "reference point. Rows count from the root, and columns from the toe."
)
# The length of the scale bar in the net.
_RISE = 10.0
_MORE, _LESS = np.array([240, 178, 110]), np.array([140, 185, 230])


@dataclass(frozen=True, eq=False)
class Net:
    """A drawing in a box of `width` by `height`, with y downward."""

    # Lines of points × 2, by what they show: `nominal`, `measured`, `pin`, `beyond` (a pin that is out) or `scale`.
    lines: dict[str, list[Floats]]
    # Each with its x, its y, and which end of it stands there.
    labels: list[tuple[str, float, float, str]]
    width = 184.0
    height = 48.0


def topography_views(evaluation: Evaluation) -> Iterator[tuple[str, str, Table, Net]]:
    """Yield each flank's name, title, grid and net. Both flanks have one scale."""
    largest = {each.flank: each for each in evaluation.other_results if each.name == "topography"}
    reach_um = max([1.0, *(max(each.value, each.upper or 0) for each in largest.values())])
    scale_um = rounded_up(reach_um, (1, 1.5, 2, 3, 5, 7))
    for side, topography in evaluation.bevel.topographies.items() if evaluation.bevel else ():
        deviation_um = np.array(topography.deviation_um, dtype=float)
        broken_limit_um = largest[side].upper if largest[side].ok is False else None
        is_out = np.abs(deviation_um) > (broken_limit_um or np.inf)
        rows: list[list[Cell | str]] = [
            [f"row {index + 1}", *(_cell(um, out, scale_um) for um, out in zip(row_um, is_out[index], strict=True))]
            for index, row_um in enumerate(deviation_um)
        ]
        table = Table.of(["column", *map(str, range(1, len(rows[0])))], rows[::-1])
        title = f"{side.capitalize()} flank, 0 at row {topography.reference_row}, column {topography.reference_column}"
        yield side, title, table, _net(deviation_um, is_out, scale_um)


def _cell(deviation_um: float, is_out: bool, scale_um: float) -> Cell:
    if np.isnan(deviation_um):
        return Cell("–")
    if is_out:
        return Cell(wording.tenths(deviation_um), ok=False)
    red, green, blue = (255 + abs(deviation_um) / scale_um * ((_MORE if deviation_um > 0 else _LESS) - 255)).astype(int)
    return Cell(wording.tenths(deviation_um), tint=f"#{red:02x}{green:02x}{blue:02x}")


def _net(deviation_um: Floats, is_out: np.ndarray, scale_um: float) -> Net:
    along, up = np.meshgrid(*(np.linspace(0, 1, count) for count in deviation_um.shape[::-1]))
    x, flat_y = 22 + 112 * along + 32 * up, Net.height - _RISE - 1 - up * (Net.height - 2 * _RISE - 2)
    y = flat_y - _RISE * deviation_um / scale_um

    def mesh(heights: Floats) -> list[Floats]:
        lines = zip((*x, *x.T), (*heights, *heights.T), strict=True)
        return [piece for line in lines for piece in unbroken_pieces(*line)]

    pins = np.stack([x, flat_y, x, y], axis=-1).reshape(*x.shape, 2, 2)
    lines = {"nominal": mesh(flat_y), "measured": mesh(y), "scale": [np.array([[2, 6], [2, 6 + _RISE]])]}
    lines |= {"pin": list(pins[np.isfinite(y) & ~is_out]), "beyond": list(pins[is_out])}
    labels = [
        ("toe, root", x[0, 0] - 3, flat_y[0, 0] + 1, "end"),
        ("toe, tip", x[-1, 0] - 14, flat_y[-1, 0] + 1, "end"),
        ("heel, root", x[0, -1] + 14, flat_y[0, -1] + 1, "start"),
        ("heel, tip", x[-1, -1] + 2, flat_y[-1, -1] + 1, "start"),
        (f"{scale_um:g} µm", 4, 7 + _RISE / 2, "start"),
    ]
    return Net(lines, labels)
