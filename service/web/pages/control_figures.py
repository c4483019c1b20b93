"""The individuals chart above its moving range chart."""

from collections.abc import Sequence
from datetime import tzinfo
from typing import Any

from flanklab.statistics.control_chart import ChartPoint, ControlChart
from flanklab.statistics.run_rules import Rule
from flanklab.vocabulary import place_of
from service.web.charts import BLUE, GREY, INK, ORANGE, RED, Figure, Trace, axis, figure, line, plain
from service.web.formats import address

UNITS = {"um": "µm", "um_per_rad2": "µm/rad²"}
RULE_WORDS: dict[Rule, str] = {
    "beyond_3_sigma": "outside the control limits",
    "two_of_three_beyond_2_sigma": "two of three beyond 2σ",
    "four_of_five_beyond_1_sigma": "four of five beyond 1σ",
    "eight_on_one_side": "eight in a row on one side",
    "six_trending": "six in a row rising or falling",
    "fourteen_alternating": "fourteen in a row alternating",
    "moving_range_beyond_limit": "a jump beyond the moving range's limit",
}
_TICKS = 6


def control_figure(chart: ControlChart, zone: tzinfo | None) -> Figure:
    """Draw the points evenly spaced, as the rules count them, so that a night's pause squeezes no shift together."""
    points, limits, unit = chart.points, chart.control_limits, UNITS[chart.unit]
    places, ends = range(len(points)), [-0.5, len(points) - 0.5]
    texts = [_described(point, unit, zone) for point in points]

    def marks(name: str, among: Sequence[int], *, of_range: bool = False, **style: object) -> Trace:
        values = [points[at]["moving_range"] if of_range else points[at]["value"] for at in among]
        return line(name, width=1, x=list(among), y=values, yaxis="y2" if of_range else "y") | {
            "text": [texts[at] for at in among],
            "customdata": [address("/measurements", points[at]["id"]) for at in among],
            "hoverinfo": "text",
            "showlegend": not of_range,
            **style,
        }

    def level(name: str, value: float, colour: str, dash: str, **members: Any) -> Trace:
        return line(name, colour, dash, x=ends, y=[value, value], hoverinfo="y+name", **members)

    dots: Trace = {"mode": "lines+markers", "marker": {"size": 5, "color": BLUE}}
    diamonds: Trace = {
        "mode": "markers",
        "marker": {"symbol": "diamond", "size": 9, "color": ORANGE, "line": {"color": INK, "width": 1}},
    }
    jumps = [at for at in places if "moving_range_beyond_limit" in points[at]["signals"]]
    traces = [
        marks("Worst value", places, **dots),
        marks("Signal", [at for at in places if points[at]["signals"]], **diamonds),
        marks("Moving range", places, of_range=True, **dots),
        marks("Signal", jumps, of_range=True, **diamonds),
        level("Mean", chart.centre, GREY, "dot"),
        *_tolerance_lines(points),
    ]
    if limits:
        traces += [
            level("Control limit", limits.upper, INK, "dash"),
            level("Control limit", limits.lower, INK, "dash", showlegend=False),
            level("Mean", limits.moving_range_mean, GREY, "dot", showlegend=False, yaxis="y2"),
            level("Control limit", limits.moving_range_upper, INK, "dash", showlegend=False, yaxis="y2"),
        ]
    ticks = list(places[len(points) // (2 * _TICKS) :: len(points) // _TICKS + 1])
    times = [points[at]["time"].astimezone(zone).strftime("%Y-%m-%d<br>%H:%M") for at in ticks]
    return figure(
        traces,
        height_px=460,
        xaxis=axis(anchor="y2", range=ends, tickvals=ticks, ticktext=times, zeroline=False),
        yaxis=axis(f"Value, {unit}", domain=[0.34, 1], zeroline=False),
        yaxis2=axis("Moving range", domain=[0, 0.27], rangemode="tozero"),
        hovermode="closest",
        legend={"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "itemclick": False, "itemdoubleclick": False},
    )


def _tolerance_lines(points: Sequence[ChartPoint]) -> list[Trace]:
    """Draw the limits in steps, as each point has those that it was judged by."""
    edges = [at + side for at in range(len(points)) for side in (-0.5, 0.5)]
    sides = ([point["upper"] for point in points], [point["lower"] for point in points])
    drawn = [[limit for limit in side for _ in range(2)] for side in sides if any(each is not None for each in side)]
    return [
        line("Tolerance limit", RED, width=2, x=edges, y=limits, hoverinfo="skip", showlegend=index == 0)
        for index, limits in enumerate(drawn)
    ]


def _described(point: ChartPoint, unit: str, zone: tzinfo | None) -> str:
    lines = [
        f"{point['value']:z.2f} {unit} {place_of(point['flank'], point['tooth'])}",
        f"{plain(point['serial'] or 'no serial')}, {point['time'].astimezone(zone):%Y-%m-%d %H:%M}",
        *(RULE_WORDS[rule] for rule in point["signals"]),
    ]
    return "<br>".join(lines)
