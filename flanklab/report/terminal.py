"""An evaluation as text: the verdict first, then the values in the order of a machine's protocol."""

import textwrap
from collections.abc import Iterator

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from flanklab.model.part import Part
from flanklab.model.results import Characteristic, Evaluation
from flanklab.report import wording
from flanklab.report.sheets import TOPOGRAPHY_NOTE, Cell, TopographyChart, topography_charts
from flanklab.standards.classes import coarsest_of
from flanklab.vocabulary import SIMULATED_NAMES, TRACE_NAMES, Flank

_VERDICT_STYLES = {
    "pass": "bold white on green",
    "fail": "bold white on red",
    "incomplete": "bold black on yellow",
    "ungraded": "bold reverse",
}
_PROSE_WIDTH = 100
_MOST_TOOTH_COLUMNS = 7
_MOST_FAILURES = 6
_MOST_GRID_COLUMNS = 9

_Rows = dict[tuple[str, Flank | None], list[Characteristic]]


def evaluation_text(evaluation: Evaluation, part: Part | None, title: str) -> Iterator[RenderableType]:
    yield from _verdict(evaluation, part, title)
    rows: _Rows = {}
    for each in evaluation.characteristics:
        rows.setdefault((each.name, each.flank), []).append(each)
    for kind, names in TRACE_NAMES.items():
        if traced := {key: rows.pop(key) for key in list(rows) if key[0] in names}:
            yield from ("", _trace_table(kind.capitalize(), traced, evaluation))
    simulated = {key: rows.pop(key) for key in list(rows) if key[0] in SIMULATED_NAMES}
    if rows:
        yield from ("", _gear_table("Pitch and runout", rows, evaluation))
    if simulated:
        yield from ("", *_single_flank(simulated, evaluation))
    if evaluation.other_results:
        yield from ("", _other_table(evaluation))
    if charts := topography_charts(evaluation):
        for chart in charts:
            yield ""
            yield from _topography(chart)
        yield from ("", _prose("", TOPOGRAPHY_NOTE))
    if evaluation.sizes:
        yield from ("", _size_table(evaluation))
    if evaluation.warnings:
        yield from ("", Text("Warnings", style="bold"))
        yield from (_prose("- ", warning.message) for warning in evaluation.warnings)


def _verdict(evaluation: Evaluation, part: Part | None, title: str) -> Iterator[Text]:
    verdict = (evaluation.verdict.upper(), _VERDICT_STYLES[evaluation.verdict])
    yield Text.assemble(verdict, "  ", (wording.classes_text(evaluation), "bold"))
    failures = wording.failures(evaluation)
    yield from (_prose("  Out: ", failure) for failure in failures[:_MOST_FAILURES])
    if len(failures) > _MOST_FAILURES:
        yield _prose("  Out: ", f"{len(failures) - _MOST_FAILURES} more, marked below")
    yield from (_prose("  Incomplete: ", reason) for reason in evaluation.incomplete_because)
    if evaluation.verdict == "ungraded":
        yield _prose("  ", wording.ungraded_text(evaluation))
    if evaluation.bevel:
        yield _prose("  ", wording.BEVEL_SCOPE)
    if evaluation.not_measured:
        yield _prose("  Not measured: ", wording.not_measured_text(evaluation))
    if evaluation.warnings:
        yield Text(f"  Warnings: {len(evaluation.warnings)}, at the end")
    labels = [f"{label} {text}" for label, text in (("part", evaluation.part), ("serial", evaluation.serial)) if text]
    yield Text()
    yield Text(title)
    yield Text(", ".join([*labels, wording.subject_text(evaluation, part)]))


def _prose(lead: str, text: str) -> Text:
    return Text(textwrap.fill(text, _PROSE_WIDTH, initial_indent=lead, subsequent_indent=" " * len(lead)))


def _table(title: str, *value_headings: str) -> Table:
    table = Table(box=None, pad_edge=False, padding=(0, 1))
    table.add_column(f"{title}, µm", min_width=25, no_wrap=True)
    table.add_column("", min_width=5, no_wrap=True)
    for heading in value_headings:
        table.add_column(f"{heading} ", justify="right", no_wrap=True)
    for heading in ("limit", "from", "class", ""):
        table.add_column(heading, justify="right" if heading in ("limit", "class") else "left", no_wrap=True)
    return table


def _label(each: Characteristic) -> str:
    return f"{each.symbol:<6}{wording.label(each)}"


def _cell(text: str, mark: str = "", style: str = "") -> Text:
    # Every number is followed by its mark or by a blank that is not trimmed, so the decimal points line up.
    return Text(text + (mark or "\N{NO-BREAK SPACE}"), style=style)


def _value(each: Characteristic) -> Text:
    return _cell(wording.tenths(each.value_um), *(("*", "bold red") if each.ok is False else ()))


def _outcome(ok: bool | None) -> Text:
    return Text() if ok is None else Text("ok", style="green") if ok else Text("OUT", style="bold red")


def _judgement(row: list[Characteristic], evaluation: Evaluation) -> list[str | Text]:
    worst = wording.worst(row)
    class_ = coarsest_of(each.class_ for each in row)
    outcome = _outcome(worst.ok)
    if any(each.uncertain for each in row):
        outcome.append(", within uncertainty")
    return [wording.limit_text(worst), worst.basis or "", wording.class_text(class_, evaluation.standard), outcome]


def _trace_table(title: str, rows: _Rows, evaluation: Evaluation) -> Table:
    places = sorted({(each.tooth or 0, each.position_mm or 0) for row in rows.values() for each in row if each.tooth})
    # A result file may have values without a tooth, or two for one place.
    by_tooth = len(places) <= _MOST_TOOTH_COLUMNS and all(
        len({(each.tooth, each.position_mm) for each in row if each.tooth}) == len(row) for row in rows.values()
    )
    headings = [f"#{tooth}@{at_mm:.1f}" if at_mm else f"#{tooth}" for tooth, at_mm in places]
    table = _table(title, *(headings if by_tooth else ("worst", "tooth")), "mean", "spread")
    summaries = {(summary.name, summary.flank): summary for summary in evaluation.summaries}
    previous = None
    for (name, flank), row in rows.items():
        if by_tooth:
            at_place = {(each.tooth, each.position_mm or 0): _value(each) for each in row}
            values = [at_place.get(place, Text()) for place in places]
        else:
            values = [_value(wording.worst(row)), _cell(str(wording.worst(row).tooth or ""))]
        summary = summaries.get((name, flank)) if flank else None
        means = [_cell(wording.tenths(um)) for um in (summary.mean_um, summary.spread_um)] if summary else [Text()] * 2
        table.add_row(_label(row[0]) if name != previous else "", flank, *values, *means, *_judgement(row, evaluation))
        previous = name
    return table


def _gear_table(title: str, rows: _Rows, evaluation: Evaluation) -> Table:
    table = _table(title, "value")
    previous = None
    for (name, flank), row in rows.items():
        label = _label(row[0]) if name != previous else ""
        table.add_row(label, flank, _value(wording.worst(row)), *_judgement(row, evaluation))
        previous = name
    return table


def _single_flank(rows: _Rows, evaluation: Evaluation) -> Iterator[RenderableType]:
    origins = {(row[0].origin, flank) for (_, flank), row in rows.items()}
    kinds = sorted({origin for origin, _ in origins})
    title = (
        kinds[0] if len(kinds) == 1 else ", ".join(f"{flank} {origin}" for origin, flank in sorted(origins, key=str))
    )
    table = _gear_table(f"Single flank, {title}", rows, evaluation)
    rolls = (evaluation.single_flank or {}).items()
    for field, label in wording.ROLL_FIGURES:
        for index, (flank, roll) in enumerate(rolls):
            text = wording.roll_figure(field, getattr(roll, field))
            table.add_row("" if index else f"{'':<6}{label}", flank, _cell(text))
    yield table
    yield from (_prose("", wording.comparison_text(flank, each)) for flank, each in evaluation.comparison.items())
    if evaluation.simulation:
        yield Text(wording.master_text(evaluation.simulation.master))


def _other_table(evaluation: Evaluation) -> Table:
    table = Table(box=None, pad_edge=False, padding=(0, 1))
    table.add_column("Results" if evaluation.bevel else "Other results", min_width=25, max_width=70)
    for heading in ("value", "lower", "upper", "unit", ""):
        table.add_column(heading, justify="right" if heading in ("value", "lower", "upper") else "left", no_wrap=True)
    for other in evaluation.other_results:
        table.add_row(other.label, *wording.other_numbers(other), other.unit, _outcome(other.ok))
    return table


def _topography(chart: TopographyChart) -> Iterator[Text]:
    """In stretches of columns, so that no terminal's width cuts a number short."""
    yield Text(f"{chart.side.capitalize()} flank, {chart.reference}", style="bold")
    count = len(chart.rows[1])
    for start in range(0, count, _MOST_GRID_COLUMNS):
        shown = range(start, min(start + _MOST_GRID_COLUMNS, count))
        yield Text("column" + "".join(f"{index + 1:>7} " for index in shown))
        for number, row in chart.rows.items():
            cells = (entry[0] if (entry := row[index]) else Cell("–") for index in shown)
            marked = ((f"{each.text:>7}*", "bold red") if each.ok is False else f"{each.text:>7} " for each in cells)
            yield Text.assemble(f"row {number:<2}", *marked)


def _size_table(evaluation: Evaluation) -> Table:
    table = Table(box=None, pad_edge=False, padding=(0, 1))
    table.add_column("Sizes, mm", min_width=25, no_wrap=True)
    for heading in wording.SIZE_HEADINGS:
        table.add_column(heading, justify="right", no_wrap=True)
    for size in evaluation.sizes:
        table.add_row(size.name.replace("_", " "), *wording.size_numbers(size))
    return table
