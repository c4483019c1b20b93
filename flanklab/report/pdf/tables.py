"""Tables that run on over the end of a sheet."""

from collections.abc import Sequence
from typing import NamedTuple

from flanklab.report.pdf.flow import Flow
from flanklab.report.pdf.lettering import BODY, NOTE, PALE, Style, wrapped
from flanklab.report.pdf.marks import flagged, marked
from flanklab.report.pdf.page import LEFT_MM, Align, Box, Pen
from flanklab.report.sheets import Cell, ValueRow

_PADDING_MM = 1.0
_MOST_LINES = 3
RULE = Pen(0.3, PALE)


class Column(NamedTuple):
    heading: str
    width_mm: float
    # Words go to the left and wrap. Numbers go to the right, and shrink if they must.
    align: Align = "left"


_VALUE_COLUMNS = (
    Column("", 56),
    Column("flank", 11),
    Column("value", 20, "right"),
    Column("unit", 15),
    Column("limit", 27, "right"),
    Column("from", 15),
    Column("class", 10, "right"),
    Column("", 11),
    Column("origin", 19),
)


def table(flow: Flow, columns: Sequence[Column], rows: Sequence[Sequence[str | Cell]], style: Style = BODY) -> None:
    headed_sheet = 0
    for row in rows:
        lines = _lines(columns, row, style)
        flow.need(_height_mm(lines, style) + (NOTE.line_mm + 1 if headed_sheet != len(flow.pages) else 0))
        if headed_sheet != len(flow.pages):
            headings = [column.heading for column in columns]
            _row(flow, columns, headings, [[heading] for heading in headings], NOTE)
            headed_sheet = len(flow.pages)
        _row(flow, columns, row, lines, style)
    flow.y_mm += 1.5


def value_table(flow: Flow, rows: Sequence[ValueRow]) -> None:
    table(flow, _VALUE_COLUMNS, [_entries(row) for row in rows])


def value_table_mm(rows: Sequence[ValueRow]) -> float:
    return NOTE.line_mm + 2.5 + len(rows) * _height_mm([[""]], BODY)


def _entries(row: ValueRow) -> list[str | Cell]:
    value, name = row.value, f"{row.symbol}  {row.label}"
    outcome = Cell(value.outcome, value.ok)
    return [name, row.flank or "", value, row.unit, row.limit, row.basis or "", value.class_, outcome, value.origin]


def _lines(columns: Sequence[Column], row: Sequence[str | Cell], style: Style) -> list[list[str]]:
    return [
        wrapped(entry, style, column.width_mm - 2 * _PADDING_MM, _MOST_LINES)
        if isinstance(entry, str) and column.align == "left"
        else [marked(entry) if isinstance(entry, Cell) else entry]
        for column, entry in zip(columns, row, strict=True)
    ]


def _height_mm(lines: list[list[str]], style: Style) -> float:
    return max(map(len, lines)) * style.line_mm + 0.6


def _row(
    flow: Flow, columns: Sequence[Column], row: Sequence[str | Cell], lines: list[list[str]], style: Style
) -> None:
    top_mm, left_mm = flow.take(_height_mm(lines, style)), LEFT_MM
    for column, entry, its_lines in zip(columns, row, lines, strict=True):
        box = Box(left_mm, top_mm, left_mm + column.width_mm, flow.y_mm)
        its_style = flagged(flow.page, box, entry.ok if isinstance(entry, Cell) else None, style)
        x_mm = box.left_mm + _PADDING_MM if column.align == "left" else box.right_mm - _PADDING_MM
        for index, line in enumerate(its_lines):
            baseline_mm = top_mm + 0.3 + (index + 0.77) * style.line_mm
            flow.page.text(x_mm, baseline_mm, line, its_style, column.align, column.width_mm - 2 * _PADDING_MM)
        left_mm = box.right_mm
    flow.page.line([LEFT_MM, left_mm], flow.y_mm, RULE)
