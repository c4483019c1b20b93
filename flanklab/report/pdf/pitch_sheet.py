"""Pitch and runout, tooth by tooth."""

import numpy as np

from flanklab.model.curves import Curves
from flanklab.model.results import Evaluation
from flanklab.report.pdf.flow import Flow
from flanklab.report.pdf.lettering import BLUE, BOLD, MM_PER_POINT
from flanklab.report.pdf.page import Box, Page, Pen
from flanklab.report.pdf.plot import Plot, Span, slot, span_of, ticks
from flanklab.report.pdf.tables import value_table, value_table_mm
from flanklab.report.sheets import pitch_rows
from flanklab.schema import Floats
from flanklab.vocabulary import FLANKS

_LOWEST_PLOT_MM, _HIGHEST_PLOT_MM = 34.0, 47.0


def pitch_sheet(flow: Flow, evaluation: Evaluation, curves: Curves) -> None:
    rows = pitch_rows(evaluation)
    plot_rows = 2 * bool(curves.pitch) + (curves.runout_um is not None)
    if not rows and not plot_rows:
        return
    flow.heading("Pitch and runout", plot_rows * _LOWEST_PLOT_MM + min(value_table_mm(rows), 80))
    spare_mm = flow.room_mm - value_table_mm(rows)
    plot_mm = min(max(spare_mm / max(plot_rows, 1), _LOWEST_PLOT_MM), _HIGHEST_PLOT_MM)
    for field, title in (("single_um", "Single pitch"), ("cumulative_um", "Cumulative pitch")) if curves.pitch else ():
        top_mm = flow.take(plot_mm)
        span_um = span_of(getattr(pitch, field) for pitch in curves.pitch.values())
        for index, flank in enumerate(FLANKS):
            box = slot(index, 2, top_mm, plot_mm)
            if flank in curves.pitch:
                values_um = getattr(curves.pitch[flank], field)
                _bars(flow.page, box, f"{title}, {flank} flank, µm", "tooth", values_um, span_um)
            else:
                flow.page.text(box.left_mm + 10, top_mm + 3.6, f"{title}, {flank} flank: no curve", BOLD)
    if curves.runout_um is not None:
        known_um = curves.runout_um[np.isfinite(curves.runout_um)]
        runout_um = curves.runout_um - (known_um.mean() if len(known_um) else 0)
        box = slot(0, 1, flow.take(plot_mm), plot_mm)
        _bars(flow.page, box, "Runout about its mean, µm", "gap after tooth", runout_um, span_of([runout_um]))
    value_table(flow, rows)


def _bars(page: Page, box: Box, title: str, label: str, values_um: Floats, span_um: Span) -> None:
    count = len(values_um)
    teeth, missed = np.arange(1, count + 1), ~np.isfinite(values_um)
    plot = Plot(page, box, title, (0.3, count + 0.7), span_um)
    at = [1, *(tick for tick in ticks((1, count), 10, whole=True) if tick > 1 + count / 20)]
    plot.x_axis(f"{label} (× not measured)" if missed.any() else label, at)
    step_mm = float(plot.x_mm(1) - plot.x_mm(0))
    plot.stems(teeth, values_um, Pen(0.7 * step_mm / MM_PER_POINT, BLUE))
    zero_mm = float(plot.y_mm(0))
    for x_mm in plot.x_mm(teeth[missed]):
        page.line(x_mm + np.array([-0.6, 0.6, np.nan, -0.6, 0.6]), zero_mm + np.array([-0.6, 0.6, np.nan, 0.6, -0.6]))
