"""The syntax of the Q-DAS ASCII transfer format: parts, their characteristics and their values, whatever they mean."""

import re
from collections import ChainMap
from dataclasses import dataclass, field
from decimal import Decimal

from flanklab.errors import InputError
from flanklab.readers.results.capacity import MAX_LINES, MAX_VALUES, check_count
from flanklab.readers.text.numbers import exact_number

_NEXT_CHARACTERISTIC, _NEXT_FIELD = "\x0f", "\x14"
_K_LINE = re.compile(r"[Kk](\d{4})(?:/(\d{1,9}))?(?:/(\d{1,9}))?((?:/\d{1,9})*)(?:[ \t\xa0](.*))?", re.ASCII)
# The order of fields on a bare line: for a measured value, and for a count of defects.
_VARIABLE_FIELDS = (1, 2, 4, 5, 6, 7, 8, 10, 11, 12)
_COUNT_FIELDS = (20, 21, 0, *_VARIABLE_FIELDS[1:])
# Stated twice with different contents, these leave open which is meant.
_DECISIVE = (1001, 2001, 2002, 2101, 2110, 2111, 2112, 2113, 2142)

Fields = dict[int, str]


@dataclass(slots=True, eq=False)
class Reading:
    """One value with its K00nn fields."""

    line: int
    own: Fields
    # What index 0 gave to all the values that were written together.
    shared: Fields

    def __getitem__(self, key: int) -> str:
        return self.own.get(key) or self.shared.get(key, "")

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

    def __getitem__(self, key: int) -> str:
        return self.fields.get(key, "")

    def number(self, key: int) -> Decimal | None:
        return exact_number(self[key], self.line, f"K{key}/{self.index}")

    @property
    def counts_defects(self) -> bool:
        return self[2004] in ("1", "5", "6")

    @property
    def limits(self) -> tuple[Decimal | None, Decimal | None]:
        """Return the absolute limits, also where the file has only allowances."""
        lower, upper = self._limit(2110, 2112, 2120), self._limit(2111, 2113, 2121)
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


def parse(text: str) -> list[Part]:
    check_count(text.count("\n"), MAX_LINES, "lines")
    check_count(text.count(_NEXT_CHARACTERISTIC), 10 * MAX_VALUES, "fields")
    parser = _Parser()
    for parser.line, content in enumerate(text.split("\n"), 1):
        if content := content.strip():
            parser.take(content)
    if len(parser.characteristics) < parser.announced:
        raise InputError(
            f"K0100 announces {parser.announced} characteristics, but {len(parser.characteristics)} are described: "
            "the file is cut off, or K0100 must be corrected"
        )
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
        self._value_count = 0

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
        # Catalogues, structure and control charts do not bear on the values.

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
        if index == 0 and key not in (1, 20, 21) and not position:
            self._shared[key] = text
            return
        if (characteristic := self.characteristics.get(index)) is None:
            cause = f"characteristic {index} is not described; a .dfx needs its .dfd in front of it, in one file"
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

    def _bare_line(self, content: str) -> None:
        cells = content.removesuffix(_NEXT_CHARACTERISTIC).split(_NEXT_CHARACTERISTIC)
        columns = self._columns if len(cells) <= len(self._columns) else list(self.characteristics.values())
        if len(cells) > len(columns):
            raise InputError(f"{len(cells)} values for {len(columns)} characteristics", line=self.line)
        self._shared = {}
        # A short line leaves the last ones empty, so that later lines stay in step.
        cells += [""] * (len(columns) - len(cells))
        for characteristic, cell in zip(sorted(columns, key=lambda each: each.index), cells, strict=True):
            self._add(characteristic, cell, _COUNT_FIELDS if characteristic.counts_defects else _VARIABLE_FIELDS)

    def _add(self, characteristic: Characteristic, cell: str, keys: tuple[int, ...]) -> None:
        self._value_count += 1
        check_count(self._value_count, MAX_VALUES, "values")
        self._columns_have_values = True
        own = dict(zip(keys, map(str.strip, cell.split(_NEXT_FIELD, len(keys))), strict=False))
        characteristic.readings.append(Reading(self.line, own, self._shared))
