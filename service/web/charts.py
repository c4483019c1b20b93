"""Plotly figures as plain data, in one style. The browser draws them."""

import html
from collections.abc import Sequence
from typing import Any

import numpy as np

from flanklab.schema import Floats

Figure = dict[str, Any]
Trace = dict[str, Any]

INK, GREY, GRID = "#1c2733", "#66727f", "#e3e7ec"
# Told apart by people with any kind of colour blindness. A second series also differs in its dash or its marker.
BLUE, ORANGE, RED, GREEN = "#1763a6", "#c76a00", "#b3261e", "#1b6e3c"


def plain(text: str) -> str:
    """Escape users' text for a chart, where Plotly would read tags. It still has no place in a hover template."""
    return html.escape(text, quote=False)


def listed(values: Floats | Sequence[float], decimals: int = 3) -> list[float | None]:
    """Round the values for JSON, which has no NaN. Null stands for it, and leaves a gap in a line."""
    numbers = np.asarray(values, dtype=float)
    result: list[float | None] = np.where(np.isfinite(numbers), numbers.round(decimals).astype(object), None).tolist()  # type: ignore[call-overload]
    return result


def line(name: str, colour: str = BLUE, dash: str = "solid", width: float = 1.4, **members: Any) -> Trace:
    style = {"color": colour, "dash": dash, "width": width}
    return {"type": "scatter", "mode": "lines", "name": plain(name), "line": style, **members}


def axis(title: str = "", **members: Any) -> dict[str, Any]:
    frame = {"gridcolor": GRID, "zerolinecolor": GREY, "linecolor": GREY, "automargin": True, "exponentformat": "none"}
    return {"title": {"text": title, "standoff": 6}, **frame, **members}


def figure(traces: Sequence[Trace], *, height_px: int = 260, **layout: Any) -> Figure:
    style = {
        "height": height_px,
        "margin": {"l": 56, "r": 12, "t": 28, "b": 40},
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "hoverlabel": {"namelength": -1},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
    }
    return {"data": list(traces), "layout": style | layout}
