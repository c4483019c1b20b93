"""Profiles and helices, drawn so that each stands above its own column of values."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from flanklab.report.model.drawn_traces import within_column
from flanklab.report.model.tables import Cell
from flanklab.report.model.trace_charts import FlankGroup, TraceChart, TraceColumn
from flanklab.schema import Floats
from service.web.charts import BLUE, GREY, GRID, INK, ORANGE, Figure, Trace, axis, figure, line, listed

# The width of the table's first column, above which the chart has its axis.
AXIS_PX = 64


@dataclass(frozen=True)
class Partner:
    """The overlaid measurement's column, with its values by name."""

    column: TraceColumn
    cells: dict[str, Cell]


@dataclass(frozen=True)
class Panel:
    group: FlankGroup
    # One for each column.
    partners: list[Partner | None]
    figure: Figure | None


def trace_panels(chart: TraceChart, overlaid: TraceChart | None) -> list[Panel]:
    if chart.along_mm and overlaid and overlaid.along_mm:
        ends_mm, column_um = (*chart.along_mm, *overlaid.along_mm), max(chart.column_um, overlaid.column_um)
        chart = replace(chart, along_mm=(min(ends_mm), max(ends_mm)), column_um=column_um)
    panels = []
    for group in chart.groups:
        other = next((each for each in overlaid.groups if each.flank == group.flank), None) if overlaid else None
        partners = _partners(group, other)
        has_traces = any(column.trace for column in group.columns)
        panels.append(Panel(group, partners, _figure(chart, group, partners) if has_traces else None))
    return panels


def _partners(group: FlankGroup, other: FlankGroup | None) -> list[Partner | None]:
    """Match the same tooth and plane where the other has it, and else its remaining columns in their order."""
    if other is None:
        return [None] * len(group.columns)
    index_of = {(column.tooth, column.plane): index for index, column in enumerate(other.columns)}
    matched = [index_of.pop((column.tooth, column.plane), None) for column in group.columns]
    spare = iter(index_of.values())
    return [
        None
        if index is None
        else Partner(other.columns[index], {row.name: cell for row in other.rows if (cell := row.cells[index])})
        for index in (next(spare, None) if index is None else index for index in matched)
    ]


def _figure(chart: TraceChart, group: FlankGroup, partners: list[Partner | None]) -> Figure:
    """Draw one flank's traces. One unit of x is one column."""
    traces: list[Trace] = []
    shapes = []
    for index, (column, partner) in enumerate(zip(group.columns, partners, strict=True)):
        drawn = partial(_line_in_column, index, chart.column_um, group.plus_side)
        if partner and (other := partner.column.trace):
            traces.append(drawn(other.along_mm, other.across_um) | line("overlaid", ORANGE, "dot"))
        if trace := column.trace:
            if trace.design_across_um is not None:
                traces.append(drawn(trace.along_mm, trace.design_across_um) | line("design", GREY, "dash", 1))
            traces.append(drawn(trace.along_mm, trace.across_um) | line(column.label, BLUE))
            shapes += [_rule(index, index + 1, at_mm, at_mm, INK, 1, "dash") for at_mm in trace.evaluation_range_mm]
        shapes.append(_rule(index + 1, index + 1, 0, 1, GRID, 1) | {"yref": "paper", "layer": "below"})

    bar_columns = chart.scale_bar_um / chart.column_um
    shapes.append(_rule(0, bar_columns, 1.04, 1.04, INK, 3) | {"yref": "paper"})
    material = "← more material" if group.plus_side < 0 else "more material →"
    above = {"yref": "paper", "y": 1.04, "yanchor": "middle", "showarrow": False}
    at_axis = {"xref": "paper", "yref": "paper", "x": 0, "xanchor": "right", "showarrow": False}
    return figure(
        traces,
        height_px=300,
        margin={"l": AXIS_PX, "r": 0, "t": 26, "b": 18},
        showlegend=False,
        dragmode=False,
        shapes=shapes,
        annotations=[
            {"text": f"{chart.scale_bar_um:g} µm", "x": bar_columns, "xanchor": "left", "xshift": 3, **above},
            {"text": material, "xref": "paper", "x": 1, "xanchor": "right", "font": {"color": GREY}, **above},
            {"text": chart.ends[0], "y": 0, "yanchor": "top", **at_axis},
            {"text": chart.ends[1], "y": 1, "yanchor": "bottom", **at_axis},
        ],
        xaxis={"range": [0, len(group.columns)], "visible": False},
        yaxis=axis(chart.along_label, range=chart.along_mm, automargin=False, zeroline=False, showline=True),
    )


def _line_in_column(index: int, column_um: float, plus_side: int, along_mm: Floats, across_um: Floats) -> Trace:
    along_mm, across_um, across = within_column(along_mm, across_um, column_um)
    return {
        "x": listed(index + 0.5 + across, 4),
        "y": listed(along_mm),
        "customdata": listed(plus_side * across_um, 2),
        "hovertemplate": "%{customdata:+.1f} µm at %{y:.2f} mm",
    }


def _rule(x0: float, x1: float, y0: float, y1: float, colour: str, width: float, dash: str = "solid") -> dict[str, Any]:
    style = {"color": colour, "width": width, "dash": "4px,3px" if dash == "dash" else dash}
    return {"type": "line", "x0": x0, "x1": x1, "y0": y0, "y1": y1, "line": style}
