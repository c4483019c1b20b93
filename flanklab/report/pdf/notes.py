"""What follows the charts: further results, the teeth that were not drawn, warnings and sources."""

from itertools import groupby

from flanklab.model.results import Evaluation
from flanklab.report import wording
from flanklab.report.pdf.flow import Flow
from flanklab.report.pdf.heads import MOST_REASONS, MOST_SOURCES
from flanklab.report.pdf.lettering import SMALL
from flanklab.report.pdf.subject import Subject
from flanklab.report.pdf.tables import Column, table, value_table
from flanklab.report.sheets import Cell, FlankGroup, TraceChart, VerdictText, other_rows

_MOST_LISTED_TRACES = 64


def other_results(flow: Flow, evaluation: Evaluation) -> None:
    if rows := other_rows(evaluation):
        flow.heading("Other results")
        value_table(flow, rows)


def sizes(flow: Flow, evaluation: Evaluation) -> None:
    if evaluation.sizes:
        flow.heading("Sizes in mm, as the file states them and not judged here", 8 + 4.2 * len(evaluation.sizes))
        columns = [Column("", 40), *(Column(heading, 24, "right") for heading in wording.SIZE_HEADINGS)]
        table(flow, columns, [[size.name.replace("_", " "), *wording.size_numbers(size)] for size in evaluation.sizes])


def closing_notes(flow: Flow, subject: Subject, verdict: VerdictText) -> None:
    evaluation = subject.evaluation
    sources = [f"{source.name}: SHA-256 {source.sha256}" for source in subject.sources]
    for title, lines in (
        ("All that decided the verdict", verdict.reasons if len(verdict.reasons) > MOST_REASONS else ()),
        ("Warnings", [warning.message for warning in evaluation.warnings]),
        ("Source files", sources if len(sources) > MOST_SOURCES else ()),
    ):
        if lines:
            flow.heading(title, 2 * SMALL.line_mm)
            for line in lines:
                flow.paragraph(line, SMALL, bullet=True)


def every_tooth(flow: Flow, chart: TraceChart, group: FlankGroup) -> None:
    """For a flank whose chart was a selection. `group` is the whole of it."""
    flow.heading(f"{chart.kind.capitalize()}, {group.flank} flank: all {len(group.columns)} traces")
    for row in group.rows:
        out = [column.tooth for column, cell in zip(group.columns, row.cells, strict=True) if cell and cell.ok is False]
        if teeth := sorted({tooth for tooth in out if tooth}):
            flow.paragraph(f"{row.symbol}, limit {row.limit}, is OUT on teeth {_runs(teeth)}.", SMALL, bullet=True)
    if len(group.columns) > _MOST_LISTED_TRACES:
        flow.paragraph("They are too many to list. The evaluation's JSON has every value.", SMALL)
        return
    width_mm = min(26, 156 / max(len(group.rows), 1))
    columns = [Column("tooth", 28), *(Column(f"{row.symbol} {row.limit}", width_mm, "right") for row in group.rows)]
    rows: list[list[str | Cell]] = [
        [f"{column.label} {column.plane}", *(row.cells[index] or "" for row in group.rows)]
        for index, column in enumerate(group.columns)
    ]
    table(flow, columns, rows, SMALL)


def _runs(teeth: list[int]) -> str:
    """`1–4, 7`"""
    runs = ([tooth for _, tooth in run] for _, run in groupby(enumerate(teeth), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
