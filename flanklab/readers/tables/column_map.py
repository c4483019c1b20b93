"""The user's word on what a column holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from flanklab.errors import InputError
from flanklab.model.results import Notice
from flanklab.readers.tables.columns import Column, column_of, unit_in_heading
from flanklab.readers.text.words import folded


@dataclass
class ColumnMap:
    of_call: Mapping[str, str]
    of_part: Mapping[str, str]
    _used: set[str] = field(default_factory=set)

    @property
    def has_numbers(self) -> bool:
        return any(key.isdigit() for key in (*self.of_call, *self.of_part))

    def names(self, heading: str) -> bool:
        return any(_key(entries, heading) for entries in (self.of_call, self.of_part))

    def column(self, index: int, *spellings: str) -> Column:
        """Return what a column holds. `spellings` are the whole heading, and its cells where it has several rows."""
        own = column_of(spellings[0])
        for entries in (self.of_call, self.of_part):
            key = next(filter(None, (_key(entries, each) for each in spellings)), None)
            # A part's numbers are for one machine's files, and must not garble another's that have headings.
            if not key and str(index + 1) in entries and (entries is self.of_call or not own.is_understood):
                key = str(index + 1)
            if key:
                self._used.add(key)
                return _with_own_unit(_target(key, entries[key]), spellings[0] or f"column {index + 1}")
        return own

    def name_of(self, label: str) -> str:
        """Return what the map calls a row or a sheet, which may be `ignore`, or else its own label."""
        for entries in (self.of_call, self.of_part):
            if key := _key(entries, label):
                self._used.add(key)
                return entries[key]
        return label

    def ignores(self, label: str) -> bool:
        return self.names(label) and self.name_of(label).lower() == "ignore"

    def notices(self) -> list[Notice]:
        return [
            Notice(code="column_not_found", message=f"The column map names {key!r}, but a file has no such column.")
            for key in self.of_call
            if key not in self._used
        ]


def _with_own_unit(target: Column, heading: str) -> Column:
    """A map names a column, and leaves it the unit of its heading.

    Only a unit in brackets, as in `runout [µm]`, stands in for one that is not understood.
    """
    unit, scale = unit_in_heading(heading)
    if unit is None or not target.is_numeric or (unit == "other_unit" and "[" in target.heading):
        return replace(target, heading=heading, has_mapped_unit=target.unit is not None)
    if unit == "other_unit":
        return Column(heading, "unknown", unit)
    return replace(target, heading=heading, unit=unit, scale=scale)


def _key(entries: Mapping[str, str], heading: str) -> str | None:
    if not entries or not heading or heading.isdigit():
        return None
    if heading in entries:
        return heading
    # Case tells fp from Fp, and nothing else.
    return next((key for key in entries if _loose(key) == _loose(heading)), None)


def _loose(heading: str) -> str:
    return "".join(folded(heading.replace("fp", "f·p")).split())


def _target(key: str, name: str) -> Column:
    if name.lower() == "ignore":
        return Column(name, "ignored")
    column = column_of(name.removeprefix("-"))
    if not column.is_understood or column.role in ("unit", "pitch") or (name[0] == "-" and not column.is_numeric):
        raise InputError(
            f"{key!r} is mapped to {name!r}, which is no plain heading. Use one such as tooth, flank, "
            "cumulative_left_um, single_right_um, runout_um, roll_mm, face_mm, deviation_um, x_mm, or ignore",
            field="columns",
        )
    return replace(column, sign=-1 if name[0] == "-" else 1)
