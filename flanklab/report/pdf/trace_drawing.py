"""One flank's traces, side by side."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from flanklab.geometry.gear import Gear
from flanklab.report.pdf.lettering import BLACK, BLUE, BOLD, GREY, SMALL, TINY
from flanklab.report.pdf.page import Box, Page, Pen
from flanklab.report.pdf.plot import CURVE, FRAME, GRID, mapped, ticks
from flanklab.report.sheets import DrawnTrace, FlankGroup, TraceChart
from flanklab.schema import Floats

_RANGE, _DESIGN, _BAR = Pen(0.45, BLACK, (3, 1.5)), Pen(0.6, GREY, (0.8, 1.2)), Pen(0.9)
_SHADE = "#efefef"


def draw_traces(
    page: Page, frame: Box, chart: TraceChart, group: FlankGroup, edges_mm: Sequence[float], gear: Gear | None
) -> None:
    """`edges_mm` bound the columns."""
    assert chart.along_mm is not None
    air_mm = 0.02 * (chart.along_mm[1] - chart.along_mm[0])
    span_mm = chart.along_mm[0] - air_mm, chart.along_mm[1] + air_mm

    def height_mm(along_mm: ArrayLike) -> Floats:
        return mapped(along_mm, span_mm, (frame.bottom_mm, frame.top_mm))

    traces = [column.trace for column in group.columns if column.trace]
    for start_mm, end_mm in {trace.evaluation_range_mm for trace in traces}:
        for limit_mm, edge_mm in ((start_mm, frame.bottom_mm), (end_mm, frame.top_mm)):
            y_mm = float(height_mm(limit_mm))
            page.box(Box(frame.left_mm, y_mm, frame.right_mm, edge_mm), _SHADE)
            page.line([frame.left_mm, frame.right_mm + 1], y_mm, _RANGE)
            # Drawings and machines state a profile's limits as diameters.
            diameter = f" (ø {gear.diameter_mm(limit_mm):.2f})" if gear and chart.kind == "profile" else ""
            page.text(frame.right_mm + 1.5, y_mm + 0.7, f"{limit_mm:.2f}{diameter}", TINY, room_mm=18)
    for tick_mm in ticks(span_mm, 7):
        y_mm = float(height_mm(tick_mm))
        page.line([frame.left_mm - 0.7, frame.left_mm], y_mm, FRAME)
        page.text(frame.left_mm - 1.1, y_mm + 0.7, f"{tick_mm:g}", TINY, "right", 6)
    mm_per_um = (edges_mm[1] - edges_mm[0]) / chart.column_um
    for column, left_mm, right_mm in zip(group.columns, edges_mm, edges_mm[1:], strict=False):
        box = Box(left_mm, frame.top_mm, right_mm, frame.bottom_mm)
        if column.trace:
            _trace(page, box, column.trace, height_mm(column.trace.along_mm), mm_per_um)
        else:
            middle_mm = (box.top_mm + box.bottom_mm) / 2
            page.text((left_mm + right_mm) / 2, middle_mm, "no curve", TINY, "centre", right_mm - left_mm - 1)
    page.box(frame, pen=FRAME)
    _key(page, frame, chart, group.plus_side, mm_per_um)


def _trace(page: Page, box: Box, trace: DrawnTrace, y_mm: Floats, mm_per_um: float) -> None:
    middle_mm = (box.left_mm + box.right_mm) / 2
    page.line(middle_mm, [box.top_mm, box.bottom_mm], GRID)
    if trace.design_across_um is not None:
        page.line(middle_mm + mm_per_um * trace.design_across_um, y_mm, _DESIGN, box)
    x_mm = middle_mm + mm_per_um * trace.across_um
    page.line(x_mm, y_mm, CURVE, box)
    for side, edge_mm in ((-1, box.left_mm), (1, box.right_mm)):
        is_beyond = side * (x_mm - edge_mm) > 0
        crossings_mm = y_mm[np.flatnonzero(np.diff(is_beyond))]
        for at_mm in {*crossings_mm[:1], *crossings_mm[-1:]}:
            page.polygon([edge_mm, edge_mm - side, edge_mm - side], [at_mm, at_mm - 0.6, at_mm + 0.6], BLUE)


def _key(page: Page, frame: Box, chart: TraceChart, plus_side: int, mm_per_um: float) -> None:
    """Beside the frame: which end is which, the scale, and on which side more material lies."""
    x_mm, y_mm = frame.right_mm + 14, (frame.top_mm + frame.bottom_mm) / 2
    page.text(x_mm + 14, frame.top_mm + 2, f"↑ {chart.ends[1]}", SMALL, "right")
    page.text(x_mm + 14, frame.bottom_mm, f"↓ {chart.ends[0]}", SMALL, "right")
    half_mm = chart.scale_bar_um * mm_per_um / 2
    page.line([x_mm - half_mm, x_mm + half_mm], y_mm - 2, _BAR)
    page.strokes([x_mm - half_mm, x_mm + half_mm], y_mm - 2.9, y_mm - 1.1, _BAR)
    page.text(x_mm, y_mm - 3.8, f"{chart.scale_bar_um:g} µm", BOLD, "centre")
    page.text(x_mm, y_mm + 3, "+ ←   → −" if plus_side < 0 else "− ←   → +", BOLD, "centre")
    page.text(x_mm, y_mm + 5.6, "+ is more material", TINY, "centre")
