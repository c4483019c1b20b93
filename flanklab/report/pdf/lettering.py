"""Styles of text, and text as a paragraph. Whatever the text holds, it is never taken for markup."""

from functools import cache
from html import escape
from typing import NamedTuple

from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_CENTER, TA_LEFT, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Paragraph

from flanklab.report.pdf import fonts

BLACK, GREY, PALE, WHITE = "#000000", "#555555", "#c8c8c8", "#ffffff"
RED, BLUE = "#a50f15", "#08458a"


class Style(NamedTuple):
    size_pt: float = 7.5
    font: str = fonts.REGULAR
    colour: str = BLACK


BODY, BOLD, HEADING = Style(), Style(font=fonts.BOLD), Style(10, fonts.BOLD)
SMALL, NOTE, TINY = Style(6.5), Style(6.5, colour=GREY), Style(5.2, colour=GREY)


def width_mm(text: str, style: Style) -> float:
    return sum(stringWidth(run, font, style.size_pt) for font, run in fonts.font_runs(text, style.font)) / mm


def fitted(text: str, style: Style, room_mm: float | None) -> Style:
    """Return the style, made smaller where the text would exceed its room: a number must not lose a digit."""
    if room_mm is None or (taken_mm := width_mm(text, style)) <= room_mm:
        return style
    return style._replace(size_pt=max(int(10 * style.size_pt * room_mm / taken_mm) / 10, 1))


def paragraph(
    text: str, style: Style = BODY, anchor: str = "start", room_mm: float | None = None, bullet: str | None = None
) -> Paragraph:
    """Make a paragraph that wraps or, where it is given its `room_mm`, shrinks to stay on one line."""
    markup = "".join(
        escape(run) if font == style.font else f'<font name="{font}">{escape(run)}</font>'
        for font, run in fonts.font_runs(text, style.font)
    )
    return Paragraph(markup, _paragraph_style(fitted(text, style, room_mm), anchor, bool(bullet)), bullet)


@cache
def _paragraph_style(style: Style, anchor: str, is_indented: bool) -> ParagraphStyle:
    return ParagraphStyle(
        "",
        fontName=style.font,
        fontSize=style.size_pt,
        leading=1.25 * style.size_pt,
        textColor=HexColor(style.colour),
        alignment=TA_RIGHT if anchor == "end" else TA_CENTER if anchor == "middle" else TA_LEFT,
        spaceShrinkage=0,
        leftIndent=3 * mm * is_indented,
        bulletFontName=style.font,
        bulletFontSize=style.size_pt,
    )
