"""A ReportLab drawing that is addressed in millimetres from its top left corner."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from reportlab.graphics.shapes import Drawing, Path, Polygon, PolyLine, String
from reportlab.lib.colors import HexColor
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import stringWidth

from flanklab.report.model.scales import Span, rounded_up, unbroken_pieces
from flanklab.report.pdf import fonts
from flanklab.report.pdf.lettering import BLACK, BODY, GREY, PALE, Style, fitted, width_mm
from flanklab.schema import Floats

# Of the text on a sheet.
WIDTH_MM = 184.0
_SHARE_BEFORE_ANCHOR = {"start": 0, "middle": 0.5, "end": 1}


class Pen(NamedTuple):
    width_pt: float = 0.4
    colour: str = BLACK
    dashes_pt: tuple[float, float] | None = None


THIN, GRID, FRAME = Pen(), Pen(0.25, PALE), Pen(0.4, GREY)


class Sketch:
    def __init__(self, height_mm: float, width_mm: float = WIDTH_MM) -> None:
        self.drawing = Drawing(width_mm * mm, height_mm * mm, initialFontName=fonts.REGULAR)
        self._height_mm = height_mm

    def text(
        self,
        x_mm: float,
        y_mm: float,
        text: str,
        style: Style = BODY,
        anchor: str = "start",
        room_mm: float | None = None,
    ) -> None:
        """Write one line with its baseline at `y_mm`."""
        style = fitted(text, style, room_mm)
        x_mm -= _SHARE_BEFORE_ANCHOR[anchor] * width_mm(text, style)
        for font, run in fonts.font_runs(text, style.font):
            x, y = self._points(x_mm, y_mm)
            self.drawing.add(String(x, y, run, fontName=font, fontSize=style.size_pt, fillColor=HexColor(style.colour)))
            x_mm += stringWidth(run, font, style.size_pt) / mm

    def line(self, x_mm: ArrayLike, y_mm: ArrayLike, pen: Pen = THIN) -> None:
        """Join the points. NaN leaves a hole."""
        for piece in unbroken_pieces(*np.broadcast_arrays(x_mm, y_mm)):
            self.drawing.add(PolyLine(self._points(*piece.T), strokeLineJoin=1, **_stroke(pen)))

    def stems(self, x_mm: Floats, from_y_mm: ArrayLike, to_y_mm: ArrayLike, pen: Pen) -> None:
        """Draw many upright lines as one path."""
        ends_mm = np.column_stack(np.broadcast_arrays(x_mm, from_y_mm, x_mm, to_y_mm))
        ends_mm = ends_mm[np.isfinite(ends_mm).all(axis=1)]
        points = self._points(*ends_mm.reshape(-1, 2).T)
        self.drawing.add(Path(points, [0, 1] * len(ends_mm), fillColor=None, **_stroke(pen)))

    def polygon(self, x_mm: ArrayLike, y_mm: ArrayLike, fill: str | None, pen: Pen | None = None) -> None:
        self.drawing.add(Polygon(self._points(x_mm, y_mm), fillColor=HexColor(fill) if fill else None, **_stroke(pen)))

    def box(self, x_mm: Span, y_mm: Span, fill: str | None = None, pen: Pen | None = None) -> None:
        self.polygon([*x_mm, *x_mm[::-1]], np.repeat(y_mm, 2), fill, pen)

    def _points(self, x_mm: ArrayLike, y_mm: ArrayLike) -> list[float]:
        x, y = np.broadcast_arrays(x_mm, y_mm)
        points: list[float] = (mm * np.column_stack([x, self._height_mm - y])).round(2).ravel().tolist()
        return points


def _stroke(pen: Pen | None) -> dict[str, Any]:
    if pen is None:
        return {"strokeColor": None}
    return {"strokeColor": HexColor(pen.colour), "strokeWidth": pen.width_pt, "strokeDashArray": pen.dashes_pt}


def mapped(values: ArrayLike, span: Span, onto_mm: Span) -> Floats:
    places_mm: Floats = onto_mm[0] + (np.asarray(values, float) - span[0]) * np.diff(onto_mm)[0] / np.diff(span)[0]
    return places_mm


def ticks(span: Span, most: int, least_step: float = 0) -> Sequence[float]:
    """Return the round values that divide the span into at most `most` steps."""
    step = max(rounded_up((span[1] - span[0]) / most, (1, 2, 5)), least_step)
    return [round(step * index, 9) for index in range(int(np.ceil(span[0] / step)), int(span[1] // step) + 1)]
