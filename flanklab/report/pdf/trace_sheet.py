"""Profile and helix: for each flank its traces, and its values beneath."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable

from flanklab.geometry.gear import Gear
from flanklab.report.model.tables import Cell, Table
from flanklab.report.model.trace_charts import FlankGroup, TraceChart
from flanklab.report.pdf.heads import HEADING_MM, headed
from flanklab.report.pdf.lettering import BLACK, BOLD, HEADING, NOTE, PALE, SMALL, TINY, WHITE, Style, paragraph
from flanklab.report.pdf.sketch import WIDTH_MM, Sketch
from flanklab.report.pdf.tables import Command, background_of, flowing_tables, grid, height_mm, ink_of, marked
from flanklab.report.pdf.trace_drawing import draw_traces
from flanklab.vocabulary import FLANKS

MOST_COLUMNS = 6
_MOST_LISTED_TRACES = 64
_SYMBOL_MM, _COLUMNS_MM, _WIDEST_COLUMN_MM, _JUDGEMENT_MM = 7.0, 54.0, 24.0, (8.5, 13.0, 7.5)
_FLANK_MM, _GUTTER_MM, _ROW_MM = 90.0, 4.0, 5.2
_TITLES_MM = HEADING_MM + 4
_LOWEST_FRAME_MM, _HIGHEST_FRAME_MM = 32.0, 100.0
_SYMBOL = BOLD._replace(size_pt=6.5)


class _Entry(NamedTuple):
    """A cell of two lines."""

    cell: Cell = Cell("")
    below: str = ""
    style: Style = SMALL


def trace_sheet(charts: Sequence[TraceChart], gear: Gear | None, room_mm: float) -> Iterator[Flowable]:
    """Lay out the charts. The traces take whatever height the values leave of `room_mm`."""
    values = [_values(chart) for chart in charts]
    spare_mm = room_mm - sum(_TITLES_MM + 1 + height_mm(each) for each in values)
    drawn = sum(chart.along_mm is not None for chart in charts)
    frame_mm = min(max(spare_mm / max(drawn, 1), _LOWEST_FRAME_MM), _HIGHEST_FRAME_MM)
    for chart, beneath in zip(charts, values, strict=True):
        drawing = _drawing(chart, frame_mm if chart.along_mm else 0, gear)
        yield from (CondPageBreak(min(height_mm([drawing, *beneath]), 170) * mm), drawing, *beneath)


def _column_mm(chart: TraceChart) -> float:
    return min(_COLUMNS_MM / max(len(group.columns) for group in chart.groups), _WIDEST_COLUMN_MM)


def _drawing(chart: TraceChart, frame_mm: float, gear: Gear | None) -> Flowable:
    sketch, groups = Sketch(_TITLES_MM + frame_mm + 1), {group.flank: group for group in chart.groups}
    sketch.text(0, HEADING_MM - 2, chart.kind.capitalize(), HEADING)
    sketch.text(WIDTH_MM, HEADING_MM - 2, _legend(chart), TINY, "end", WIDTH_MM - 18)
    for index, flank in enumerate(FLANKS):
        left_mm = index * (_FLANK_MM + _GUTTER_MM) + _SYMBOL_MM
        title = f"{flank.capitalize()} flank" + ("" if flank in groups else ": not measured")
        sketch.text(left_mm + _COLUMNS_MM / 2, _TITLES_MM - 1.4, title, BOLD, "middle")
        if flank in groups:
            x_mm, y_mm = (left_mm, left_mm + _COLUMNS_MM), (_TITLES_MM + frame_mm, _TITLES_MM)
            draw_traces(sketch, x_mm, y_mm, _column_mm(chart), chart, groups[flank], gear)
    return sketch.drawing


def _legend(chart: TraceChart) -> str:
    traces = [column.trace for group in chart.groups for column in group.columns if column.trace]
    parts = [f"Upright: {chart.along_label.lower()}", "dashed: evaluation limits"]
    if not traces:
        parts = ["The machine's own values, without traces"]
    if any(trace.design_across_um is not None for trace in traces):
        parts.append("dotted: design")
    if any((abs(trace.across_um) > chart.column_um / 2).any() for trace in traces):
        parts.append("▸ runs off its column")
    if any(column.plane.startswith(("h", "ø")) for group in chart.groups for column in group.columns):
        parts.append("h: at this height, mm" if chart.kind == "profile" else "ø: at this diameter, mm")
    return " · ".join(parts)


def _values(chart: TraceChart) -> list[Flowable]:
    """Set both flanks' values in one table, so that it can run on to the next sheet, with each trace's beneath it."""
    groups, count = {group.flank: group for group in chart.groups}, 1 + max(len(each.rows) for each in chart.groups)
    rows: list[list[object]] = [[] for _ in range(count)]
    widths_mm, commands, notes = list[float](), list[Command](), []
    for group in map(groups.get, FLANKS):
        first, own_mm, entries = len(widths_mm), [_FLANK_MM], []
        if group:
            margin_mm = max((_COLUMNS_MM - len(group.columns) * _column_mm(chart)) / 2, 0)
            own_mm = [_SYMBOL_MM + margin_mm, *[_column_mm(chart)] * len(group.columns), margin_mm, *_JUDGEMENT_MM]
            entries = list(_entries(group, has_traces=chart.along_mm is not None))
            ends = ((first, 0), (first + len(own_mm) - 1, len(entries) - 1))
            commands += [("INNERGRID", *ends, 0.6, WHITE), ("LINEBELOW", *ends, 0.3, PALE)]
            commands.append(("LINEBELOW", ends[0], (ends[1][0], 0), 0.4, BLACK))
        for row, own in enumerate(entries + [[_Entry()] * len(own_mm)] * (count - len(entries))):
            for index, (entry, width_mm) in enumerate(zip(own, own_mm, strict=True)):
                rows[row].append(_two_lines(entry, "middle" if index else "start", width_mm - 0.8 * bool(index)))
                commands += background_of(entry.cell, first + index, row)
            rows[row].append("")
        widths_mm += [*own_mm, 0 if first else _GUTTER_MM]
        selection = (
            group and group.selection and f"{group.selection} Class and outcome cover them all. More at the end."
        )
        notes.append(paragraph(selection or "", NOTE))
    table = grid(rows, widths_mm, commands, rowHeights=_ROW_MM * mm, repeatRows=1)
    return [table, grid([[notes[0], "", notes[1]]], (_FLANK_MM, _GUTTER_MM, _FLANK_MM))]


def _entries(group: FlankGroup, has_traces: bool) -> Iterator[list[_Entry]]:
    teeth = (_Entry(Cell(column.label), column.plane, _SYMBOL) for column in group.columns)
    headings = (_Entry(Cell(a), b, NOTE) for a, b in (("mean", "spread"), ("limit", "from"), ("class", "")))
    yield [_Entry(Cell("tooth"), style=TINY), *teeth, _Entry(), *headings]
    for row in group.rows:
        values = (_Entry(cell, _remark(cell, has_traces)) if cell else _Entry() for cell in row.cells)
        judgement = (_Entry(Cell(row.mean), row.spread), _Entry(Cell(row.limit), row.basis or ""))
        class_ = _Entry(Cell(row.worst.class_, row.worst.ok), row.worst.outcome.text)
        yield [_Entry(Cell(row.symbol), row.label, _SYMBOL), *values, _Entry(), *judgement, class_]


def _remark(cell: Cell, has_traces: bool) -> str:
    if cell.origin == "machine" and has_traces:
        return "OUT, mach." if cell.ok is False else "machine"
    return "OUT" if cell.ok is False else ""


def _two_lines(entry: _Entry, anchor: str, room_mm: float) -> list[Flowable]:
    lines = ((marked(entry.cell), entry.style), (entry.below, TINY))
    return [paragraph(text, ink_of(entry.cell, style), anchor, room_mm) for text, style in lines if text]


def every_tooth(kind: str, group: FlankGroup) -> Iterator[Flowable]:
    """List a whole flank whose chart was only a selection."""
    body: list[Flowable] = []
    for row in group.rows:
        out = [column.tooth for column, cell in zip(group.columns, row.cells, strict=True) if cell and cell.ok is False]
        if teeth := sorted({tooth for tooth in out if tooth}):
            line = f"{row.symbol}, limit {row.limit}, is OUT on teeth {_runs(teeth)}."
            body.append(paragraph(line, SMALL, bullet="•"))
    if len(group.columns) > _MOST_LISTED_TRACES:
        body.append(paragraph("They are too many to list. The evaluation's JSON has every value.", SMALL))
    else:
        rows = [[each.heading, *(row.cells[at] for row in group.rows)] for at, each in enumerate(group.columns)]
        body += flowing_tables(Table.of(["tooth", *(f"{row.symbol} {row.limit}" for row in group.rows)], rows), SMALL)
    return headed(f"{kind.capitalize()}, {group.flank} flank: all {len(group.columns)} traces", body)


def _runs(teeth: list[int]) -> str:
    """Word ascending numbers as `1–4, 7`."""
    runs = ([tooth for _, tooth in run] for _, run in groupby(enumerate(teeth), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
