"""Figures of a gear that was rolled, outside a measurement's report: its curves, its orders, its contact pattern."""

from collections.abc import Sequence
from dataclasses import replace

from flanklab.meshing.contact_pattern import ContactPattern
from flanklab.model.curves import RollCurve
from flanklab.model.results import Order
from flanklab.report.model import charts
from service.web.charts import Figure, axis, figure
from service.web.report_charts import figure_of


def kinematic_chart(curve: RollCurve) -> Figure:
    return _titled(charts.roll_chart("kinematic_um", curve.origin, curve))


def dynamic_chart(curve: RollCurve) -> Figure:
    return _titled(charts.roll_chart("dynamic_um_per_rad2", curve.origin, curve))


def order_chart(orders: Sequence[Order]) -> Figure:
    return _titled(charts.order_chart("amplitude", orders, None))


def _titled(chart: charts.Chart) -> Figure:
    return figure_of(replace(chart, unit=f"{chart.title}, {chart.unit}"))


def contact_chart(pattern: ContactPattern) -> Figure:
    marks = {
        "type": "heatmap",
        "x": pattern.face_mm,
        "y": pattern.roll_mm,
        "z": pattern.marked,
        "zmin": 0,
        "zmax": 1,
        "colorscale": [[0, "#eef1f5"], [1, "#123f6b"]],
        "colorbar": {"title": {"text": "Teeth marked", "side": "right"}, "thickness": 10, "tickformat": ".0%"},
        "hovertemplate": "%{z:.0%} of the teeth<extra></extra>",
    }
    xaxis, yaxis = axis("Height from the bottom face, mm"), axis("Roll length, root to tip, mm")
    return figure([marks], height_px=240, xaxis=xaxis, yaxis=yaxis)
