"""One flank's traces, side by side."""

import numpy as np

from flanklab.geometry.gear import Gear
from flanklab.report.model.drawn_traces import DrawnTrace, within_column
from flanklab.report.model.scales import Span
from flanklab.report.model.trace_charts import FlankGroup, TraceChart
from flanklab.report.pdf.lettering import BLACK, BLUE, BOLD, GREY, SMALL, TINY
from flanklab.report.pdf.sketch import FRAME, GRID, Pen, Sketch, mapped, ticks

_CURVE, _DESIGN = Pen(0.6, BLUE), Pen(0.6, GREY, (0.8, 1.2))
_RANGE, _BAR = Pen(0.45, BLACK, (3, 1.5)), Pen(0.9)
_SHADE = "#efefef"


def draw_traces(
    sketch: Sketch, x_mm: Span, y_mm: Span, column_mm: float, chart: TraceChart, group: FlankGroup, gear: Gear | None
) -> None:
    """Draw a frame from left to right and from bottom to top, with the columns in its middle."""
    if (span_mm := chart.along_mm) is None:
        return
    left_mm, right_mm = x_mm
    for limits_mm in sorted({column.trace.evaluation_range_mm for column in group.columns if column.trace}):
        for limit_mm, at_mm, edge_mm in zip(limits_mm, mapped(limits_mm, span_mm, y_mm), y_mm, strict=True):
            sketch.box(x_mm, (at_mm, edge_mm), _SHADE)
            sketch.line([left_mm, right_mm + 1], at_mm, _RANGE)
            # Drawings and machines state a profile's limits as diameters.
            diameter = f" (ø {gear.diameter_mm(limit_mm):.2f})" if gear and chart.kind == "profile" else ""
            sketch.text(right_mm + 1.5, at_mm + 0.7, f"{limit_mm:.2f}{diameter}", TINY, room_mm=18)
    for tick_mm in ticks(span_mm, 7):
        at_mm = float(mapped(tick_mm, span_mm, y_mm))
        sketch.line([left_mm - 0.7, left_mm], at_mm, FRAME)
        sketch.text(left_mm - 1.1, at_mm + 0.7, f"{tick_mm:g}", TINY, "end", 6)
    for index, column in enumerate(group.columns):
        middle_mm = sum(x_mm) / 2 + (index + 0.5 - len(group.columns) / 2) * column_mm
        if column.trace:
            _trace(sketch, column.trace, middle_mm, column_mm, chart.column_um, span_mm, y_mm)
        else:
            sketch.text(middle_mm, sum(y_mm) / 2, "no curve", TINY, "middle", column_mm - 1)
    sketch.box(x_mm, y_mm, pen=FRAME)
    _key(sketch, right_mm + 14, y_mm, chart, group.plus_side, column_mm)


def _trace(
    sketch: Sketch, trace: DrawnTrace, middle_mm: float, column_mm: float, column_um: float, span_mm: Span, y_mm: Span
) -> None:
    sketch.line(middle_mm, y_mm, GRID)
    for across_um, pen in ((trace.design_across_um, _DESIGN), (trace.across_um, _CURVE)):
        if across_um is not None:
            along_mm, _, across = within_column(trace.along_mm, across_um, column_um)
            sketch.line(middle_mm + column_mm * across, mapped(along_mm, span_mm, y_mm), pen)
    for side in (-1, 1):
        edge_mm, is_beyond = middle_mm + side * column_mm / 2, side * trace.across_um > column_um / 2
        crossings_mm = mapped(trace.along_mm[np.flatnonzero(np.diff(is_beyond))], span_mm, y_mm)
        for at_mm in sorted({*crossings_mm[:1], *crossings_mm[-1:]}):
            sketch.polygon([edge_mm, edge_mm - side, edge_mm - side], [at_mm, at_mm - 0.6, at_mm + 0.6], BLUE)


def _key(sketch: Sketch, x_mm: float, y_mm: Span, chart: TraceChart, plus_side: int, column_mm: float) -> None:
    """Say beside the frame which end is which, what the scale is, and on which side more material lies."""
    sketch.text(x_mm + 14, y_mm[0], f"↓ {chart.ends[0]}", SMALL, "end")
    sketch.text(x_mm + 14, y_mm[1] + 2, f"↑ {chart.ends[1]}", SMALL, "end")
    middle_mm, ends_mm = sum(y_mm) / 2, x_mm + np.array([-0.5, 0.5]) * column_mm * chart.scale_bar_um / chart.column_um
    sketch.line(ends_mm, middle_mm - 2, _BAR)
    sketch.stems(ends_mm, middle_mm - 2.9, middle_mm - 1.1, _BAR)
    sketch.text(x_mm, middle_mm - 3.8, f"{chart.scale_bar_um:g} µm", BOLD, "middle")
    sketch.text(x_mm, middle_mm + 3, "+ ←   → −" if plus_side < 0 else "− ←   → +", BOLD, "middle")
    sketch.text(x_mm, middle_mm + 5.6, "+ is more material", TINY, "middle")
