"""The syntax of the Q-DAS ASCII transfer format: parts, their characteristics and their values, whatever they mean."""

import re
from collections import ChainMap
from dataclasses import dataclass, field
from decimal import Decimal

from flanklab.errors import InputError, naming_file
from flanklab.readers.results.capacity import MAX_LINES, MAX_VALUES, check_count
from flanklab.readers.results.limits import lacks_minus_sign
from flanklab.readers.source import SourceFile
from flanklab.readers.text.numbers import exact_number

_NEXT_CHARACTERISTIC, _NEXT_FIELD = "\x0f", "\x14"
_K_LINE = re.compile(r"[Kk](\d{4})(?:/(\d{1,9}))?(?:/(\d{1,9}))?((?:/\d{1,9})*)(?:[ \t\xa0](.*))?", re.ASCII)
# The order of fields on a bare line: for a measured value, and for a count of defects.
_VARIABLE_FIELDS = (1, 2, 4, 5, 6, 7, 8, 10, 11, 12)
_COUNT_FIELDS = (20, 21, 0, *_VARIABLE_FIELDS[1:])
# Stated twice with different contents, these leave open which is meant.
_DECISIVE = (1001, 2001, 2002, 2101, 2110, 2111, 2112, 2113, 2142)
# The attributes of an empty field, and of a value that only keeps the columns in step.
_FILLER_ATTRIBUTES = ("255", "256")
_DESCRIBING_LINE = re.compile(r"(?m)^[ \t]*[Kk](?:0100|200[12])\b")
_VALUE_LINE = re.compile(r"(?m)^[ \t]*(?:[Kk]00(?:01|2[01])\b|[^Kk\s])")
_START_OF_VALUES = re.compile(r"\s*(?:[Kk]00(?:01|20)(?:/\d|[ \t]+[-+.,\d])|[-+\d.,Ee \t]*[\x0f\x14])")
_POSSIBLE_START = re.compile(r"\s*(?:[Kk]00\d\d\b|[-+\d.,Ee]+[ \t]*(?:\n|$))")

Fields = dict[int, str]


@dataclass(slots=True, eq=False)
class Reading:
    """One value with its K00nn fields."""

    line: int
    own: Fields
    # What index 0 gave to all the values that were written together.
    shared: Fields
    is_on_bare_line: bool = False

    def __getitem__(self, key: int) -> str:
        return self.own.get(key) or self.shared.get(key, "")

    @property
    def is_filler(self) -> bool:
        return any(fields.get(2, "").lstrip("0") in _FILLER_ATTRIBUTES for fields in (self.own, self.shared))

    @property
    def value(self) -> Decimal | None:
        """Return the value, or None where it is empty or its attribute is not 0, the mark of a valid one."""
        if any(fields.get(2, "").strip("0") for fields in (self.own, self.shared)):
            return None
        return exact_number(self.own.get(1, self.own.get(21, "")), self.line, "K0001")


@dataclass(eq=False)
class Characteristic:
    index: int
    line: int
    fields: ChainMap[int, str]
    readings: list[Reading] = field(default_factory=list)
    # The file's structure puts other characteristics below this one.
    has_members: bool = False

    def __getitem__(self, key: int) -> str:
        return self.fields.get(key, "")

    def number(self, key: int) -> Decimal | None:
        return exact_number(self[key], self.line, f"K{key}/{self.index}")

    @property
    def counts_defects(self) -> bool:
        return self[2004] in ("1", "5", "6")

    @property
    def is_group(self) -> bool:
        """Tell whether it stands over other characteristics, and has no limits of its own."""
        is_marked = self.has_members or bool(self[2008].strip("0"))
        return is_marked and not any(self.fields.maps[0].get(key, "").strip("0.,") for key in range(2110, 2114))

    @property
    def is_heading(self) -> bool:
        """Tell whether it is a group that nothing was measured for. Some programs write a zero in its place."""
        return self.is_group and not any(reading.value for reading in self.readings)

    @property
    def lacks_minus_sign(self) -> bool:
        lower, upper, nominal = self._limit(2110, 2112, 2120), self._limit(2111, 2113, 2121), self.number(2101)
        if lower is None or upper is None or (self[2110] and (nominal is None or (lower != upper and not self[2112]))):
            return False
        return lacks_minus_sign(lower - (nominal or 0), upper - (nominal or 0))

    @property
    def limits(self) -> tuple[Decimal | None, Decimal | None]:
        """Return the absolute limits, also where the file has only allowances."""
        lower, upper = self._limit(2110, 2112, 2120), self._limit(2111, 2113, 2121)
        if lower is not None and self.lacks_minus_sign:
            return 2 * (self.number(2101) or 0) - lower, upper
        return (None, None) if lower == upper == 0 else (lower, upper)

    def _limit(self, absolute: int, allowance: int, kind: int) -> Decimal | None:
        limit = self.number(absolute)
        if limit is None and (offset := self.number(allowance)) is not None:
            limit = (self.number(2101) or 0) + offset
        # Kind 2 is a natural boundary. Kind 0 says that there is no limit, but programs write it beside real ones too.
        return None if self[kind] == "2" or (self[kind] == "0" and not limit) else limit


@dataclass(eq=False)
class Part:
    fields: ChainMap[int, str]
    # What index 0 gave to all its characteristics.
    defaults: Fields
    characteristics: list[Characteristic] = field(default_factory=list)

    def __getitem__(self, key: int) -> str:
        return self.fields.get(key, "")


def is_dfq(text: str) -> bool:
    return len(re.findall(r"(?m)^[ \t]*[Kk][012]\d{3}(?:/\d+)?[ \t\xa0]", text[:4000])) > 1 or text.startswith("K0100 ")


def is_description(text: str) -> bool:
    """Tell whether this is a `.dfd`: characteristics without their values."""
    return is_dfq(text) and bool(_DESCRIBING_LINE.search(text)) and not _VALUE_LINE.search(text)


def is_values(text: str, *, beside_description: bool = False) -> bool:
    """Tell whether this is a `.dfx`: values without their characteristics. Plain numbers alone do not show that."""
    is_start = _START_OF_VALUES.match(text[:4000]) or (beside_description and _POSSIBLE_START.match(text[:4000]))
    return bool(is_start) and not _DESCRIBING_LINE.search(text)


def parse(text: str, description: SourceFile | None = None) -> list[Part]:
    parser = _Parser()
    if description:
        with naming_file(description.name):
            parser.take_all(description.text)
    parser.take_all(text)
    return list(parser.parts.values())


class _Parser:
    def __init__(self) -> None:
        self.line = 0
        self.announced = 0
        self.parts: dict[int, Part] = {}
        self.characteristics: dict[int, Characteristic] = {}
        self._part: Part | None = None
        self._of_all_parts: Fields = {}
        # Those described since the values before them: the columns of a bare line.
        self._columns: list[Characteristic] = []
        self._columns_have_values = False
        self._shared: Fields = {}
        self._value_count = self._spread_fields = 0
        # The structure: by node, the characteristic that it stands for; and the nodes that have members.
        self._characteristic_of_node: dict[int | None, str] = {}
        self._parent_nodes: set[int | None] = set()

    def take_all(self, text: str) -> None:
        check_count(text.count("\n"), MAX_LINES, "lines")
        check_count(text.count(_NEXT_CHARACTERISTIC), 10 * MAX_VALUES, "fields")
        for self.line, content in enumerate(text.split("\n"), 1):
            if content := content.strip():
                self.take(content)
        if len(self.characteristics) < self.announced:
            raise InputError(
                f"K0100 announces {self.announced} characteristics, but {len(self.characteristics)} are described: "
                "the file is cut off, or K0100 must be corrected"
            )

    def take(self, content: str) -> None:
        if not (found := _K_LINE.fullmatch(content)):
            if not self.characteristics or content[0] in "Kk":
                cause = "it is neither `Knnnn/index content` nor a line of values after their description"
                raise InputError(f"cannot read {content[:40]!r}: {cause}", line=self.line)
            self._bare_line(content)
            return
        key, text = int(found[1]), (found[5] or "").strip()
        index = int(found[2]) if found[2] else None
        if key == 100:
            if self.parts and self.announced:
                raise InputError("a second K0100 begins another file: send each by itself", line=self.line)
            if not re.fullmatch("[0-9]{1,9}", text):
                raise InputError(f"{text[:20]!r} is not a count", line=self.line, field="K0100")
            self.announced = int(text)
        elif 1000 <= key < 2000:
            self._part_field(key, index, text)
        elif key < 100 or 2000 <= key < 3000:
            if found[4]:
                raise InputError("values of a gauge study are not the results of a gear", line=self.line)
            cells = enumerate(text.split(_NEXT_CHARACTERISTIC), 1) if index is None else [(index, text)]
            for each, cell in cells:
                if key < 100:
                    self._value_field(key, each, int(found[3] or 0), cell.strip())
                else:
                    self._characteristic_field(key, each, cell.strip())
        elif key == 5112:
            self._characteristic_of_node[index] = text
            self._mark_group(index)
        elif key in (5102, 5103):
            self._parent_nodes.add(index)
            self._mark_group(index)
        # Catalogues and control charts do not bear on the values.

    def _mark_group(self, node: int | None) -> None:
        text = self._characteristic_of_node.get(node, "")
        if node in self._parent_nodes and re.fullmatch("[0-9]{1,9}", text) and int(text) in self.characteristics:
            self.characteristics[int(text)].has_members = True

    def _part_at(self, index: int) -> Part:
        if index not in self.parts:
            check_count(len(self.parts) + 1, MAX_VALUES, "parts")
            defaults = (
                {key: text for key, text in self._part.defaults.items() if key in _DECISIVE} if self._part else {}
            )
            self.parts[index] = Part(ChainMap({}, self._of_all_parts), defaults)
        self._part = self.parts[index]
        return self._part

    def _part_field(self, key: int, index: int | None, text: str) -> None:
        if index == 0:
            self._of_all_parts[key] = text
            return
        part = self._part if index is None else self._part_at(index)
        if part is None or (index is None and key == 1001 and part.characteristics and part[1001]):
            part = self._part_at(len(self.parts) + 1)
        self._set(part.fields, key, text)

    def _characteristic_field(self, key: int, index: int, text: str) -> None:
        part = self._part or self._part_at(1)
        if index == 0:
            part.defaults[key] = text
            return
        if index not in self.characteristics:
            check_count(len(self.characteristics) + 1, MAX_VALUES, "characteristics")
            if self._columns_have_values:
                self._columns, self._columns_have_values, self._shared = [], False, {}
            self.characteristics[index] = Characteristic(index, self.line, ChainMap({}, part.defaults))
            part.characteristics.append(self.characteristics[index])
            self._columns.append(self.characteristics[index])
        self._set(self.characteristics[index].fields, key, text)

    def _set(self, fields: ChainMap[int, str], key: int, text: str) -> None:
        if not text:
            return
        if key in _DECISIVE and (earlier := fields.maps[0].get(key, text)) != text:
            cause = f"it is {text[:40]!r} here and {earlier[:40]!r} before: give each its own index"
            raise InputError(cause, line=self.line, field=f"K{key}")
        fields[key] = text

    def _value_field(self, key: int, index: int, position: int, text: str) -> None:
        if index == 0 and key not in (1, 20, 21):
            if position:
                self._field_of_nth_values(key, position, text)
            else:
                self._shared[key] = text
            return
        if (characteristic := self.characteristics.get(index)) is None:
            cause = f"characteristic {index} is not described: if this is a .dfx, it needs its own .dfd with it"
            raise InputError(cause, line=self.line, field=f"K{key:04}")
        readings = characteristic.readings
        if key == (20 if characteristic.counts_defects else 1) and position in (0, len(readings) + 1):
            if self._shared or (readings and readings[-1].shared is self._shared):
                self._shared = {}
            self._add(characteristic, text, (key,) if key == 20 else _VARIABLE_FIELDS)
        elif key == 1 and characteristic.counts_defects and (not readings or 1 in readings[-1].own):
            self._add(characteristic, text, _VARIABLE_FIELDS)
        elif (
            not readings
            or position > len(readings)
            or (key in (1, 2) and readings[position - 1].own.get(key, "0") not in ("0", text))
        ):
            raise InputError(
                "the value that it belongs to is missing, or out of order", line=self.line, field=f"K{key:04}"
            )
        else:
            readings[position - 1].own[key] = text

    def _field_of_nth_values(self, key: int, position: int, text: str) -> None:
        self._spread_fields += len(self._columns)
        check_count(self._spread_fields, 10 * MAX_VALUES, "fields")
        if not (reached := [each for each in self._columns if len(each.readings) >= position]):
            raise InputError(f"there is no value number {position} above it", line=self.line, field=f"K{key:04}")
        for each in reached:
            self._value_field(key, each.index, position, text)

    def _bare_line(self, content: str) -> None:
        cells = content.removesuffix(_NEXT_CHARACTERISTIC).split(_NEXT_CHARACTERISTIC)
        columns = self._columns if len(cells) <= len(self._columns) else list(self.characteristics.values())
        if len(cells) > len(columns):
            raise InputError(f"{len(cells)} values for {len(columns)} characteristics", line=self.line)
        self._shared = {}
        columns = sorted(columns, key=lambda each: each.index)
        if len(cells) < len(columns) and len(cells) == len(measured := [each for each in columns if not each.is_group]):
            cells = _in_step(cells, columns, measured)
        # A short line leaves the last ones empty, so that later lines stay in step.
        cells += [""] * (len(columns) - len(cells))
        for characteristic, cell in zip(columns, cells, strict=True):
            self._add(characteristic, cell, _COUNT_FIELDS if characteristic.counts_defects else _VARIABLE_FIELDS)
            characteristic.readings[-1].is_on_bare_line = True

    def _add(self, characteristic: Characteristic, cell: str, keys: tuple[int, ...]) -> None:
        self._value_count += 1
        check_count(self._value_count, MAX_VALUES, "values")
        self._columns_have_values = True
        own = dict(zip(keys, map(str.strip, cell.split(_NEXT_FIELD, len(keys))), strict=False))
        characteristic.readings.append(Reading(self.line, own, self._shared))


def _in_step(cells: list[str], columns: list[Characteristic], measured: list[Characteristic]) -> list[str]:
    """Give the groups the cells that a line has left out. Where their places hold no value, the line is only short."""
    places = [cell.partition(_NEXT_FIELD)[0] for each, cell in zip(columns, cells, strict=False) if each.is_group]
    if not any(each.strip("0., ") for each in places) or any(each[2008].strip("01") for each in columns):
        return cells
    by_column = dict(zip(measured, cells, strict=True))
    return [by_column.get(each, "") for each in columns]
