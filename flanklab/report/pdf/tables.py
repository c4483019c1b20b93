"""Tables that run on over the end of a sheet. Nothing rests on colour: what is out stands white on dark."""

from collections.abc import Sequence
from typing import Any

from reportlab import platypus
from reportlab.lib.units import mm

from flanklab.report.model.tables import UNCERTAIN_MARK, Cell, Table
from flanklab.report.pdf import fonts
from flanklab.report.pdf.lettering import BODY, NOTE, PALE, RED, WHITE, Style, paragraph, width_mm
from flanklab.report.pdf.sketch import WIDTH_MM

# A command of ReportLab's `TableStyle`.
Command = tuple[Any, ...]
_PADDING_MM = 1.0
_MOST_COLUMNS = 15
_NARROWEST_MM, _WIDEST_MM = 12, 60


def grid(
    rows: Sequence[list[Any]], widths_mm: Sequence[float], commands: Sequence[Command] = (), **options: Any
) -> platypus.Table:
    """Make a table of flowables that has no padding and no lines but those that the commands ask for."""
    whole = ((0, 0), (-1, -1))
    style: list[Command] = [("FONT", *whole, fonts.REGULAR, 1), ("VALIGN", *whole, "TOP")]
    style += [(f"{side}PADDING", *whole, 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
    widths = [each * mm for each in widths_mm]
    return platypus.Table(rows, widths, style=[*style, *commands], hAlign="LEFT", **options)


def marked(cell: Cell) -> str:
    return f"{cell.text} {UNCERTAIN_MARK}" if cell.uncertain else cell.text


def ink_of(cell: Cell, style: Style) -> Style:
    return Style(style.size_pt, fonts.BOLD, WHITE) if cell.ok is False else style


def background_of(cell: Cell, column: int, row: int) -> list[Command]:
    colour = RED if cell.ok is False else cell.tint
    return [("BACKGROUND", (column, row), (column, row), colour)] if colour else []


def flowing_tables(table: Table, style: Style = BODY) -> list[platypus.Flowable]:
    return [_flowing_table(stretch, style) for stretch in table.stretches(_MOST_COLUMNS)]


def _flowing_table(table: Table, style: Style) -> platypus.Table:
    """Share out the sheet's width by what the columns hold. Words wrap, and numbers shrink if they must."""
    rows = [tuple(map(Cell, table.headings)), *table.rows]
    wanted_mm = [
        min(max(_NARROWEST_MM, *(width_mm(marked(cell), style) + 3 for cell in column)), _WIDEST_MM)
        for column in zip(*rows, strict=True)
    ]
    widths_mm = [each * WIDTH_MM / sum(wanted_mm) for each in wanted_mm]
    whole = ((0, 0), (-1, -1))
    commands: list[Command] = [("LINEBELOW", *whole, 0.3, PALE), ("BOTTOMPADDING", *whole, 0.8 * mm)]
    commands += [(f"{side}PADDING", *whole, _PADDING_MM * mm) for side in ("LEFT", "RIGHT")]
    entries: list[list[platypus.Paragraph]] = [[] for _ in rows]
    for column, (is_number, column_mm) in enumerate(zip(table.holds_numbers, widths_mm, strict=True)):
        anchor, room_mm = ("end", column_mm - 2 * _PADDING_MM) if is_number else ("start", None)
        for row, cell in enumerate(cells[column] for cells in rows):
            entries[row].append(paragraph(marked(cell), ink_of(cell, style if row else NOTE), anchor, room_mm))
            commands += background_of(cell, column, row)
    return grid(entries, widths_mm, commands, repeatRows=1, splitInRow=1, spaceAfter=1.5 * mm)


def height_mm(flowables: Sequence[platypus.Flowable]) -> float:
    return sum(each.wrap(WIDTH_MM * mm, 1e6)[1] + each.getSpaceAfter() for each in flowables) / mm
