"""Fonts, and text made to fit."""

import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import matplotlib
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font, LoadFlags

MM_PER_POINT = 25.4 / 72
BLACK, GREY, PALE, WHITE = "#000000", "#555555", "#c8c8c8", "#ffffff"
RED, BLUE = "#a50f15", "#08458a"
_ELLIPSIS = "…"


@dataclass(frozen=True)
class Style:
    size_pt: float = 7.5
    bold: bool = False
    colour: str = BLACK

    @property
    def line_mm(self) -> float:
        return 1.35 * self.size_pt * MM_PER_POINT


BODY, BOLD = Style(), Style(bold=True)
SMALL, NOTE, TINY = Style(6.5), Style(6.5, colour=GREY), Style(5.2, colour=GREY)
HEADING = Style(10, bold=True)


def _font_file(bold: bool) -> Path:
    """Matplotlib's own, so that a protocol looks the same on every machine."""
    return Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf")


@cache
def font_of(style: Style) -> FontProperties:
    return FontProperties(fname=_font_file(style.bold), size=style.size_pt)


@cache
def _advances_em(bold: bool) -> dict[str, float]:
    """Read once from a font object of its own: those are not safe to share between threads."""
    font = FT2Font(str(_font_file(bold)))
    return {
        chr(code): font.load_char(code, LoadFlags.NO_SCALE).horiAdvance / font.units_per_EM
        for code in font.get_charmap()
        if chr(code).isprintable()
    }


def drawable(text: str, style: Style) -> str:
    """What the font lacks is spelled by its code, so that two different serials never print alike."""
    known = _advances_em(style.bold)
    return "".join(
        character if character in known else " " if character.isspace() else f"<U+{ord(character):04X}>"
        for character in unicodedata.normalize("NFC", text)
    )


def width_mm(text: str, style: Style) -> float:
    advances_em = _advances_em(style.bold)
    return sum(advances_em[character] for character in drawable(text, style)) * style.size_pt * MM_PER_POINT


def _fitting(text: str, style: Style, room_mm: float) -> int:
    """How many characters of drawable text fit; at least one."""
    advances_em, room_em = _advances_em(style.bold), room_mm / (style.size_pt * MM_PER_POINT)
    for count, character in enumerate(text):
        room_em -= advances_em[character]
        if room_em < 0:
            return max(count, 1)
    return len(text)


def shortened(text: str, style: Style, room_mm: float) -> str:
    """Without its middle, since serials and file names tend to differ at their end."""
    text = drawable(text, style)
    if _fitting(text, style, room_mm) == len(text):
        return text
    half_mm = (room_mm - width_mm(_ELLIPSIS, style)) / 2
    return text[: _fitting(text, style, half_mm)] + _ELLIPSIS + text[-_fitting(text[::-1], style, half_mm) :]


def wrapped(text: str, style: Style, room_mm: float, most_lines: int | None = None) -> list[str]:
    rest, lines = drawable(text, style).strip(), list[str]()
    while rest:
        if len(lines) + 1 == most_lines:
            return [*lines, shortened(rest, style, room_mm)]
        count = _fitting(rest, style, room_mm)
        if count < len(rest) and " " in rest[: count + 1]:
            count = rest.rindex(" ", 0, count + 1)
        lines.append(rest[:count])
        rest = rest[count:].lstrip()
    return lines
