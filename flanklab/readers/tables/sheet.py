"""Rows of cells, whichever kind of file they came from."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

# Only a workbook has cells that are numbers already.
Cell = str | float


class Row(NamedTuple):
    line: int
    cells: list[Cell]

    def text(self, index: int) -> str:
        return text_of(self.cells[index]) if index < len(self.cells) else ""

    @property
    def filled(self) -> list[str]:
        return [text_of(cell) for cell in self.cells if cell != ""]


@dataclass(frozen=True)
class Stretch:
    """Some rows of a sheet. Those of a text file come as its lines too, which are quicker to read in bulk."""

    rows: Callable[[], Iterable[Row]]
    text: str = ""
    first_line: int = 1


@dataclass(frozen=True)
class Sheet:
    stretches: Callable[[], Iterable[Stretch]]
    name: str | None = None
    # A blank stands for any run of white space.
    separator: str | None = None
    # The last line of a text file, where it has no line end.
    open_line: int | None = None

    @classmethod
    def of_rows(cls, rows: list[Row], name: str | None) -> "Sheet":
        return cls(lambda: [Stretch(lambda: rows)], name)

    def rows(self) -> Iterator[Row]:
        return (row for stretch in self.stretches() for row in stretch.rows())

    def first_rows(self, count: int) -> list[Row]:
        return list(islice(self.rows(), count))


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"
