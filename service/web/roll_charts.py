"""The single-flank test: its curves, its orders and the contact pattern."""

from collections.abc import Sequence

import numpy as np

from flanklab.meshing.contact_pattern import ContactPattern
from flanklab.model.curves import AlignedCurves, RollCurve
from flanklab.model.results import Order
from flanklab.schema import Floats
from flanklab.vocabulary import OrderKind
from service.web.charts import BLUE, GREY, INK, ORANGE, RED, Figure, Trace, axis, figure, line, listed, thinned

_MOST_SAMPLES = 4000
_TURN = axis("Angle of the gear, °", range=[0, 360], dtick=45)
_MARKERS: dict[OrderKind, tuple[str, str]] = {
    "rotation": (GREY, "square"),
    "mesh": (BLUE, "circle"),
    "sideband": (BLUE, "circle-open"),
    "ghost": (RED, "star"),
    "other": (GREY, "diamond-open"),
}


def kinematic_chart(curve: RollCurve, overlaid: RollCurve | None = None) -> Figure:
    return _over_a_turn(curve, overlaid, "kinematic_um", "Kinematic, µm")


def dynamic_chart(curve: RollCurve, overlaid: RollCurve | None = None) -> Figure:
    return _over_a_turn(curve, overlaid, "dynamic_um_per_rad2", "Dynamic, µm/rad²")


def comparison_chart(curves: AlignedCurves) -> Figure:
    traces = [
        _turn_line("measured", curves.angle_step_deg, curves.measured_um, BLUE),
        _turn_line("simulated", curves.angle_step_deg, curves.simulated_um, ORANGE, "dot"),
        _turn_line("difference", curves.angle_step_deg, curves.difference_um, GREY, "dash"),
    ]
    return figure(traces, xaxis=_TURN, yaxis=axis("Kinematic, µm"))


def order_chart(orders: Sequence[Order], overlaid: Sequence[Order] = ()) -> Figure:
    stems = line(
        "",
        GREY,
        width=1,
        x=[each for order in orders for each in (order.order, order.order, None)],
        y=[each for order in orders for each in (0, round(order.amplitude_um, 4), None)],
        showlegend=False,
        hoverinfo="skip",
    )
    kinds = {kind: [order for order in orders if order.kind == kind] for kind in _MARKERS}
    traces = [stems, *(_order_markers(kind, some, *_MARKERS[kind]) for kind, some in kinds.items() if some)]
    if overlaid:
        traces.append(_order_markers("overlaid", overlaid, ORANGE, "x"))
    xaxis, yaxis = axis("Order, cycles per turn", zeroline=False), axis("Amplitude, µm", rangemode="tozero")
    return figure(traces, height_px=240, xaxis=xaxis, yaxis=yaxis, showlegend=True)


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


def _over_a_turn(curve: RollCurve, overlaid: RollCurve | None, member: str, title: str) -> Figure:
    traces = [_turn_line(curve.origin, curve.angle_step_deg, getattr(curve, member), BLUE)]
    if overlaid:
        name = f"overlaid, {overlaid.origin}"
        traces.append(_turn_line(name, overlaid.angle_step_deg, getattr(overlaid, member), ORANGE, "dot"))
    return figure(traces, height_px=240, xaxis=_TURN, yaxis=axis(title))


def _turn_line(name: str, step_deg: float, values: Floats, colour: str, dash: str = "solid") -> Trace:
    kept = thinned(values, _MOST_SAMPLES)
    angles_deg = np.asarray(kept * step_deg, dtype=float)
    return line(name, colour, dash, 1.1, x=listed(angles_deg), y=listed(values[kept]), xhoverformat=".1f")


def _order_markers(name: str, orders: Sequence[Order], colour: str, symbol: str) -> Trace:
    return {
        "type": "scatter",
        "mode": "markers+text" if name == "ghost" else "markers",
        "name": name,
        "x": [order.order for order in orders],
        "y": listed([order.amplitude_um for order in orders], 4),
        "text": [str(order.order) for order in orders],
        "textposition": "top center",
        "textfont": {"color": INK},
        "cliponaxis": False,
        "marker": {"color": colour, "symbol": symbol, "size": 11 if name == "ghost" else 7},
        "hovertemplate": "order %{x}: %{y:.3f} µm",
    }
