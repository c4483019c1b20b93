"""Diagnoses, simulations and stages as text."""

from collections.abc import Iterator

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from flanklab.meshing.contact_pattern import ContactPattern
from flanklab.meshing.gear_flanks import Figures, count_assumptions
from flanklab.model.results import FlankRoll
from flanklab.printable import printable
from flanklab.report import wording
from flanklab.report.model.charts import strongest_orders
from flanklab.report.model.verdict import verdict_text
from flanklab.report.terminal import number_table, prose, warnings_text
from flanklab.statistics.stages import Change, Stages, Step
from flanklab.studies.diagnosis import Diagnosis, FlankDiagnosis
from flanklab.studies.mates import Mating
from flanklab.studies.monte_carlo import MonteCarloResult
from flanklab.studies.study import Outcome

_FIGURE_HEADINGS = ("F'i µm", "f'i µm", "dynamic µm/rad²")
_MOST_ORDERS = 8
_SHADES = " ░▒▓█"


def diagnosis_text(diagnosis: Diagnosis) -> Iterator[RenderableType]:
    yield prose(diagnosis.summary, style="bold")
    for flank, each in diagnosis.flanks.items():
        yield from ("", Text(f"{flank.capitalize()} flank, {each.single_flank.origin}", style="bold"))
        yield from _flank(each)
    yield from warnings_text([each.message for each in diagnosis.warnings])


def outcome_text(outcome: Outcome) -> Iterator[RenderableType]:
    if outcome.monte_carlo:
        yield from _monte_carlo(outcome.monte_carlo)
    if outcome.mates is not None:
        yield _mates(outcome.mates)
        if partial := [each.mate for each in outcome.mates if count_assumptions(each.warnings)]:
            yield Text(f"Not wholly measured, so the figures flatter them, and ranked after the others: {partial!r}")
    if outcome.diagnosis:
        table = number_table("Simulated gear", *_FIGURE_HEADINGS)
        for flank, roll in (outcome.single_flank or {}).items():
            if outcome.before and flank in outcome.before:
                table.add_row(f"{flank}, as measured", *_figures(outcome.before[flank]))
            table.add_row(flank, *_figures(roll))
        yield table
        if graded := outcome.evaluation and verdict_text(outcome.evaluation):
            yield Text(f"It would be graded {graded.verdict}. {graded.headline}")
            yield from (prose(line, "  ", "    ") for line in graded.lines)
        yield ""
        yield from diagnosis_text(outcome.diagnosis.model_copy(update={"warnings": []}))
    warnings = [*outcome.warnings, *(outcome.diagnosis.warnings if outcome.diagnosis else [])]
    yield from warnings_text(list(dict.fromkeys(each.message for each in warnings)))


def stages_text(stages: Stages, standard: str | None = None) -> Iterator[RenderableType]:
    """Word each step. `standard` is that of the classes, so that one past its last can be told."""
    yield Text(" → ".join(stages.stages), style="bold")
    for step in stages.steps:
        gears = (
            f"{step.gears_before} paired" if step.paired else f"{step.gears_before} before, {step.gears_after} after"
        )
        yield from ("", Text(f"{step.from_} → {step.to}: class {_classes(step, standard)}; gears: {gears}"))
        table = number_table("µm", "before", "after", "change", "scatter", "correct by", "class")
        for each in step.changes:
            values_um = (each.before_um, each.after_um, each.change_um, each.change_deviation_um, each.correction_um)
            cells = ("" if value_um is None else wording.tenths(value_um) for value_um in values_um)
            table.add_row(f"{each.symbol:<6}{each.flank or ''}", *cells, _classes(each, standard))
        yield table
    yield from warnings_text([each.message for each in stages.warnings])


def _classes(change: Step | Change, standard: str | None) -> str:
    classes = (change.class_before, change.class_after)
    texts = ("?" if each is None else wording.class_text(each, standard) or str(each) for each in classes)
    return "" if classes == (None, None) else " → ".join(texts)


def _figures(figures: Figures | FlankRoll) -> list[str]:
    return [
        wording.tenths(figures.total_um),
        wording.tenths(figures.tooth_to_tooth_um),
        f"{figures.dynamic_um_per_rad2:.0f}",
    ]


def _flank(flank: FlankDiagnosis) -> Iterator[RenderableType]:
    table = number_table("", *_FIGURE_HEADINGS, "dynamic without it", last=["worst teeth"])
    table.add_row("whole gear", *_figures(flank.single_flank))
    for each in flank.causes:
        teeth = ", ".join(map(str, each.worst_teeth))
        table.add_row(
            f"{each.cause.replace('_', ' ')} alone",
            *_figures(each.alone),
            f"{each.without.dynamic_um_per_rad2:.0f}",
            teeth,
        )
    yield from (table, "")
    with_speed = any(order.frequency_hz for order in flank.single_flank.orders)
    table = number_table("Strongest orders", "order", "µm", *(["Hz"] if with_speed else []))
    for order in sorted(strongest_orders(flank.single_flank.orders, _MOST_ORDERS), key=lambda order: order.order):
        frequency = [f"{order.frequency_hz:.0f}"] if with_speed else []
        table.add_row(order.kind, str(order.order), f"{order.amplitude_um:.2f}", *frequency)
    yield table
    if flank.contact_pattern:
        yield from ("", _pattern(flank.contact_pattern))


def _pattern(pattern: ContactPattern) -> Text:
    rows = ["".join(_SHADES[round(share * (len(_SHADES) - 1))] for share in row) for row in pattern.marked[::-4]]
    sides = ["tip", *[""] * (len(rows) - 2), "root"]
    title = f"Contact pattern: {pattern.kind}, {pattern.marked_share:.0%} marked (bottom face on the left)"
    return Text("\n".join([title, *(f"{side:>4} |{row}|" for side, row in zip(sides, rows, strict=True))]))


def _monte_carlo(result: MonteCarloResult) -> Iterator[RenderableType]:
    yield Text(f"{result.gears} random gears within class {result.class_} of {result.standard}", style="bold")
    table = number_table("", *_FIGURE_HEADINGS)
    for member, label in (
        ("min", "least"),
        ("p5", "5% are below"),
        ("median", "median"),
        ("p95", "95% are below"),
        ("max", "greatest"),
    ):
        figures = Figures(**{name: getattr(getattr(result, name), member) for name in Figures.model_fields})
        table.add_row(label, *_figures(figures))
    yield table


def _mates(matings: list[Mating]) -> Table:
    table = number_table("Mate, the best first", "serial", "flank", *_FIGURE_HEADINGS, last=["contact"])
    for mating in matings:
        name = printable(mating.mate)
        for index, (flank, each) in enumerate(mating.flanks.items()):
            table.add_row(
                *([name, mating.serial] if not index else ["", ""]), flank, *_figures(each), each.contact_pattern.kind
            )
        if mating.error:
            table.add_row(name, *[""] * 5, Text(f"not rolled: {mating.error}"))
    return table
