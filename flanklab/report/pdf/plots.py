"""The charts of pitch, runout and the single-flank test, and a bevel flank's net."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from reportlab.graphics.shapes import Drawing
from reportlab.lib.units import mm

from flanklab.report.model.charts import Chart, Series, strongest_orders
from flanklab.report.model.topographies import Net
from flanklab.report.pdf.lettering import BLACK, BLUE, BOLD, GREY, NOTE, RED, TINY, width_mm
from flanklab.report.pdf.sketch import FRAME, GRID, WIDTH_MM, Pen, Sketch, mapped, ticks
from flanklab.schema import Floats

_HEIGHT_MM, _GUTTER_MM = 39.0, 4.0
_FRAME_Y_MM = (_HEIGHT_MM - 6.5, 5.0)
_CURVE_PENS = {"own": Pen(0.35, BLUE), "other": Pen(0.35, BLACK, (1.5, 1)), "difference": Pen(0.3, "#aaaaaa")}
_CURVE_LOOKS = {"other": "dashed", "difference": "pale"}
_NET_PENS = {
    "nominal": Pen(0.3, GREY, (2, 2)),
    "measured": Pen(0.8, BLUE),
    "pin": FRAME,
    "beyond": Pen(1.6, RED),
    "scale": Pen(1),
}


def chart_row(charts: Sequence[Chart]) -> Drawing:
    sketch, step_mm = Sketch(_HEIGHT_MM), (WIDTH_MM + _GUTTER_MM) / len(charts)
    for index, chart in enumerate(charts):
        _Plot(sketch, chart, (index * step_mm + 10, (index + 1) * step_mm - _GUTTER_MM)).draw()
    return sketch.drawing


def net_drawing(net: Net) -> Drawing:
    sketch = Sketch(net.height, net.width)
    for kind, lines in net.lines.items():
        for line in lines:
            sketch.line(line[:, 0], line[:, 1], _NET_PENS[kind])
    for text, x, y, anchor in net.labels:
        sketch.text(x, y, text, NOTE, anchor)
    return sketch.drawing


class _Plot:
    """One chart in a frame that runs between `frame_x_mm`, with its title above and its labels around it."""

    def __init__(self, sketch: Sketch, chart: Chart, frame_x_mm: tuple[float, float]) -> None:
        self._sketch, self._chart, self._frame_x_mm = sketch, chart, frame_x_mm

    def draw(self) -> None:
        chart, (left_mm, right_mm) = self._chart, self._frame_x_mm
        title = f"{chart.title}, {chart.unit}" if chart.series else chart.title
        self._sketch.text(left_mm, 3.6, title, BOLD, room_mm=right_mm - left_mm)
        if not chart.series:
            return
        self._axes()
        # The measurement's own comes last, and so lies on top.
        for series in reversed(chart.series):
            if chart.kind == "turn":
                self._sketch.line(self._x_mm(series.x), self._y_mm(series.y), _CURVE_PENS[series.role])
            elif chart.kind == "teeth":
                self._bars(series)
            else:
                self._spectrum(series)

    def _x_mm(self, x: ArrayLike) -> Floats:
        return mapped(x, self._chart.x_span, self._frame_x_mm)

    def _y_mm(self, y: ArrayLike) -> Floats:
        return mapped(y, self._chart.y_span, _FRAME_Y_MM)

    def _axes(self) -> None:
        sketch, chart, (left_mm, right_mm), bottom_mm = self._sketch, self._chart, self._frame_x_mm, _FRAME_Y_MM[0]
        for tick in ticks(chart.y_span, 6):
            sketch.line(self._frame_x_mm, self._y_mm(tick), GRID if tick else FRAME)
            sketch.text(left_mm - 0.8, float(self._y_mm(tick)) + 0.7, f"{tick:.10g}", TINY, "end", 9)
        sketch.box(self._frame_x_mm, _FRAME_Y_MM, pen=FRAME)
        x_ticks = range(0, 360, 45) if chart.kind == "turn" else ticks(chart.x_span, 11, least_step=1)
        if chart.kind == "teeth":
            x_ticks = [1, *(tick for tick in x_ticks if tick > 1 + chart.x_span[1] / 20)]
        for tick in x_ticks:
            x_mm, label = float(self._x_mm(tick)), f"{tick:g}"
            sketch.line(x_mm, [bottom_mm, bottom_mm + 0.7], FRAME)
            sketch.text(min(x_mm, right_mm - width_mm(label, TINY) / 2), bottom_mm + 2.8, label, TINY, "middle")
        key = [f"{_CURVE_LOOKS[each.role]}: {each.name}" for each in chart.series if each.role in _CURVE_LOOKS]
        key += ["× not measured"] * (chart.kind == "teeth" and bool(np.isnan(chart.series[0].y).any()))
        sketch.text((left_mm + right_mm) / 2, bottom_mm + 5.2, " · ".join([chart.x_label, *key]), TINY, "middle")

    def _bars(self, series: Series) -> None:
        pen = Pen(0.7 * float(self._x_mm(1) - self._x_mm(0)) * mm, BLUE)
        self._sketch.stems(self._x_mm(series.x), self._y_mm(0), self._y_mm(series.y), pen)
        for x_mm in self._x_mm(series.x[np.isnan(series.y)]):
            for rise_mm in (-0.6, 0.6):
                self._sketch.line([x_mm - 0.6, x_mm + 0.6], self._y_mm(0) + np.array([-rise_mm, rise_mm]))

    def _spectrum(self, spectrum: Series) -> None:
        """Draw the lines. An order's number stands only where it covers neither another number nor a taller line."""
        lines_mm, (left_mm, right_mm) = self._x_mm(spectrum.x), self._frame_x_mm
        self._sketch.stems(lines_mm, self._y_mm(0), self._y_mm(spectrum.y), FRAME)
        taken_mm: list[tuple[float, float]] = []
        for order in strongest_orders(self._chart.orders):
            top_mm = float(self._y_mm(order.amplitude_um))
            self._sketch.stems(self._x_mm([order.order]), self._y_mm(0), top_mm, Pen(0.9, BLUE))
            label = f"{order.order} ghost" if order.kind == "ghost" else str(order.order)
            half_mm = width_mm(label, TINY) / 2 + 0.3
            x_mm = float(np.clip(self._x_mm(order.order), left_mm + half_mm, right_mm - half_mm))
            is_covered = (self._y_mm(spectrum.y)[np.abs(lines_mm - x_mm) < half_mm] < top_mm - 0.1).any()
            if not is_covered and all(abs(x_mm - at_mm) > half_mm + other_mm for at_mm, other_mm in taken_mm):
                self._sketch.text(x_mm, top_mm - 0.7, label, TINY, "middle")
                taken_mm.append((x_mm, half_mm))
