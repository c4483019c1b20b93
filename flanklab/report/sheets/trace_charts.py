"""The profile or the helix chart: left and right flanks, teeth side by side, the values beneath."""

from dataclasses import dataclass

from flanklab.model.curves import Curves, HelixCurve, ProfileCurve
from flanklab.model.results import Evaluation
from flanklab.report.sheets.drawn_traces import PLUS_SIDE, DrawnTrace, column_width_um, drawn, scale_bar_um
from flanklab.report.sheets.trace_rows import Place, Placed, TraceRow, placed_values, selected, trace_rows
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
    ok: bool | None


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
    # What holds every trace and evaluation range. None where there are only values.
    along_mm: tuple[float, float] | None
    # The width of a column. Beyond its evaluation range a trace may leave it, and is then to be clipped.
    column_um: float
    scale_bar_um: float
    # Left, then right; only those with a trace or a value.
    groups: tuple[FlankGroup, ...]


def trace_chart(
    kind: TraceKind, evaluation: Evaluation, curves: Curves, most_columns: int | None = None
) -> TraceChart | None:
    """None where nothing of this kind was measured. `most_columns` is for each flank."""
    of_kind: list[ProfileCurve | HelixCurve] = [*(curves.profiles if kind == "profile" else curves.helices)]
    groups = tuple(group for flank in FLANKS if (group := _group(kind, flank, evaluation, of_kind, most_columns)))
    if not groups:
        return None
    traces = [column.trace for group in groups for column in group.columns if column.trace]
    ends_mm = [float(mm) for trace in traces for mm in (*trace.along_mm[[0, -1]], *trace.evaluation_range_mm)]
    column_um = column_width_um(traces)
    along_mm = (min(ends_mm), max(ends_mm)) if ends_mm else None
    return TraceChart(kind, *_AXES[kind], along_mm, column_um, scale_bar_um(column_um), groups)


def _group(
    kind: TraceKind,
    flank: Flank,
    evaluation: Evaluation,
    curves: list[ProfileCurve | HelixCurve],
    most_columns: int | None,
) -> FlankGroup | None:
    traced: dict[Place, ProfileCurve | HelixCurve] = {}
    for curve in (each for each in curves if each.flank == flank):
        place = Place(curve.tooth, curve.position_mm)
        while place in traced:
            place = place._replace(repeat=place.repeat + 1)
        traced[place] = curve
    values = [each for each in evaluation.characteristics if each.name in TRACE_NAMES[kind] and each.flank == flank]
    if not (placed := placed_values(values, list(traced))):
        return None
    shown = selected(placed, most_columns)
    teeth = [place.tooth for place in placed]
    has_relief = any(each.name == "tip_relief" for each in values)
    columns = tuple(
        TraceColumn(
            place.tooth,
            f"#{place.tooth}" if place.tooth else "no tooth",
            _plane(kind, place) if teeth.count(place.tooth) > 1 else "",
            drawn(traced[place], has_relief) if place in traced else None,
            min((each.ok for each in placed[place] if each.ok is not None), default=None),
        )
        for place in shown
    )
    rows = trace_rows(placed, shown, evaluation)
    return FlankGroup(flank, PLUS_SIDE[flank], columns, rows, _selection(placed, shown))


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
