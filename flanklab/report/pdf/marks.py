"""How a value is marked. Nothing rests on colour: what is out stands white on dark, and says so."""

from dataclasses import replace

from flanklab.report.pdf.lettering import RED, WHITE, Style
from flanklab.report.pdf.page import Box, Page
from flanklab.report.sheets import Cell

# Behind the number: a mark in front of it is easily taken for a minus.
UNCERTAIN = "?"


def marked(cell: Cell) -> str:
    return f"{cell.text} {UNCERTAIN}" if cell.uncertain else cell.text


def flagged(page: Page, box: Box, ok: bool | None, style: Style) -> Style:
    """Darkens the box where the value is out, and gives the style to write in it."""
    if ok is not False:
        return style
    page.box(Box(box.left_mm + 0.15, box.top_mm + 0.15, box.right_mm - 0.15, box.bottom_mm - 0.15), RED)
    return replace(style, bold=True, colour=WHITE)
