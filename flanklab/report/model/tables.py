"""Tables of printed values, each with its judgement."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from flanklab.model.results import Characteristic
from flanklab.report import wording
from flanklab.standards.classes import coarsest_of
from flanklab.vocabulary import Basis, Origin

BASIS_MEANINGS: dict[Basis, str] = {
    "drawing": "the part's own limit or class",
    "plant": "the plant's own table",
    "table": "a cell of the standard's table",
    "formula": "computed by the standard's formula",
    "file": "the limit in the machine's file",
}
# Behind the number: a mark in front of it is easily taken for a minus.
UNCERTAIN_MARK = "?"
_WORD_HEADINGS = ("", "flank", "unit", "from", "origin")


@dataclass(frozen=True)
class Cell:
    text: str
    # None where no limit applies.
    ok: bool | None = None
    class_: str = ""
    uncertain: bool = False
    origin: Origin = "measured"
    # A background colour, such as `#f0b26e`.
    tint: str | None = None

    @property
    def outcome(self) -> "Cell":
        return Cell({None: "", True: "ok", False: "OUT"}[self.ok], self.ok)


@dataclass(frozen=True)
class Table:
    headings: tuple[str, ...]
    # The first cell of a row names it.
    rows: tuple[tuple[Cell, ...], ...]

    @classmethod
    def of(cls, headings: Sequence[str], rows: Sequence[Sequence[Cell | str | None]]) -> Self:
        """Make a table without the columns in which no row has anything."""
        cells = [[each if isinstance(each, Cell) else Cell(each or "") for each in row] for row in rows]
        kept = [index for index in range(len(headings)) if any(row[index].text for row in cells)]
        return cls(
            tuple(headings[index] for index in kept), tuple(tuple(row[index] for index in kept) for row in cells)
        )

    def stretches(self, most_columns: int) -> Iterator["Table"]:
        """Split a wide table into ones of the first column and up to so many more, each without its empty rows."""
        for start in range(1, len(self.headings), most_columns):
            shown = slice(start, start + most_columns)
            rows = tuple((row[0], *row[shown]) for row in self.rows if any(cell.text for cell in row[shown]))
            yield Table((self.headings[0], *self.headings[shown]), rows)

    @property
    def holds_numbers(self) -> list[bool]:
        """For each column, whether it holds numbers, which stand to the right, rather than words."""
        return [index > 0 and heading not in _WORD_HEADINGS for index, heading in enumerate(self.headings)]


def worst_cell(characteristics: Sequence[Characteristic], standard: str | None) -> Cell:
    """Return the worst value among them, with the coarsest class."""
    worst = wording.worst(characteristics)
    class_ = wording.class_text(coarsest_of(each.class_ for each in characteristics), standard)
    return Cell(wording.tenths(worst.value_um), worst.ok, class_, worst.uncertain, worst.origin)
