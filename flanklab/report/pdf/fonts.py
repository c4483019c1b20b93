"""Which font prints each character.

DejaVu Sans prints what it can, so that a protocol looks the same on every machine. ReportLab has no fallback fonts,
embeds no CFF outlines, and neither joins nor reorders letters. So other text is laid out by Matplotlib's engine, with
the installed fonts, and each resulting shape becomes a TrueType font of one glyph.
"""

import hashlib
import unicodedata
from contextlib import suppress
from functools import cache, lru_cache
from importlib.resources import files
from io import BytesIO
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont

if TYPE_CHECKING:
    from matplotlib.ft2font import LayoutItem

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
_UNITS_PER_EM = 1000
# They print nothing, but decide how their neighbours join.
_JOINERS = "\N{ZERO WIDTH JOINER}\N{ZERO WIDTH NON-JOINER}"
# A font's name, and the text that it prints.
Run = tuple[str, str]
# Operations of a fontTools pen, each with its points.
_Outline = tuple[tuple[str, tuple[tuple[int, int], ...]], ...]


def _own_file(font: str) -> str:
    return str(files("matplotlib") / "mpl-data" / "fonts" / "ttf" / f"{font}.ttf")


def _register(font: TTFont) -> frozenset[str]:
    """Register a font, and return its characters."""
    registerFont(font)
    return frozenset(map(chr, font.face.charToGlyph))


_OWN_CHARACTERS = {font: _register(TTFont(font, _own_file(font))) for font in (REGULAR, BOLD)}


@lru_cache(maxsize=4096)
def font_runs(text: str, font: str) -> tuple[Run, ...]:
    """Split text by font, from left to right. What no font has is spelled by its code, so no serials print alike."""
    spelled, fallbacks = "", {}
    for character in unicodedata.normalize("NFC", text):
        is_printable = character.isprintable() or (character in _JOINERS and not spelled[-1:].isascii())
        if character.isspace():
            spelled += " "
        elif is_printable and character in _OWN_CHARACTERS[font]:
            spelled += character
        elif is_printable and (file := next((file for file, codes in _installed() if ord(character) in codes), None)):
            spelled, fallbacks[file] = spelled + character, True
        else:
            spelled += f"<U+{ord(character):04X}>"
    if not fallbacks and not any(unicodedata.bidirectional(each) in ("R", "AL", "AN", "NSM", "BN") for each in spelled):
        return ((font, spelled),)
    characters = _laid_out(spelled, font, list(fallbacks))
    return tuple((name, "".join(each for _, each in run)) for name, run in groupby(characters, lambda each: each[0]))


def _runs_leftward(character: str) -> bool:
    return unicodedata.bidirectional(character) in ("R", "AL")


@cache
def _installed() -> list[tuple[str, np.ndarray]]:
    """List each installed outline font's file with its character codes, plain sans-serif faces first."""
    from matplotlib.font_manager import findSystemFonts
    from matplotlib.ft2font import FT2Font

    found = []
    for file in sorted(
        findSystemFonts(), key=lambda file: ("Sans" not in file, "Regular" not in file, Path(file).name)
    ):
        # A damaged font must not cost the protocol.
        with suppress(OSError, RuntimeError):
            if (font := FT2Font(file)).scalable:
                found.append((file, np.fromiter(font.get_charmap(), np.int32)))
    return found


def _laid_out(text: str, font: str, fallbacks: list[str]) -> list[Run]:
    """Return each character with its font. Where several make one shape, the first prints it and the rest are blank."""
    from matplotlib.font_manager import get_font
    from matplotlib.ft2font import LoadFlags

    engine = get_font([_own_file(font), *fallbacks])
    engine.set_size(_UNITS_PER_EM, 72)
    clusters: list[list[LayoutItem]] = []
    # The marks make the line run from left to right, and the last one tells where it ends.
    for item in engine._layout(f"\N{LEFT-TO-RIGHT MARK}{text}\N{LEFT-TO-RIGHT MARK}", LoadFlags.NO_HINTING)[1:]:
        first = clusters[-1][0] if clusters else None
        if first and len(item.char) > 1 and item.char == first.char and item.glyph_index != first.glyph_index:
            clusters[-1].append(item)
        else:
            clusters.append([item])
    starts = np.maximum.accumulate([min(item.x for item in cluster) for cluster in clusters])
    characters = []
    for cluster, start, end in zip(clusters, starts, starts[1:], strict=False):
        first = cluster[0]
        leader, *others = list(first.char[::-1]) if _runs_leftward(first.char[0]) else list(first.char)
        if not others and first.ft_object is engine and first.glyph_index == engine.get_char_index(ord(leader)):
            characters.append((font, leader))
        else:
            characters.append((_font_of_one_glyph(leader, _outline(cluster, start), round(end - start)), leader))
            characters += [(_font_of_one_glyph(each, (), 0), each) for each in others]
    return characters


def _outline(cluster: "list[LayoutItem]", start: float) -> _Outline:
    from matplotlib.ft2font import LoadFlags
    from matplotlib.path import Path as Shape

    pen_calls = {Shape.MOVETO: "moveTo", Shape.LINETO: "lineTo", Shape.CURVE3: "qCurveTo", Shape.CURVE4: "curveTo"}
    outline = []
    for item in cluster:
        item.ft_object.load_glyph(item.glyph_index, LoadFlags.NO_HINTING)
        vertices, codes = item.ft_object.get_path()
        for points, code in Shape(np.add(vertices, (item.x - start, item.y)), codes).iter_segments(simplify=False):
            corners = tuple((round(x), round(y)) for x, y in points.reshape(-1, 2))
            outline.append((pen_calls[code], corners) if code in pen_calls else ("closePath", ()))
    return tuple(outline)


@cache
def _font_of_one_glyph(character: str, outline: _Outline, advance: int) -> str:
    """Build and register a TrueType font that prints this outline for this character, and return its name."""
    from fontTools.fontBuilder import FontBuilder  # type: ignore[import-untyped]
    from fontTools.pens import cu2quPen, recordingPen, ttGlyphPen  # type: ignore[import-untyped]

    name = "Glyph" + hashlib.sha256(repr((character, outline, advance)).encode()).hexdigest()[:16]
    pen, builder, content = ttGlyphPen.TTGlyphPen(None), FontBuilder(_UNITS_PER_EM), BytesIO()
    recordingPen.replayRecording(outline, cu2quPen.Cu2QuPen(pen, max_err=1))
    glyph = pen.glyph()
    builder.updateHead(created=0, modified=0)
    builder.setupGlyphOrder([".notdef", "only"])
    builder.setupCharacterMap({ord(character): "only"})
    builder.setupGlyf({".notdef": ttGlyphPen.TTGlyphPen(None).glyph(), "only": glyph})
    builder.setupHorizontalMetrics({".notdef": (0, 0), "only": (advance, glyph.xMin)})
    builder.setupHorizontalHeader(ascent=760, descent=-240)
    builder.setupNameTable({"familyName": name, "styleName": "Regular", "psName": name})
    builder.setupPost()
    builder.save(content)
    _register(TTFont(name, BytesIO(content.getvalue())))
    return name
