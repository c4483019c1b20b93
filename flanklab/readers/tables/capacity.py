"""How much one table may hold. It is counted while the rows are read, so that too much is refused at once."""

from collections.abc import Iterable, Sequence

from flanklab.errors import InputError
from flanklab.readers.tables.columns import ANGLES, PER_TOOTH, PLACES, Column
from flanklab.schema import MAX_SAMPLES_PER_TRACE, MAX_TEETH

_MOST_CELLS = 20_000_000
_MOST_SERIALS = 1000
# Each flank may have a row for every tooth, and a sheet may repeat its rows or close the circle.
_MOST_ROWS_OF_TEETH = 5 * MAX_TEETH


class Capacity:
    def __init__(self, columns: Sequence[Column]) -> None:
        roles = [each.role for each in columns]
        places = [role for role in roles if role in (*PLACES, *ANGLES)]
        self._is_per_tooth = bool({*roles} & {*PER_TOOTH}) or not places
        is_one_plane = len(places) == 1 and places[0] not in (*ANGLES, "roll_angle")
        # These columns tell how many gears, or traces, the rows are of.
        self.key_roles = ("serial",) if self._is_per_tooth else ("serial", "tooth", "flank", "trace_kind")
        self.serials: set[str] = set()
        self._most_rows = (
            _MOST_ROWS_OF_TEETH if self._is_per_tooth else MAX_SAMPLES_PER_TRACE if is_one_plane else _MOST_CELLS
        )
        self._width, self._rows, self._keys = len(roles), 0, set[tuple[float, ...]]()

    def count(self, rows: int, keys: Iterable[tuple[float, ...]]) -> None:
        self._rows += rows
        self._keys.update(keys)
        if self._rows * self._width > _MOST_CELLS:
            raise InputError(f"the table has more than the limit of {_MOST_CELLS:,} cells")
        if len(self.serials) > _MOST_SERIALS:
            raise InputError(f"the table holds more than the limit of {_MOST_SERIALS} serials")
        if self._rows > self._most_rows * len(self._keys):
            one = f"gear, which can have {MAX_TEETH} teeth at most" if self._is_per_tooth else "trace"
            raise InputError(
                f"the table has over {self._most_rows:,} rows for one {one}. If it holds several, tell them apart by a "
                "column, such as serial, tooth or flank"
            )
