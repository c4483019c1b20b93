"""Text with separators as a sheet."""

import csv
import io
import re
from bisect import bisect
from collections import Counter
from collections.abc import Iterator
from functools import partial

from flanklab.errors import InputError
from flanklab.readers.source import SourceFile
from flanklab.readers.tables.columns import KEYS, column_of
from flanklab.readers.tables.sheet import Row, Sheet, Stretch
from flanklab.readers.text.numbers import is_number

_HEAD_CHARACTERS = 20_000
_STRETCH_CHARACTERS = 100_000
_LONGEST_LINE = 1_000_000
_SEPARATORS = ("\t", ";", "|", ",", " ")
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t ]*\n', re.IGNORECASE)
_UNIT = r"[\[(]|[µμu]m\b|mm\b"
_WORD_GAPS = (
    re.compile(rf"\s+(?!\s|{_UNIT})"),
    re.compile(r"\s{2,}|\t"),
    re.compile(rf"(?i)\s+(?!\s|{_UNIT}|(?:left|right|links|rechts|l|r)\b)"),
)


def looks_like_rows(source: SourceFile) -> bool:
    head = source.text[:_HEAD_CHARACTERS]
    if "\0" in head:
        return False
    if sum(bool(re.search(r"\d", line)) for line in head.split("\n")) >= 2:
        return True
    # One gear of a wide table is a single line of numbers, and a file that was cut off may have its heading alone.
    first_rows = (re.split(r"[\t;,|]", line[:2000]) for line in head.lstrip().split("\n")[:10])
    return any(sum(column_of(cell.strip('" ')).is_understood for cell in row[:20]) > 1 for row in first_rows)


def text_sheet(source: SourceFile) -> Sheet:
    text = source.text
    declared = _DECLARED.match(text)
    head = [line[:2000] for line in text[:_HEAD_CHARACTERS].split("\n")[:300]]
    separator = declared[1] if declared and declared[1] in "\t;|, :" else _separator(head)
    width = Counter(len(line.split()) for line in head if line.strip()).most_common(1) or [(0, 0)]
    whole = (line for line in head if len(line.split()) == width[0][0] and is_number(line.split()[-1]))
    ends = [word.end() for word in re.finditer(r"\S+", next(whole, ""))] if width[0][0] else []

    def stretches() -> Iterator[Stretch]:
        start, line = (declared.end(), 2) if declared else (0, 1)
        while start < len(text):
            end = text.find("\n", start + _STRETCH_CHARACTERS) + 1 or len(text)
            if end - start > _STRETCH_CHARACTERS + _LONGEST_LINE:
                raise InputError(f"a line is longer than the limit of {_LONGEST_LINE:,} characters")
            piece = text[start:end]
            yield Stretch(partial(_rows, piece, line, separator, width[0][0], ends), piece, line)
            start, line = end, line + piece.count("\n")

    return Sheet(stretches, separator=separator, open_line=None if text.endswith("\n") else text.count("\n") + 1)


def _separator(lines: list[str]) -> str:
    """Choose the separator that leaves the most numbers standing alone."""

    def numbers(separator: str) -> int:
        rows = (line.split() if separator == " " else _cells(line, separator) for line in lines)
        cells = (cell.strip() for row in rows if len(row) > 1 for cell in row)
        return sum(is_number(cell) and not cell.endswith(",") for cell in cells)

    counts = {separator: numbers(separator) for separator in _SEPARATORS}
    # Blanks also part the numbers of titles, and of cells with a unit.
    counts[" "] //= 2
    return max(counts, key=counts.__getitem__)


def _cells(line: str, separator: str) -> list[str]:
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])


def _rows(text: str, first_line: int, separator: str, width: int, column_ends: list[int]) -> Iterator[Row]:
    if separator == " ":
        for line, words in enumerate(text.split("\n"), first_line):
            if words.strip():
                cells = _split_at_blanks(words.strip(), width)
                yield _row(line, (not is_number(cells[0]) and _over_columns(words, column_ends)) or cells)
        return
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = first_line
    try:
        for cells in reader:
            if (
                reader.line_num + first_line - line > 1
                and sum(cell.count(separator) for cell in cells if "\n" in cell) > 2
            ):
                raise InputError("a quotation mark is not closed, and swallows the rows after it", line=line)
            if any(stripped := [cell.strip() for cell in cells]):
                yield _row(line, stripped)
            line = first_line + reader.line_num
    except csv.Error:
        raise InputError("a cell is too long: is a quotation mark not closed?", line=line) from None


def _row(line: int, cells: list[str]) -> Row:
    # ="0417" is how an export keeps Excel from changing a cell.
    return Row(line, [cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell for cell in cells])


def _split_at_blanks(line: str, width: int) -> list[str]:
    """A heading may hold blanks itself, so it is split in the way that gives the table's width."""
    if '"' in line:
        return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
    words = line.split()
    if words[0] == "#" and len(words) == width + 1 and column_of(words[1]).role in KEYS:
        return words[1:]
    if len(words) == width or is_number(words[0]) or len(line) > 2000:
        return words
    return next((cells for gap in _WORD_GAPS if len(cells := gap.split(line)) == width), words)


def _over_columns(line: str, column_ends: list[int]) -> list[str] | None:
    """Place the few words of a printed heading's upper or lower row by where they stand over the numbers."""
    pieces = list(re.finditer(r"\S+(?: \S+)*", line[:2000]))
    if not column_ends or pieces[0].start() < column_ends[0]:
        return None
    cells = [""] * len(column_ends)
    for piece in pieces:
        index = bisect(column_ends, piece.start())
        if index == len(cells) or cells[index] or is_number(piece[0]) or not column_of(piece[0]).is_understood:
            return None
        cells[index] = piece[0]
    return cells
