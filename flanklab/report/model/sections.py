"""What follows the profile and helix charts in every report, in its order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flanklab.model.curves import Curves
from flanklab.model.results import Evaluation, RollComparison
from flanklab.report.model import charts
from flanklab.report.model.charts import Chart
from flanklab.report.model.tables import Table
from flanklab.report.model.topographies import TOPOGRAPHY_NOTE, Net, topography_views
from flanklab.report.model.value_tables import other_rows, pitch_rows, single_flank_rows, size_table, value_table

# A second measurement, to compare with.
Overlaid = tuple[Evaluation, Curves] | None


@dataclass(frozen=True)
class Section:
    # The page's anchor.
    key: str
    title: str
    table: Table
    # Rows of charts that stand side by side, above the table.
    charts: Sequence[Sequence[Chart]] = ()
    notes: Sequence[str] = ()
    # A bevel flank, whose grid is the table.
    net: Net | None = None


def sections(evaluation: Evaluation, curves: Curves, overlaid: Overlaid = None) -> Iterator[Section]:
    """Yield the sections that have anything to show."""
    other, other_curves = overlaid or (None, Curves.none())
    pitch, single_flank, others = (
        value_table(rows_of(evaluation), rows_of(other) if other else ())
        for rows_of in (pitch_rows, single_flank_rows, other_rows)
    )
    if (pitch_charts := charts.pitch_charts(curves, other_curves)) or pitch.rows:
        yield Section("pitch", "Pitch and runout", pitch, pitch_charts)
    if evaluation.sizes:
        yield Section("sizes", "Sizes in mm, as the file states them", size_table(evaluation.sizes))
    if single_flank.rows:
        origins = " and ".join(sorted({row.value.origin for row in single_flank_rows(evaluation)}))
        title = "Single-flank test" + ("" if origins == "machine" else f", {origins}")
        rows = roll_charts(evaluation, curves, overlaid)
        yield Section("single-flank", title, single_flank, rows, list(_single_flank_notes(evaluation)))
    if evaluation.bevel:
        yield Section("topography", "Largest deviations and angle errors", others, notes=[TOPOGRAPHY_NOTE])
        for side, title, table, net in topography_views(evaluation):
            yield Section(side, title, table, net=net)
    elif others.rows:
        yield Section("other-results", "Other results", others)


def roll_charts(evaluation: Evaluation, curves: Curves, overlaid: Overlaid = None) -> list[list[Chart]]:
    """Return rows of charts: kinematic deviation, dynamic deviation, orders, and a tester's curve with ours."""
    other, other_curves = overlaid or (None, Curves.none())
    rolls, other_rolls = evaluation.single_flank or {}, (other.single_flank if other else None) or {}
    columns = []
    for flank, curve in curves.single_flank.items():
        place, other_curve = f"{flank} flank, {curve.origin}", other_curves.single_flank.get(flank)
        other_orders = other_rolls[flank].orders if flank in other_rolls else ()
        columns.append(
            (
                charts.roll_chart("kinematic_um", place, curve, other_curve),
                charts.roll_chart("dynamic_um_per_rad2", place, curve, other_curve),
                charts.order_chart(place, rolls[flank].orders, curve, other_orders),
            )
        )
    compared = [charts.comparison_chart(flank, each) for flank, each in curves.comparison.items()]
    return [charts.on_one_scale(row) for row in (*zip(*columns, strict=True), compared) if row]


def _single_flank_notes(evaluation: Evaluation) -> Iterator[str]:
    for flank, roll in (evaluation.single_flank or {}).items():
        orders = (
            f"{each.order} ({each.kind}) {each.amplitude_um:.2f}" for each in charts.strongest_orders(roll.orders)
        )
        yield f"Strongest orders, {flank}, {roll.origin}, µm: {'; '.join(orders) or 'none'}."
    yield from (_comparison_text(flank, each) for flank, each in evaluation.comparison.items())
    if evaluation.simulation:
        master = evaluation.simulation.master
        whose = "The part's" if master.source == "part" else "Default"
        yield "Simulated values are computed from the measured flanks, rigid and unloaded, not by a tester."
        yield (
            f"{whose} master: z {master.teeth}, tip diameter {master.tip_diameter_mm:.3f} mm, centre distance "
            f"{master.centre_distance_mm:.3f} mm, εα {master.transverse_contact_ratio:.2f}"
        )


def _comparison_text(flank: str, each: RollComparison) -> str:
    turned = "".join(f", {how}" for how, is_so in (("reversed", each.reversed), ("inverted", each.inverted)) if is_so)
    return (
        f"Measured and simulated, {flank}: F'i {each.measured_total_um:.1f} and {each.simulated_total_um:.1f} µm. "
        f"Shifted by {each.shift_deg:.1f}°{turned}, they correlate by {each.correlation:.2f} and differ by "
        f"{each.difference_rms_um:.1f} µm rms, {each.difference_range_um:.1f} µm in range."
    )
