"""One value for each tooth: pitch and runout."""

from flanklab.model.curves import Curves
from flanklab.schema import Floats
from service.web.charts import BLUE, ORANGE, Figure, Trace, axis, figure, line, listed


def pitch_charts(curves: Curves, overlaid: Curves | None) -> dict[str, Figure]:
    """By their titles. Left and right share a scale, so that the eye can compare them."""
    charts = {}
    for member, title in (("single_um", "Single pitch"), ("cumulative_um", "Cumulative pitch")):
        own = {flank: getattr(each, member) for flank, each in curves.pitch.items()}
        other = {flank: getattr(each, member) for flank, each in overlaid.pitch.items()} if overlaid else {}
        span_um = _span_um([*own.values(), *other.values()])
        for flank, values_um in own.items():
            charts[f"{title}, {flank} flank"] = _by_tooth(values_um, other.get(flank), "Tooth", span_um)
    if curves.runout_um is not None:
        charts["Runout"] = _by_tooth(
            curves.runout_um, overlaid.runout_um if overlaid else None, "Gap after tooth", None
        )
    return charts


def _span_um(runs_um: list[Floats]) -> list[float]:
    known_um = [0.0, *(value for run in runs_um for value in listed(run) if value is not None)]
    margin_um = max(0.06 * (max(known_um) - min(known_um)), 0.1)
    return [min(known_um) - margin_um, max(known_um) + margin_um]


def _by_tooth(values_um: Floats, overlaid_um: Floats | None, title: str, span_um: list[float] | None) -> Figure:
    common: Trace = {"x0": 1, "hovertemplate": "%{x}: %{y:.1f} µm"}
    traces = [{"type": "bar", "name": "this one", "y": listed(values_um), "marker": {"color": BLUE}, **common}]
    if overlaid_um is not None:
        traces.append(line("overlaid", ORANGE, "dot", y=listed(overlaid_um), mode="lines+markers", **common))
    xaxis = axis(title, tickformat="d", **({"dtick": 1} if len(values_um) < 16 else {}))
    return figure(traces, height_px=200, xaxis=xaxis, yaxis=axis("µm", range=span_um), bargap=0.25)
