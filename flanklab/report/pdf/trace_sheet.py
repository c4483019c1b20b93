"""Profile and helix: for each flank its traces, and its values beneath."""

from collections.abc import Sequence

from flanklab.geometry.gear import Gear
from flanklab.report.pdf.flow import HEADING_MM, Flow
from flanklab.report.pdf.lettering import BOLD, NOTE, SMALL, TINY, Style, wrapped
from flanklab.report.pdf.marks import flagged, marked
from flanklab.report.pdf.page import LEFT_MM, RIGHT_MM, Box, Page
from flanklab.report.pdf.plot import slot
from flanklab.report.pdf.tables import RULE
from flanklab.report.pdf.trace_drawing import draw_traces
from flanklab.report.sheets import FlankGroup, TraceChart, TraceRow
from flanklab.vocabulary import FLANKS

MOST_COLUMNS = 6
_SYMBOL_MM, _COLUMNS_MM, _WIDEST_COLUMN_MM = 7.0, 54.0, 24.0
_JUDGEMENT = (("mean", "spread", 8.5), ("limit", "from", 13.0), ("class", "", 7.5))
_ROW_MM, _TITLE_MM = 5.2, 4.0
_LOWEST_FRAME_MM, _HIGHEST_FRAME_MM = 32.0, 100.0
_SYMBOL = Style(6.5, bold=True)


def trace_sheet(flow: Flow, charts: Sequence[TraceChart], gear: Gear | None) -> None:
    """The traces take whatever height the values leave."""
    spare_mm = flow.room_mm - sum(_fixed_mm(chart) for chart in charts)
    drawn = sum(chart.along_mm is not None for chart in charts)
    frame_mm = min(max(spare_mm / max(drawn, 1), _LOWEST_FRAME_MM), _HIGHEST_FRAME_MM)
    for chart in charts:
        _chart(flow, chart, frame_mm if chart.along_mm else 0, gear)


def _fixed_mm(chart: TraceChart) -> float:
    rows = 1 + max(len(group.rows) for group in chart.groups)
    note_lines = 2 * any(group.selection for group in chart.groups)
    return HEADING_MM + _TITLE_MM + rows * _ROW_MM + 1 + note_lines * NOTE.line_mm


def _chart(flow: Flow, chart: TraceChart, frame_mm: float, gear: Gear | None) -> None:
    flow.heading(chart.kind.capitalize(), min(_fixed_mm(chart) - HEADING_MM, 100) + frame_mm)
    flow.page.text(RIGHT_MM, flow.y_mm - 2, _legend(chart), TINY, "right", RIGHT_MM - LEFT_MM - 18)
    column_mm = min(_COLUMNS_MM / max(len(group.columns) for group in chart.groups), _WIDEST_COLUMN_MM)
    top_mm = flow.take(_TITLE_MM + frame_mm + 1 + _ROW_MM)
    lefts_mm = {flank: slot(index, 2, 0, 0).left_mm for index, flank in enumerate(FLANKS)}
    edges_mm = {group.flank: _edges_mm(lefts_mm[group.flank], column_mm, group) for group in chart.groups}
    for flank, left_mm in lefts_mm.items():
        title = f"{flank.capitalize()} flank" + ("" if flank in edges_mm else ": not measured")
        flow.page.text(left_mm + _SYMBOL_MM + _COLUMNS_MM / 2, top_mm + 2.6, title, BOLD, "centre")
    for group in chart.groups:
        left_mm = lefts_mm[group.flank] + _SYMBOL_MM
        if chart.along_mm:
            frame = Box(left_mm, top_mm + _TITLE_MM, left_mm + _COLUMNS_MM, top_mm + _TITLE_MM + frame_mm)
            draw_traces(flow.page, frame, chart, group, edges_mm[group.flank], gear)
        _headings(flow.page, lefts_mm[group.flank], flow.y_mm - _ROW_MM, group, edges_mm[group.flank])
    for index in range(max(len(group.rows) for group in chart.groups)):
        top_mm = flow.take(_ROW_MM)
        for group in chart.groups:
            if index < len(group.rows):
                _values(flow.page, lefts_mm[group.flank], top_mm, group.rows[index], edges_mm[group.flank], chart)
    if any(group.selection for group in chart.groups):
        top_mm = flow.take(2 * NOTE.line_mm)
        for group in (each for each in chart.groups if each.selection):
            note = f"{group.selection} Class and outcome cover them all. More at the end."
            for index, line in enumerate(wrapped(note, NOTE, 90, 2)):
                flow.page.text(lefts_mm[group.flank], top_mm + (index + 0.9) * NOTE.line_mm, line, NOTE)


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


def _edges_mm(left_mm: float, column_mm: float, group: FlankGroup) -> list[float]:
    first_mm = left_mm + _SYMBOL_MM + (_COLUMNS_MM - len(group.columns) * column_mm) / 2
    return [first_mm + index * column_mm for index in range(len(group.columns) + 1)]


def _headings(page: Page, left_mm: float, top_mm: float, group: FlankGroup, edges_mm: list[float]) -> None:
    page.text(left_mm, top_mm + 2.5, "tooth", TINY)
    for column, start_mm, end_mm in zip(group.columns, edges_mm, edges_mm[1:], strict=False):
        _entry(page, Box(start_mm, top_mm, end_mm, top_mm + _ROW_MM), column.label, column.plane, style=_SYMBOL)
    for box, (first, second, _) in zip(_judgement_boxes(left_mm, top_mm), _JUDGEMENT, strict=True):
        _entry(page, box, first, second, style=NOTE)
    page.line([left_mm, box.right_mm], top_mm + _ROW_MM)


def _values(page: Page, left_mm: float, top_mm: float, row: TraceRow, edges_mm: list[float], chart: TraceChart) -> None:
    page.text(left_mm, top_mm + 2.5, row.symbol, _SYMBOL)
    page.text(left_mm, top_mm + 4.5, row.label, TINY, room_mm=_SYMBOL_MM + 0.5)
    for cell, start_mm, end_mm in zip(row.cells, edges_mm, edges_mm[1:], strict=False):
        if cell:
            remark = "machine" if cell.origin == "machine" and chart.along_mm else ""
            if cell.ok is False:
                remark = "OUT, mach." if remark else "OUT"
            _entry(page, Box(start_mm, top_mm, end_mm, top_mm + _ROW_MM), marked(cell), remark, cell.ok)
    mean, limit, class_ = _judgement_boxes(left_mm, top_mm)
    _entry(page, mean, row.mean, row.spread)
    _entry(page, limit, row.limit, row.basis or "")
    _entry(page, class_, row.worst.class_, row.worst.outcome, row.worst.ok)
    page.line([left_mm, class_.right_mm], top_mm + _ROW_MM, RULE)


def _judgement_boxes(left_mm: float, top_mm: float) -> list[Box]:
    boxes, left_mm = [], left_mm + _SYMBOL_MM + _COLUMNS_MM
    for _, _, width_mm in _JUDGEMENT:
        boxes.append(Box(left_mm, top_mm, left_mm + width_mm, top_mm + _ROW_MM))
        left_mm += width_mm
    return boxes


def _entry(page: Page, box: Box, first: str, second: str, ok: bool | None = None, style: Style = SMALL) -> None:
    middle_mm, room_mm = (box.left_mm + box.right_mm) / 2, box.right_mm - box.left_mm - 0.8
    style = flagged(page, box, ok, style)
    below = Style(TINY.size_pt, True, style.colour) if ok is False else TINY
    page.text(middle_mm, box.top_mm + 2.5, first, style, "centre", room_mm)
    page.text(middle_mm, box.top_mm + 4.5, second, below, "centre", room_mm)
