"""A printed report as rows, with each cell under the heading that it stands beneath."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from flanklab.readers.tables.column_map import ColumnMap
from flanklab.readers.tables.results.headings import NUMERIC, columns_under, result_column
from flanklab.readers.tables.sheet import Cell, Row, Sheet
from flanklab.readers.text.numbers import is_number
from flanklab.readers.text.units import unit_stated
from flanklab.readers.text.words import flank_sign

_LONGEST_LINE = 1000
_SPACED = re.compile(r"\S+(?: \S+)*")
_WORD = re.compile(r"\S+(?: [\[(]\S*)?")
_DECIMAL = re.compile(r"[-+±]?\d*[.,]\d+")


class _Piece(NamedTuple):
    text: str
    start: int
    end: int


class FixedColumns:
    def __init__(self, sheet: Sheet, column_map: ColumnMap) -> None:
        self._sheet, self._column_map = sheet, column_map

    def rows(self) -> Iterator[Row]:
        heading: list[_Piece] = []
        above, last = "", None
        for line, text in self._lines():
            pieces = _pieces(text)
            if own := self._heading(text, line):
                heading = pieces = _under_flanks(own, above if last and last.line == line - 1 else "")
                if last and len(last.cells) != len(own) and not any(map(is_number, last.cells)):
                    # Its cells do not stand over those of the heading.
                    last = Row(last.line, ["  ".join(last.filled)])
            yield from [last] if last else []
            aligned = _aligned(pieces, heading) if heading and not own else None
            above, last = text, Row(line, aligned or [piece.text for piece in pieces])
        yield from [last] if last else []

    def _lines(self) -> Iterator[tuple[int, str]]:
        for stretch in self._sheet.stretches():
            for line, text in enumerate(stretch.text.split("\n"), stretch.first_line):
                if (text := text[:_LONGEST_LINE].expandtabs()).strip():
                    yield line, text

    def _heading(self, text: str, line: int) -> list[_Piece] | None:
        if _DECIMAL.search(bare := re.sub(r"[\[(].*?[\])]", "", text)) or re.search(r",\S", bare):
            return None
        if len(_SPACED.findall(text)) == 1 and unit_stated(text) and "[" not in text:
            return None
        pieces = []
        for piece in _found(_SPACED, text):
            # Headings as narrow as their columns have only one blank between them.
            words = _found(_WORD, piece.text, piece.start)
            is_several = result_column(piece.text).role == "unknown" or len(words) > 3
            is_several = (
                is_several and sum(result_column(word.text).role != "unknown" for word in words) > len(words) / 2
            )
            pieces += words if is_several else [piece]
        if pieces and pieces[0].start > 3 and result_column(pieces[0].text).role in NUMERIC:
            pieces.insert(0, _Piece("", 0, 1))
        found = columns_under(Row(line, [piece.text for piece in pieces]), None, self._column_map)
        # One column of numbers is enough only beside a heading of names. A title names serials too.
        columns = [each for each in found[0] if each.role in (*NUMERIC, "name")] if found else []
        return pieces if len(columns) > 1 and not all(each.serial for each in columns) else None


def _under_flanks(heading: list[_Piece], above: str) -> list[_Piece]:
    """Add to each heading of numbers the nearest flank that the line above it names."""
    flanks = [piece._replace(text=piece.text.strip("-=<> ")) for piece in _found(_SPACED, above)]
    if len(flanks := [piece for piece in flanks if flank_sign(piece.text)]) != 2:
        return heading

    def nearest(piece: _Piece) -> str:
        return min(flanks, key=lambda each: max(each.start, piece.start) - min(each.end, piece.end)).text

    # A single column of limits holds for both flanks.
    roles = [result_column(piece.text).role for piece in heading]
    return [
        piece._replace(text=f"{piece.text} {nearest(piece)}") if role in NUMERIC and roles.count(role) > 1 else piece
        for piece, role in zip(heading, roles, strict=True)
    ]


def _found(pattern: re.Pattern[str], text: str, offset: int = 0) -> list[_Piece]:
    return [_Piece(each[0], offset + each.start(), offset + each.end()) for each in pattern.finditer(text)]


def _pieces(text: str) -> list[_Piece]:
    """Split a line at wide gaps, and at the single blanks beside a decimal number."""
    pieces: list[_Piece] = []
    for word in _found(re.compile(r"\S+"), text):
        last = pieces[-1] if pieces and word.start - pieces[-1].end == 1 else None
        is_bound = last and (
            last.text.endswith((":", "=", "@", " at", " bei", "±")) or is_number(f"{last.text} {word.text}")
        )
        if last and (
            is_bound or not (_DECIMAL.fullmatch(word.text) or (is_number(last.text) and _DECIMAL.match(last.text)))
        ):
            pieces[-1] = _Piece(f"{last.text} {word.text}", last.start, word.end)
        else:
            pieces.append(word)
    return pieces


def _aligned(pieces: list[_Piece], heading: list[_Piece]) -> list[Cell] | None:
    """Return the cells in the heading's columns, or None for a line that is no row of the table."""
    if not any(is_number(piece.text) for piece in pieces[1:]) and len(pieces) < 3:
        return None
    if len(pieces) == len(heading):
        return [piece.text for piece in pieces]
    columns: list[list[str]] = [[] for _ in heading]
    for piece in pieces:
        if is_number(piece.text) or _DECIMAL.fullmatch(piece.text):
            gaps = [max(each.start, piece.start) - min(each.end, piece.end) for each in heading]
            index = gaps.index(min(gaps))
        else:
            # Text starts under its heading, or a little before it.
            index = max((index for index, each in enumerate(heading) if each.start <= piece.start + 2), default=0)
            if piece.start > heading[index].end and index + 1 < len(heading) and piece.end > heading[index + 1].start:
                index += 1
        if columns[index] and is_number(columns[index][-1]) and not is_number(piece.text):
            # A mark or a bar graph may follow the numbers.
            continue
        columns[index].append(piece.text)
    return [" ".join(each) for each in columns]
