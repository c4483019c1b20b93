"""The report's charts of pitch, runout and the single-flank test, and the contact pattern, as Plotly figures."""

from flanklab.meshing.contact_pattern import ContactPattern
from flanklab.report.model.charts import Chart, Role, Series
from flanklab.vocabulary import OrderKind
from service.web.charts import BLUE, GREY, INK, ORANGE, RED, Figure, Trace, axis, figure, line, listed

_LINES: dict[Role, tuple[str, str]] = {"own": (BLUE, "solid"), "other": (ORANGE, "dot"), "difference": (GREY, "dash")}
_MARKERS: dict[OrderKind, tuple[str, str]] = {
    "rotation": (GREY, "square"),
    "mesh": (BLUE, "circle"),
    "sideband": (BLUE, "circle-open"),
    "ghost": (RED, "star"),
    "other": (GREY, "diamond-open"),
}


def figure_of(chart: Chart) -> Figure:
    traces = [_trace(chart, series) for series in chart.series]
    for kind, marker in _MARKERS.items():
        if orders := [each for each in chart.orders if each.kind == kind]:
            traces.append(_order_markers(Series.of_orders(kind, "own", orders), *marker))
    step = 45 if chart.kind == "turn" else 1 if chart.x_span[1] < 16 else None
    xaxis = axis(chart.x_label, range=chart.x_span, dtick=step, zeroline=False)
    return figure(traces, height_px=220, xaxis=xaxis, yaxis=axis(chart.unit, range=chart.y_span), bargap=0.25)


def _trace(chart: Chart, series: Series) -> Trace:
    points: Trace = {"x": listed(series.x), "y": listed(series.y, 4)}
    if chart.kind == "turn":
        return line(series.name, *_LINES[series.role], 1.1, xhoverformat=".1f", **points)
    if chart.kind == "orders" and series.role == "own":
        stems: Trace = {
            "x": [x for x in points["x"] for _ in range(3)],
            "y": [end for y in points["y"] for end in (0, y, None)],
        }
        return line(series.name, GREY, width=1, showlegend=False, hoverinfo="skip", **stems)
    if chart.kind == "orders":
        return _order_markers(series, ORANGE, "x")
    common = {"name": series.name, "hovertemplate": "%{x}: %{y:.1f} µm", **points}
    if series.role == "own":
        return {"type": "bar", "marker": {"color": BLUE}} | common
    return line(series.name, *_LINES[series.role], mode="lines+markers") | common


def _order_markers(orders: Series, colour: str, symbol: str) -> Trace:
    is_ghost = orders.name == "ghost"
    return {
        "type": "scatter",
        "mode": "markers+text" if is_ghost else "markers",
        "name": orders.name,
        "x": listed(orders.x),
        "y": listed(orders.y, 4),
        "texttemplate": "%{x}",
        "textposition": "top center",
        "textfont": {"color": INK},
        "cliponaxis": False,
        "marker": {"color": colour, "symbol": symbol, "size": 11 if is_ghost else 7},
        "hovertemplate": "order %{x}: %{y:.3f} µm",
    }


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
