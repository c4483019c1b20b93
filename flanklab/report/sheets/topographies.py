"""A bevel flank's topography as a net over its grid, and as a table of tinted cells."""

from dataclasses import dataclass

import numpy as np

from flanklab.geometry.bevel.settings import Side
from flanklab.geometry.bevel.topography import Topography
from flanklab.model.results import Evaluation
from flanklab.report import wording
from flanklab.report.sheets.cells import Cell
from flanklab.schema import Floats

# The net is drawn in a box of this size, with y downward.
NET_WIDTH, NET_HEIGHT = 180.0, 48.0
TOPOGRAPHY_NOTE = (
    "In µm along the normal; more material is positive. Each flank is turned until it is 0 at its "
    "reference point. Rows count from the root, and columns from the toe."
)
_RISE = 10.0
_MORE, _LESS = np.array([240, 178, 110]), np.array([140, 185, 230])


@dataclass(frozen=True, eq=False)
class TopographyChart:
    side: Side
    reference: str
    # By row number, the tip first: each cell with its tint. A missing point is None.
    rows: dict[int, list[tuple[Cell, str] | None]]
    # Rows × columns, the root first. The nominal flank is at `flat_y`; `y` is NaN at a missing point.
    x: Floats
    flat_y: Floats
    y: Floats
    is_out: list[list[bool]]
    # The length of `scale_um` in the drawing.
    scale_um: float
    rise: float = _RISE

    def lines(self, y: Floats) -> list[Floats]:
        """Each is points × 2. A missing point breaks the lines through it."""
        points = np.stack([self.x, y], axis=-1)
        pieces = (
            piece[np.isfinite(piece[:, 1])]
            for line in (*points, *points.swapaxes(0, 1))
            for piece in np.split(line, np.flatnonzero(np.isnan(line[:, 1])))
        )
        return [piece for piece in pieces if len(piece) > 1]

    @property
    def pins(self) -> list[tuple[float, float, float, bool]]:
        """For each known point: x, its y on the nominal and on the measured flank, and whether it is out."""
        known = np.isfinite(self.y)
        columns = (each[known].tolist() for each in (self.x, self.flat_y, self.y, np.array(self.is_out)))
        return list(zip(*columns, strict=True))


def topography_charts(evaluation: Evaluation) -> list[TopographyChart]:
    """Both flanks have one scale."""
    largest = {each.flank: each for each in evaluation.other_results if each.name == "topography"}
    if not evaluation.bevel:
        return []
    reach_um = max(1.0, *(max(each.value, each.upper or 0) for each in largest.values()))
    decade_um = 10 ** np.floor(np.log10(reach_um))
    scale_um = float(next(step * decade_um for step in (1, 1.5, 2, 3, 5, 7, 10) if step * decade_um >= reach_um))
    return [
        _chart(side, topography, scale_um, largest[side].upper if largest[side].ok is False else None)
        for side, topography in evaluation.bevel.topographies.items()
    ]


def _chart(side: Side, topography: Topography, scale_um: float, broken_limit_um: float | None) -> TopographyChart:
    deviation_um = np.array(topography.deviation_um, dtype=float)
    is_out = (np.abs(deviation_um) > (broken_limit_um or np.inf)).tolist()
    rows = {
        index + 1: [
            None if um is None else (Cell(wording.tenths(um), False if out else None), _tint(um / scale_um))
            for um, out in zip(row, is_out[index], strict=True)
        ]
        for index, row in reversed(list(enumerate(topography.deviation_um)))
    }
    along, up = np.meshgrid(*(np.linspace(0, 1, count) for count in deviation_um.shape[::-1]))
    flat_y = NET_HEIGHT - _RISE - 1 - up * (NET_HEIGHT - 2 * _RISE - 2)
    reference = f"0 at row {topography.reference_row}, column {topography.reference_column}"
    x, y = 22 + 112 * along + 32 * up, flat_y - _RISE * deviation_um / scale_um
    return TopographyChart(side, reference, rows, x, flat_y, y, is_out, scale_um)


def _tint(share: float) -> str:
    red, green, blue = (255 + abs(share) * ((_MORE if share > 0 else _LESS) - 255)).astype(int)
    return f"#{red:02x}{green:02x}{blue:02x}"
