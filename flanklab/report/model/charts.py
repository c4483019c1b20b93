"""The data and the scales of the charts of pitch, runout and the single-flank test."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from flanklab.meshing.orders import amplitudes_um
from flanklab.model.curves import AlignedCurves, Curves, RollCurve
from flanklab.model.results import Order
from flanklab.report.model.scales import Span, span_of, thinned
from flanklab.schema import Floats
from flanklab.vocabulary import FLANKS

Role = Literal["own", "other", "difference"]
_MOST_SAMPLES = 4000
_FAINTEST_ORDER_UM = 0.005
_ROLL_CURVES = {"kinematic_um": ("Kinematic", "µm"), "dynamic_um_per_rad2": ("Dynamic", "µm/rad²")}


class Series(NamedTuple):
    name: str
    # `other` is laid over the measurement's own: a second measurement, or a simulation over a tester's curve.
    role: Role
    x: Floats
    # NaN where nothing was measured.
    y: Floats

    @classmethod
    def of_orders(cls, name: str, role: Role, orders: Sequence[Order]) -> "Series":
        return cls(name, role, *np.array([(each.order, each.amplitude_um) for each in orders]).T)


@dataclass(frozen=True, eq=False)
class Chart:
    kind: Literal["teeth", "turn", "orders"]
    title: str
    unit: str
    x_label: str
    x_span: Span
    y_span: Span
    # Empty where the title says that there is no curve.
    series: Sequence[Series]
    # The named orders, which stand out from the spectrum.
    orders: Sequence[Order] = ()


def on_one_scale(charts: Sequence[Chart]) -> list[Chart]:
    """Widen the scales of charts that stand side by side until they are equal, so that the eye can compare them."""
    drawn = [chart for chart in charts if chart.series]
    xs, ys = [x for chart in drawn for x in chart.x_span], [y for chart in drawn for y in chart.y_span]
    return [replace(chart, x_span=(min(xs), max(xs)), y_span=(min(ys), max(ys))) for chart in charts] if drawn else []


def pitch_charts(curves: Curves, overlaid: Curves) -> list[list[Chart]]:
    """Return rows of charts: single pitch, cumulative pitch and runout, as far as they were measured."""
    rows = []
    for member, title in (("single_um", "Single pitch"), ("cumulative_um", "Cumulative pitch")):
        own, other = ({side: getattr(each, member) for side, each in one.pitch.items()} for one in (curves, overlaid))
        rows.append([_by_tooth(f"{title}, {side} flank", "tooth", own.get(side), other.get(side)) for side in FLANKS])
    runouts_um = (_about_mean(curves.runout_um), _about_mean(overlaid.runout_um))
    rows.append([_by_tooth("Runout about its mean", "gap after tooth", *runouts_um)])
    return [scaled for row in rows if (scaled := on_one_scale(row))]


def _about_mean(values_um: Floats | None) -> Floats | None:
    return values_um - np.nanmean(values_um) if values_um is not None and np.isfinite(values_um).any() else values_um


def _by_tooth(title: str, x_label: str, own_um: Floats | None, other_um: Floats | None) -> Chart:
    if own_um is None:
        return Chart("teeth", f"{title}: no curve", "µm", x_label, (0, 1), (0, 1), [])
    series = [Series("this one", "own", np.arange(1.0, len(own_um) + 1), own_um)]
    if other_um is not None:
        series.append(Series("overlaid", "other", np.arange(1.0, len(other_um) + 1), other_um))
    x_span = (0.3, max(len(each.x) for each in series) + 0.7)
    return Chart("teeth", title, "µm", x_label, x_span, span_of(each.y for each in series), series)


def roll_chart(member: str, place: str, curve: RollCurve, overlaid: RollCurve | None = None) -> Chart:
    """Chart the curve's `kinematic_um` or `dynamic_um_per_rad2` over one turn."""
    name, unit = _ROLL_CURVES[member]
    series = [_turn_series(curve.origin, "own", curve.angle_step_deg, getattr(curve, member))]
    if overlaid:
        label = f"overlaid, {overlaid.origin}"
        series.append(_turn_series(label, "other", overlaid.angle_step_deg, getattr(overlaid, member)))
    return _over_a_turn(f"{name}, {place}", unit, series)


def comparison_chart(flank: str, curves: AlignedCurves) -> Chart:
    series = [
        _turn_series("measured", "own", curves.angle_step_deg, curves.measured_um),
        _turn_series("simulated", "other", curves.angle_step_deg, curves.simulated_um),
        _turn_series("difference", "difference", curves.angle_step_deg, curves.difference_um),
    ]
    return _over_a_turn(f"Measured and simulated, {flank} flank", "µm", series)


def _turn_series(name: str, role: Role, step_deg: float, values: Floats) -> Series:
    kept = thinned(values, _MOST_SAMPLES)
    return Series(name, role, step_deg * kept.astype(float), values[kept])


def _over_a_turn(title: str, unit: str, series: list[Series]) -> Chart:
    return Chart("turn", title, unit, "angle of the gear, °", (0, 360), span_of(each.y for each in series), series)


def order_chart(place: str, orders: Sequence[Order], curve: RollCurve | None, overlaid: Sequence[Order] = ()) -> Chart:
    """Chart the spectrum up to the last order that belongs to the gear, is a ghost, or is tall enough to be seen."""
    highest_um = max(0.1, *(each.amplitude_um for each in (*orders, *overlaid)))
    last = max(
        each.order
        for each in (*orders, *overlaid)
        if each.kind in ("rotation", "mesh", "ghost") or each.amplitude_um > 0.02 * highest_um
    )
    last += last // 20 + 1
    series = [Series.of_orders("spectrum", "own", orders)]
    if curve:
        spectrum_um = amplitudes_um(curve.kinematic_um)[1 : last + 1]
        series = [Series("spectrum", "own", np.arange(1.0, len(spectrum_um) + 1), spectrum_um)]
    if overlaid:
        series.append(Series.of_orders("overlaid", "other", overlaid))
    spans = (-last / 40, last), (0, 1.25 * highest_um)
    named = [each for each in orders if each.order <= last]
    return Chart("orders", f"Orders, {place}", "µm", "cycles per turn", *spans, series, named)


def strongest_orders(orders: Sequence[Order], most: int = 6) -> list[Order]:
    """Rank the orders that are not too faint to print. A ghost goes before any other order."""
    ranked = sorted(orders, key=lambda order: (order.kind != "ghost", -order.amplitude_um))
    return [order for order in ranked[:most] if order.amplitude_um >= _FAINTEST_ORDER_UM]
