"""The numbers that stand with a label outside a table, as `Module: 3`, `z = 24` or `Runout Fr [µm] | 17.8`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise, takewhile

from flanklab.readers.tables.sheet import Row
from flanklab.readers.tables.unused import is_formula
from flanklab.readers.text.numbers import NUMBER, is_number, typed_number
from flanklab.readers.text.units import um_per_unit

_MOST_CELLS = 40
_UNIT = r"""[µμu]m\b|[µμ]|mm\b|inch\b|in\b(?! \w)|"|°(?: ?\d\d? ?['′](?: ?\d\d? ?["″])?)?|deg\b"""
# Within one cell, a label runs up to a colon or an equals sign. Without one, it runs up to the last number.
_ASSIGNED = re.compile(rf"([^:=]+?)\s*(?:[:=]\s*|(?=[≤<]))[≤<]?\s*({NUMBER})(?![\w./:-]*\d)\s*({_UNIT})?[\s,;|]*")
_TRAILING = re.compile(
    rf"((?:(?!\d[.,]\d|\d ?(?:{_UNIT})).)*?[^\s<>≤≥])\s+({NUMBER})\s*({_UNIT})?(?:\s+[^\d\s]+){{0,2}}"
)
_ANGLE = re.compile(rf"({NUMBER})\s*({_UNIT})(?:\s*[^\d\s]+){{0,2}}")
_PIECES = re.compile(r"[;,|]\s|\s{2,}|\s/\s")


@dataclass(frozen=True)
class Statement:
    label: str
    line: int
    # There may be one each for pinion and wheel, or a limit beside a result. A formula without a value has none.
    numbers: tuple[Decimal, ...]
    # The unit after the first number, or in the cell beside it.
    unit: str | None = None
    # The number stands in a cell of its own or after a colon, and is not just the last word of a phrase.
    is_set_apart: bool = True


def statements_in(row: Row) -> Iterator[Statement]:
    cells = [cell[:500] for cell in row.filled[:_MOST_CELLS]]
    while cells:
        if is_number(text := cells.pop(0).strip("# ")):
            continue
        if cells[1:] and re.fullmatch(r"[^\W\d]{1,3}", cells[0]) and not um_per_unit(cells[0]) and _number(cells[1]):
            # A symbol may have a cell of its own.
            text += f" {cells.pop(0)}"
        unit = cells.pop(0) if cells[1:] and um_per_unit(cells[0]) and not is_number(cells[0]) else None
        if cells and is_formula(cells[0]):
            yield Statement(text.rstrip(":= "), row.line, ())
        elif numbers := [*takewhile(bool, map(_number, cells))]:
            del cells[: len(numbers)]
            unit = unit or (cells[0] if cells and um_per_unit(cells[0]) else None)
            values = tuple(each[0] for each in numbers if each)
            yield Statement(text.rstrip(":= "), row.line, values, (numbers[0] and numbers[0][1]) or unit)
        else:
            yield from _within(text, row.line)


def statements_below_labels(rows: list[Row]) -> Iterator[Statement]:
    """Yield the statements whose labels stand in one row, and their numbers in the next."""
    for above, below in pairwise(rows):
        if (
            below.line == above.line + 1
            and not any(map(is_number, above.filled))
            and len(above.filled) == len(below.filled)
        ):
            for index in range(min(len(above.cells), _MOST_CELLS)):
                if above.text(index) and _number(below.text(index)) and ":" not in "".join(above.filled):
                    yield from statements_in(Row(below.line, [above.text(index), below.text(index)]))


def _within(text: str, line: int) -> Iterator[Statement]:
    for piece in _PIECES.split(re.sub(r"\s*([:=])\s*", r"\1", text)):
        assigned = list(_ASSIGNED.finditer(piece))
        for found in assigned or filter(None, [_TRAILING.fullmatch(piece)]):
            if number := _number(found[2] + (found[3] or "")):
                yield Statement(found[1].strip(), line, (number[0],), number[1], is_set_apart=bool(assigned))


def _number(text: str) -> tuple[Decimal, str | None] | None:
    """Read a number, which may be an angle such as `15°30' left`, `15 RH` or `14 1/2°`."""
    text = re.sub(r"(?i)(?<=\d) (?=[lr]h$|left$|right$|links$|rechts$)", "° ", re.sub(r"(?<=\d)(?: 1/2|½)", ".5", text))
    if (number := typed_number(text)) or not (found := _ANGLE.fullmatch(text)) or found[2][0] not in "°d":
        return number
    if not (degrees := typed_number(found[1])):
        return None
    parts = sum(Decimal(each) / 60**place for place, each in enumerate(re.findall(r"\d+", found[2]), 1))
    return (abs(degrees[0]) + parts).copy_sign(degrees[0]).quantize(Decimal("0.0001") if parts else degrees[0]), "°"
