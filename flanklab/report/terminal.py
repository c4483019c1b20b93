"""An evaluation as text: the verdict first, then the values in the order of a machine's protocol."""

import textwrap
from collections.abc import Iterator, Sequence

from rich import table as rich_table
from rich.console import RenderableType
from rich.text import Text

from flanklab.model.curves import Curves
from flanklab.model.part import Part
from flanklab.model.results import Evaluation
from flanklab.printable import printable
from flanklab.remedies import how_to
from flanklab.report import wording
from flanklab.report.model.sections import sections
from flanklab.report.model.tables import UNCERTAIN_MARK, Cell, Table
from flanklab.report.model.trace_charts import TraceChart, trace_charts
from flanklab.report.model.trace_rows import planes_note
from flanklab.report.model.verdict import verdict_text
from flanklab.vocabulary import TRACE_NAMES

_VERDICT_STYLES = {
    "pass": "bold white on green",
    "fail": "bold white on red",
    "incomplete": "bold black on yellow",
    "ungraded": "bold reverse",
}
_PROSE_WIDTH = 100
_MOST_TOOTH_COLUMNS = 7
# Beside the first. More would be cut short by the terminal's width.
_MOST_COLUMNS = 9


def evaluation_text(evaluation: Evaluation, curves: Curves, part: Part | None, title: str) -> Iterator[RenderableType]:
    text = verdict_text(evaluation)
    yield Text.assemble((text.verdict.upper(), _VERDICT_STYLES[text.verdict]), "  ", (text.headline, "bold"))
    yield from (
        prose(line, "  ", "    ")
        for line in (*text.lines, *how_to(text.reasons, "command"), text.warnings_pointer)
        if line
    )
    labels = [f"{label} {name}" for label, name in (("part", evaluation.part), ("serial", evaluation.serial)) if name]
    yield from ("", Text(printable(title)), Text(", ".join([*labels, wording.evaluated_gear_text(evaluation, part)])))
    for chart in trace_charts(evaluation, curves):
        yield from ("", Text(f"{chart.kind.capitalize()}, µm", style="bold"), _drawn(_trace_table(chart)))
        yield from map(Text, planes_note(evaluation, chart.kind))
    for section in sections(evaluation, curves):
        yield from ("", Text(section.title, style="bold"))
        yield from map(_drawn, section.table.stretches(_MOST_COLUMNS))
        yield from map(prose, section.notes)
    yield from warnings_text(text.warnings)


def prose(text: str, lead: str = "", indent: str = "", style: str = "") -> Text:
    lines = textwrap.wrap(text, _PROSE_WIDTH, initial_indent=lead, subsequent_indent=indent, break_on_hyphens=False)
    return Text("\n".join(map(printable, lines)), style=style)


def warnings_text(messages: Sequence[str]) -> Iterator[RenderableType]:
    if messages:
        yield from ("", Text("Warnings", style="bold"))
        yield from (prose(message, "- ", "  ") for message in messages)


def number_table(first: str, *numbers: str, last: Sequence[str] = ()) -> rich_table.Table:
    """Start a table by its headings: the rows' names, columns of numbers, and columns of words."""
    columns = (rich_table.Column(heading, justify="right") for heading in numbers)
    return rich_table.Table(first, *columns, *last, box=None, pad_edge=False)


def _trace_table(chart: TraceChart) -> Table:
    """Set both flanks in one table, with a column for each tooth or, where they are too many, with the worst."""
    columns = sorted((each for group in chart.groups for each in group.columns), key=lambda each: each.tooth or 0)
    headings = list(dict.fromkeys(each.heading for each in columns))
    by_tooth = len(headings) <= _MOST_TOOTH_COLUMNS
    of_both = [(group, row) for group in chart.groups for row in group.rows]
    rows: list[list[Cell | str | None]] = []
    for group, row in sorted(of_both, key=lambda pair: TRACE_NAMES[chart.kind].index(pair[1].name)):
        cells = {column.heading: cell for column, cell in zip(group.columns, row.cells, strict=True)}
        values = list(map(cells.get, headings)) if by_tooth else [row.worst, Cell(str(row.worst_tooth or ""))]
        judgement = (row.mean, row.spread, row.limit, row.basis, row.worst.class_, row.worst.outcome)
        rows.append([f"{row.symbol} {row.label}", group.flank, *values, *judgement])
    value_headings = headings if by_tooth else ["worst", "tooth"]
    return Table.of(["", "flank", *value_headings, "mean", "spread", "limit", "from", "class", ""], rows)


def _drawn(table: Table) -> rich_table.Table:
    drawn = rich_table.Table(box=None, pad_edge=False, padding=(0, 1), header_style="")
    holds_numbers = table.holds_numbers
    for heading, is_number in zip(table.headings, holds_numbers, strict=True):
        if is_number:
            drawn.add_column(_entry(Cell(heading), is_number), justify="right", no_wrap=True)
        else:
            drawn.add_column(heading, max_width=70, overflow="fold")
    for row in table.rows:
        drawn.add_row(*map(_entry, row, holds_numbers))
    return drawn


def _entry(cell: Cell, is_number: bool) -> Text:
    text, style = printable(cell.text), "bold red" if cell.ok is False else ""
    if not is_number:
        return Text(text, style="green" if cell.ok else style)
    # Every number is followed by its mark or by a blank that is not trimmed, so the decimal points line up.
    return Text(
        text + ("*" * (cell.ok is False) + UNCERTAIN_MARK * cell.uncertain or "\N{NO-BREAK SPACE}"), style=style
    )
