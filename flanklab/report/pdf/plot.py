"""A framed plot with a title and ticks."""

from collections.abc import Iterable

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from flanklab.report.pdf.lettering import BLUE, BOLD, GREY, PALE, TINY, width_mm
from flanklab.report.pdf.page import LEFT_MM, RIGHT_MM, WIDTH_MM, Box, Page, Pen
from flanklab.schema import Floats

Span = tuple[float, float]
CURVE = Pen(0.6, BLUE)
GRID, FRAME = Pen(0.25, PALE), Pen(0.4, GREY)
_GUTTER_MM = 4.0


def ticks(span: Span, most: int, *, whole: bool = False) -> list[float]:
    low, high = span
    found = MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole).tick_values(low, high)
    return [float(tick) + 0.0 for tick in np.round(found, 9) if low <= tick <= high]


def span_of(curves: Iterable[Floats], least: float = 1.0) -> Span:
    """Holds zero and every sample, with some air."""
    values = np.concatenate([[0.0], *curves])
    low, high = values[np.isfinite(values)].min(), values[np.isfinite(values)].max()
    air = max(0.08 * (high - low), (least - (high - low)) / 2)
    return float(low - air), float(high + air)


def mapped(values: ArrayLike, span: Span, onto_mm: Span) -> Floats:
    share = (np.asarray(values, float) - span[0]) / (span[1] - span[0])
    places_mm: Floats = onto_mm[0] + share * (onto_mm[1] - onto_mm[0])
    return places_mm


def slot(index: int, count: int, top_mm: float, height_mm: float) -> Box:
    """One of `count` boxes side by side."""
    step_mm = (WIDTH_MM + _GUTTER_MM) / count
    right_mm = RIGHT_MM - (count - 1 - index) * step_mm
    return Box(LEFT_MM + index * step_mm, top_mm, right_mm, top_mm + height_mm)


class Plot:
    """`box` holds the title and the labels too."""

    def __init__(self, page: Page, box: Box, title: str, x_span: Span, y_span: Span) -> None:
        self.page, self._x_span, self._y_span = page, x_span, y_span
        self.frame = frame = Box(box.left_mm + 10, box.top_mm + 5, box.right_mm, box.bottom_mm - 6.5)
        page.text(frame.left_mm, box.top_mm + 3.6, title, BOLD, room_mm=frame.right_mm - frame.left_mm)
        for tick in ticks(y_span, 6):
            y_mm = float(self.y_mm(tick))
            page.line([frame.left_mm, frame.right_mm], y_mm, GRID if tick else FRAME)
            page.text(frame.left_mm - 0.8, y_mm + 0.7, f"{tick:.10g}", TINY, "right", 9)
        page.box(frame, pen=FRAME)

    def x_mm(self, x: ArrayLike) -> Floats:
        return mapped(x, self._x_span, (self.frame.left_mm, self.frame.right_mm))

    def y_mm(self, y: ArrayLike) -> Floats:
        return mapped(y, self._y_span, (self.frame.bottom_mm, self.frame.top_mm))

    def x_axis(self, label: str, at: Iterable[float]) -> None:
        frame = self.frame
        for tick in at:
            x_mm = float(self.x_mm(tick))
            self.page.line(x_mm, [frame.bottom_mm, frame.bottom_mm + 0.7], FRAME)
            x_mm = min(x_mm, frame.right_mm - width_mm(f"{tick:g}", TINY) / 2)
            self.page.text(x_mm, frame.bottom_mm + 2.8, f"{tick:g}", TINY, "centre")
        middle_mm = (frame.left_mm + frame.right_mm) / 2
        self.page.text(middle_mm, frame.bottom_mm + 5.2, label, TINY, "centre", frame.right_mm - frame.left_mm)

    def curve(self, x: ArrayLike, y: ArrayLike, pen: Pen = CURVE) -> None:
        self.page.line(self.x_mm(x), self.y_mm(y), pen)

    def stems(self, x: ArrayLike, y: ArrayLike, pen: Pen) -> None:
        self.page.strokes(self.x_mm(x), self.y_mm(0), self.y_mm(y), pen)
