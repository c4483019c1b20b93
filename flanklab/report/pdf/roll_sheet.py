"""The single-flank test: kinematic and dynamic deviation, and the orders."""

import numpy as np

from flanklab.meshing.orders import amplitudes_um
from flanklab.model.curves import AlignedCurves, Curves, RollCurve
from flanklab.model.results import Evaluation, Order
from flanklab.report.pdf.flow import Flow
from flanklab.report.pdf.lettering import BLACK, BLUE, GREY, SMALL, TINY, width_mm
from flanklab.report.pdf.page import Box, Page, Pen
from flanklab.report.pdf.plot import Plot, Span, slot, span_of, ticks
from flanklab.report.pdf.tables import value_table, value_table_mm
from flanklab.report.sheets import single_flank_notes, single_flank_rows
from flanklab.schema import Floats

_PLOT_MM = 38.0
_MOST_ORDERS = 6
_FAINTEST_ORDER_UM = 0.005
_DENSE, _SIMULATED = Pen(0.35, BLUE), Pen(0.35, BLACK, (1.5, 1))


def roll_sheet(flow: Flow, evaluation: Evaluation, curves: Curves) -> None:
    if not (rows := single_flank_rows(evaluation)):
        return
    origins = " and ".join(sorted({row.value.origin for row in rows}))
    plots_mm = _PLOT_MM * (3 * bool(curves.single_flank) + bool(curves.comparison))
    title = "Single-flank test" + ("" if origins == "machine" else f", {origins}")
    flow.heading(title, plots_mm + min(value_table_mm(rows), 60))
    if curves.single_flank:
        _curves(flow, curves, "kinematic_um", "Kinematic", "µm")
        _curves(flow, curves, "dynamic_um_per_rad2", "Dynamic", "µm/rad²")
        _spectra(flow, evaluation, curves)
    if curves.comparison:
        top_mm = flow.take(_PLOT_MM)
        for index, (flank, aligned) in enumerate(curves.comparison.items()):
            _comparison(flow.page, slot(index, len(curves.comparison), top_mm, _PLOT_MM), flank, aligned)
    value_table(flow, rows)
    for flank, roll in (evaluation.single_flank or {}).items():
        listed = [f"{each.order} ({each.kind}) {each.amplitude_um:.2f}" for each in _strongest(roll.orders)]
        flow.paragraph(f"Strongest orders, {flank}, {roll.origin}, µm: {'; '.join(listed) or 'none'}.", SMALL)
    for note in single_flank_notes(evaluation):
        flow.paragraph(note, SMALL)


def _strongest(orders: list[Order]) -> list[Order]:
    """A ghost counts before any other order, however faint."""
    ranked = sorted(orders, key=lambda order: (order.kind != "ghost", -order.amplitude_um))
    return [order for order in ranked[:_MOST_ORDERS] if order.amplitude_um >= _FAINTEST_ORDER_UM]


def _over_a_turn(page: Page, box: Box, title: str, span: Span) -> Plot:
    plot = Plot(page, box, title, (0, 360), span)
    plot.x_axis("angle of the gear, °", range(0, 360, 45))
    return plot


def _draw(plot: Plot, curve: RollCurve | AlignedCurves, values: Floats, pen: Pen = _DENSE) -> None:
    plot.curve(curve.angle_step_deg * np.arange(len(values)), values, pen)


def _curves(flow: Flow, curves: Curves, field: str, name: str, unit: str) -> None:
    top_mm, rolls = flow.take(_PLOT_MM), curves.single_flank
    span = span_of(getattr(curve, field) for curve in rolls.values())
    for index, (flank, curve) in enumerate(rolls.items()):
        box = slot(index, len(rolls), top_mm, _PLOT_MM)
        plot = _over_a_turn(flow.page, box, f"{name}, {flank} flank, {curve.origin}, {unit}", span)
        _draw(plot, curve, getattr(curve, field))


def _comparison(page: Page, box: Box, flank: str, aligned: AlignedCurves) -> None:
    title = f"Measured and simulated (dashed), {flank} flank, µm"
    plot = _over_a_turn(page, box, title, span_of([aligned.measured_um, aligned.simulated_um]))
    _draw(plot, aligned, aligned.measured_um)
    _draw(plot, aligned, aligned.simulated_um, _SIMULATED)


def _spectra(flow: Flow, evaluation: Evaluation, curves: Curves) -> None:
    top_mm, rolls = flow.take(_PLOT_MM), evaluation.single_flank or {}
    orders = [order for roll in rolls.values() for order in roll.orders]
    last = max(order.order for order in orders if order.kind in ("rotation", "mesh", "ghost"))
    last += last // 20 + 1
    highest_um = 1.25 * max(0.1, *(order.amplitude_um for order in orders))
    for index, (flank, curve) in enumerate(curves.single_flank.items()):
        box = slot(index, len(curves.single_flank), top_mm, _PLOT_MM)
        title = f"Orders, {flank} flank, {curve.origin}, µm"
        plot = Plot(flow.page, box, title, (-last / 40, last), (0, highest_um))
        plot.x_axis("cycles per turn", ticks((0, 0.97 * last), 8, whole=True))
        spectrum_um = amplitudes_um(curve.kinematic_um)[1 : last + 1]
        plot.stems(np.arange(1, len(spectrum_um) + 1), spectrum_um, Pen(0.4, GREY))
        _name_orders(plot, [order for order in _strongest(rolls[flank].orders) if order.order <= last], spectrum_um)


def _name_orders(plot: Plot, orders: list[Order], spectrum_um: Floats) -> None:
    """A number stands only where it covers neither another number nor a taller line."""
    lines_mm = plot.x_mm(np.arange(1, len(spectrum_um) + 1))
    taken_mm: list[tuple[float, float]] = []
    for order in orders:
        plot.stems([order.order], [order.amplitude_um], Pen(0.9, BLUE))
        label = f"{order.order} ghost" if order.kind == "ghost" else str(order.order)
        half_mm = width_mm(label, TINY) / 2 + 0.3
        x_mm = float(np.clip(plot.x_mm(order.order), plot.frame.left_mm + half_mm, plot.frame.right_mm - half_mm))
        is_covered = (spectrum_um[np.abs(lines_mm - x_mm) < half_mm] > order.amplitude_um + _FAINTEST_ORDER_UM).any()
        if not is_covered and all(abs(x_mm - at_mm) > half_mm + other_mm for at_mm, other_mm in taken_mm):
            plot.page.text(x_mm, float(plot.y_mm(order.amplitude_um)) - 0.7, label, TINY, "centre")
            taken_mm.append((x_mm, half_mm))
