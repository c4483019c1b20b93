"""The profile or the helix chart: left and right flanks, teeth side by side, the values beneath."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from flanklab.model.curves import Curves, HelixCurve, ProfileCurve
from flanklab.model.results import Characteristic, Evaluation
from flanklab.report.model.drawn_traces import PLUS_SIDE, DrawnTrace, column_width_um, drawn_trace
from flanklab.report.model.scales import Span
from flanklab.report.model.trace_rows import Place, Placed, TraceRow, placed_values, trace_rows, worst_places
from flanklab.vocabulary import FLANKS, TRACE_NAMES, Flank, TraceKind

_AXES = {"profile": ("Roll length, mm", ("root", "tip")), "helix": ("Height, mm", ("bottom", "top"))}


@dataclass(frozen=True)
class TraceColumn:
    tooth: int | None
    label: str
    # Which plane, where the tooth has several; else empty.
    plane: str
    # None where a result file gave values and no curve.
    trace: DrawnTrace | None

    @property
    def heading(self) -> str:
        return f"{self.label} {self.plane}".strip()


@dataclass(frozen=True)
class FlankGroup:
    flank: Flank
    # The side of the sheet on which more material is drawn: -1 is left, 1 is right.
    plus_side: int
    columns: tuple[TraceColumn, ...]
    rows: tuple[TraceRow, ...]
    # Says so where `columns` is only a selection; else empty.
    selection: str


@dataclass(frozen=True)
class TraceChart:
    kind: TraceKind
    along_label: str
    # The names of the lower and of the upper end.
    ends: tuple[str, str]
    # What holds every trace and evaluation range, with some air. None where there are only values.
    along_mm: Span | None
    # The width of a column. Beyond its evaluation range a trace may leave it.
    column_um: float
    # Left, then right; only those with a trace or a value.
    groups: tuple[FlankGroup, ...]

    @property
    def scale_bar_um(self) -> float:
        """The longest round length that fits into a column."""
        decade_um = 10.0 ** math.floor(math.log10(self.column_um))
        return next(step * decade_um for step in (5, 2, 1) if step * decade_um <= self.column_um)


def trace_charts(evaluation: Evaluation, curves: Curves, most_columns: int | None = None) -> list[TraceChart]:
    """Return the profile and the helix chart, where measured, with up to `most_columns` for each flank.

    The scale holds every trace, shown or not, so it does not depend on how many a report has room for.
    """
    charts = []
    for kind, names in TRACE_NAMES.items():
        groups, traces = [], list[DrawnTrace]()
        for flank in FLANKS:
            values = [each for each in evaluation.characteristics if each.name in names and each.flank == flank]
            traced = _traces_by_place(curves.profiles if kind == "profile" else curves.helices, flank, values)
            if placed := placed_values(values, list(traced)):
                shown = worst_places(placed, most_columns)
                columns = tuple(_column(kind, place, placed, traced.get(place)) for place in shown)
                rows = trace_rows(placed, shown, evaluation)
                groups.append(FlankGroup(flank, PLUS_SIDE[flank], columns, rows, _selection(placed, shown)))
                traces += traced.values()
        if groups:
            charts.append(TraceChart(kind, *_AXES[kind], _along_mm(traces), column_width_um(traces), tuple(groups)))
    return charts


def _traces_by_place(
    curves: Sequence[ProfileCurve | HelixCurve], flank: Flank, values: list[Characteristic]
) -> dict[Place, DrawnTrace]:
    has_relief, traced = any(each.name == "tip_relief" for each in values), {}
    for curve in (each for each in curves if each.flank == flank):
        place = Place(curve.tooth, curve.position_mm)
        while place in traced:
            place = place._replace(repeat=place.repeat + 1)
        traced[place] = drawn_trace(curve, has_relief)
    return traced


def _along_mm(traces: list[DrawnTrace]) -> Span | None:
    if not (
        ends_mm := [float(mm) for trace in traces for mm in (*trace.along_mm[[0, -1]], *trace.evaluation_range_mm)]
    ):
        return None
    air_mm = 0.02 * (max(ends_mm) - min(ends_mm))
    return min(ends_mm) - air_mm, max(ends_mm) + air_mm


def _column(kind: TraceKind, place: Place, placed: Placed, trace: DrawnTrace | None) -> TraceColumn:
    plane = _plane(kind, place) if sum(each.tooth == place.tooth for each in placed) > 1 else ""
    return TraceColumn(place.tooth, f"#{place.tooth}" if place.tooth else "no tooth", plane, trace)


def _plane(kind: TraceKind, place: Place) -> str:
    if place.position_mm is None or place.repeat:
        return f"no. {place.repeat + 1}"
    return f"{'h' if kind == 'profile' else 'ø'} {place.position_mm:.1f}"


def _selection(placed: Placed, shown: list[Place]) -> str:
    if len(shown) == len(placed):
        return ""
    failed = [place for place, values in placed.items() if any(each.ok is False for each in values)]
    hidden = len(set(failed) - set(shown))
    text = f"{len(shown)} of {len(placed)} shown, chosen by their worst values."
    return f"{text} Of the others, {hidden} {'is' if hidden == 1 else 'are'} out too." if hidden else text
