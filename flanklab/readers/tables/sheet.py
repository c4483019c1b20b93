"""Rows of cells, whichever kind of file they came from."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from flanklab.errors import InputError

# A sheet's labels are looked for within these rows.
TITLE_ROWS = 40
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
    is_hidden: bool = False

    @classmethod
    def of_rows(cls, rows: list[Row], name: str | None, *, is_hidden: bool = False) -> "Sheet":
        return cls(lambda: [Stretch(lambda: rows)], name, is_hidden=is_hidden)

    def rows(self) -> Iterator[Row]:
        return (row for stretch in self.stretches() for row in stretch.rows())

    def as_titles(self, rows: list[Row]) -> list[Row]:
        """Return rows of text with their words joined again, where blanks are what separates the cells."""
        return [Row(row.line, [" ".join(row.filled)]) for row in rows] if self.separator == " " else rows

    def line_count(self) -> int:
        """Count the lines of a text file without reading them. A workbook has none."""
        return sum(stretch.text.count("\n") for stretch in self.stretches())

    def first_rows(self, count: int) -> list[Row]:
        return list(islice(self.rows(), count))


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


@contextmanager
def naming_sheet(sheet: str | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if sheet is None:
            raise
        field = ", ".join(filter(None, (f"sheet {sheet[:40]!r}", error.field)))
        raise InputError(error.cause, line=error.line, field=field) from None
