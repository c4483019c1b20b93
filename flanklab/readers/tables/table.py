"""A table whose columns are understood, as arrays."""

from dataclasses import dataclass, field

import numpy as np

from flanklab.errors import InputError
from flanklab.model.measurement import Shortfall
from flanklab.model.results import Notice
from flanklab.readers.tables.columns import Column
from flanklab.readers.tables.titles import Titles
from flanklab.schema import Floats, Integers

Series = tuple[Column, Floats]


@dataclass(frozen=True, eq=False)
class Table:
    """An empty cell is NaN. A flank column holds −1 for left and 1 for right."""

    series: list[Series]
    lines: Integers
    titles: Titles
    sheet: str | None
    notices: list[Notice] = field(default_factory=list)
    shortfalls: list[Shortfall] = field(default_factory=list)
    # The columns that are not read, though their numbers could be a measurement. Whatever reads one takes it out.
    unused: list[Series] = field(default_factory=list)
    # The sizes of the units that the file names anywhere.
    units_um: frozenset[float] = frozenset()

    def having(self, *roles: str) -> list[Series]:
        return [each for each in self.series if each[0].role in roles]

    def one(self, *roles: str) -> Series | None:
        """Return the column of the first of these roles that the table has."""
        for role in roles:
            if len(found := self.having(role)) > 1:
                raise InputError(
                    f"the columns {found[0][0].heading!r} and {found[1][0].heading!r} say the same: leave one out, "
                    "or name it ignore in the column map"
                )
            if found:
                return found[0]
        return None

    def warn(self, code: str, message: str) -> None:
        self.notices.append(Notice(code=code, message=message))

    def filled_down(self, role: str) -> Floats | None:
        """Return a column in which a tooth or flank holds for the empty rows below it, as a merged cell does."""
        if (found := self.one(role)) is None:
            return None
        column, values = found
        if np.isnan(values[0]):
            raise InputError(f"the row names no {role}", line=int(self.lines[0]), field=column.heading)
        filled: Floats = values[np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(len(values))))]
        return filled

    def flank_signs(self, column: Column) -> Floats:
        """Return the flank of each row of a column of deviations, as −1 for left and 1 for right."""
        if column.flank is None and (signs := self.filled_down("flank")) is not None:
            return signs
        if (flank := column.flank or self.titles.get(column.side or "flank")) is None:
            message = f"No flank is stated for {column.heading!r}, so it was taken for the left one."
            self.warn("flank_assumed", message)
        return np.full(len(self.lines), 1.0 if flank == "right" else -1.0)
