"""The Q-DAS ASCII transfer format (`.dfq`), with a K field and an index on every line.

The first line counts the characteristics of the whole file, and a part's description comes before its values. Both are
known only afterwards, so descriptions and values wait in temporary files.
"""

import json
import re
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import tzinfo
from itertools import islice
from tempfile import TemporaryFile
from typing import IO
from urllib.parse import quote

from flanklab.export.record import Record
from flanklab.model.results import Characteristic, Evaluation, OtherResult
from flanklab.readers.results.own_export import LAYOUT, OTHER_RESULT, PARTIAL, WITH_DESIGN

# This keeps the memory bounded where every gear is traced at other places.
_MAX_PLACES_PER_BLOCK = 2000
# What a reader may take for the end of a line or a field, what it would strip, and what would look like an escape.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ufeff]|^\s|\s\Z|%(?=[0-9A-Fa-f]{2})")

# Name, flank, tooth, position, and how many values with those four the measurement had before.
_Place = tuple[str, str | None, int | None, float | None, int]
_Result = Characteristic | OtherResult


@dataclass
class _Block:
    """One part of the file: measurements that share their labels, and in which each place has one set of limits."""

    labels: tuple[str | None, ...]
    number: int
    first_index: int
    places: dict[_Place, tuple[int, _Result]] = field(default_factory=dict)
    measurements: int = 0

    @property
    def next_index(self) -> int:
        return self.first_index + len(self.places)

    def takes(self, labels: tuple[str | None, ...], values: dict[_Place, _Result]) -> bool:
        known = [(self.places[place][1], each) for place, each in values.items() if place in self.places]
        return (
            labels == self.labels
            and (len(known) == len(values) or len(self.places) < _MAX_PLACES_PER_BLOCK)
            and all(_limits_unit_origin(a) == _limits_unit_origin(b) for a, b in known)
        )

    def add(self, values: dict[_Place, _Result]) -> list[tuple[int, float]]:
        self.measurements += 1
        for place, each in values.items():
            if place not in self.places:
                self.places[place] = self.next_index, each
        return [(self.places[place][0], _value(each)) for place, each in values.items()]


def _value(each: _Result) -> float:
    return each.value if isinstance(each, OtherResult) else each.value_um


def _limits_unit_origin(each: _Result) -> tuple[float | None, float | None, str | None, str]:
    """Return the limits, unit and origin. Limits that did not count are left out, or a reader would apply them."""
    if isinstance(each, Characteristic):
        return each.lower_um, each.upper_um, "µm", each.origin
    lower, upper = (None, None) if each.ok is None else (each.lower, each.upper)
    return lower, upper, each.unit, OTHER_RESULT


def dfq_pieces(records: Iterable[Record], zone: tzinfo | None) -> Iterator[str]:
    """Write `records`, given by part, station, stage and then age. Pieces are empty until the last is read."""
    with TemporaryFile("w+", encoding="ascii") as descriptions, TemporaryFile("w+", encoding="ascii") as measurements:
        block = _Block((), 0, 1)
        for record in records:
            if record.evaluation and (record.evaluation.characteristics or record.evaluation.other_results):
                labels, values = (record.part, record.station, record.stage), _by_place(record.evaluation)
                if not block.takes(labels, values):
                    _write_description(block, descriptions)
                    block = _Block(labels, block.number + 1, block.next_index)
                print(json.dumps([_tags(record, record.evaluation, zone), block.add(values)]), file=measurements)
            yield ""
        _write_description(block, descriptions)

        yield f"\ufeffK0100 {block.next_index - 1}\r\n"
        descriptions.seek(0)
        measurements.seek(0)
        for description, count in map(json.loads, descriptions):
            yield description
            for tags, indexed_values in map(json.loads, islice(measurements, count)):
                yield "".join(_fields(index, [("K0001", value), *tags]) for index, value in indexed_values)


def _by_place(evaluation: Evaluation) -> dict[_Place, _Result]:
    seen: Counter[object] = Counter()
    values: dict[_Place, _Result] = {}
    results: list[_Result] = [*evaluation.characteristics, *evaluation.other_results]
    for each in results:
        where: tuple[str, str | None, int | None, float | None] = (
            (each.label, OTHER_RESULT, None, None)
            if isinstance(each, OtherResult)
            else (each.name, each.flank, each.tooth, each.position_mm)
        )
        values[(*where, seen[where])] = each
        seen[where] += 1
    return values


def _tags(record: Record, evaluation: Evaluation, zone: tzinfo | None) -> list[tuple[str, str | None]]:
    local = (record.measured_at or record.received_at).astimezone(zone)
    # K0004 has no offset, and the values alone do not show that a measurement was incomplete.
    text = [record.id, evaluation.verdict, record.measured_at.isoformat() if record.measured_at else ""]
    # A machine's values are held against the design only where the part was known.
    has_design = all(each.origin == "machine" for each in evaluation.characteristics) and not any(
        warning.code == "machine_values_used" for warning in evaluation.warnings
    )
    marks = [PARTIAL] * bool(evaluation.incomplete_because) + [WITH_DESIGN] * has_design
    return [
        # The count comes first, so that a truncated file never has a value with its id and without the count.
        ("K0054", " ".join([str(len(evaluation.characteristics) + len(evaluation.other_results)), *marks])),
        ("K0004", f"{local:%d.%m}.{local.year:04}/{local:%H:%M:%S}"),
        ("K0009", " ".join(word for word in text if word)),
        ("K0014", _escaped(record.serial)),
    ]


def _write_description(block: _Block, descriptions: IO[str]) -> None:
    if block.measurements:
        part, station, stage = map(_escaped, block.labels)
        text = _fields(block.number, [("K1001", part or ""), ("K1086", stage), ("K1202", station), ("K1900", LAYOUT)])
        text += "".join(_described(index, each, place[-1]) for place, (index, each) in block.places.items())
        print(json.dumps([text, block.measurements]), file=descriptions)


def _described(index: int, each: _Result, repeat: int) -> str:
    lower, upper, unit, origin = _limits_unit_origin(each)
    if isinstance(each, OtherResult):
        # Q-DAS follows a characteristic from file to file by this number, so it must not depend on the selection.
        number = f"Other{zlib.crc32(f'{each.label} {repeat}'.encode(errors='replace')):08X}"
        name, symbol, decimals = _escaped(each.label), None, 4
    else:
        (number, name), symbol, decimals = _names(each, repeat), each.symbol, 1
    return _fields(
        index,
        [
            *(("K2001", number), ("K2002", name), ("K2003", symbol), ("K2004", 0), ("K2022", decimals)),
            *(("K2110", lower), ("K2111", upper), ("K2120", int(lower is not None)), ("K2121", int(upper is not None))),
            *(("K2142", _escaped(unit)), ("K2900", origin)),
        ],
    )


def _names(each: Characteristic, repeat: int) -> tuple[str, str]:
    # K2001 has room for 20 characters, and the symbols would not do: Fp and fp differ only by case.
    number, name = "".join(word[:3].title() for word in each.name.split("_")), each.name
    if each.flank:
        number, name = f"{number}.{each.flank[0].upper()}", f"{name} {each.flank}"
    if each.tooth is not None:
        number, name = f"{number}{each.tooth}", f"{name} tooth {each.tooth}"
    if each.position_mm is not None:
        number, name = f"{number}@{each.position_mm:.5g}", f"{name} at {each.position_mm} mm"
    if repeat:
        number, name = f"{number}#{repeat + 1}", f"{name} #{repeat + 1}"
    return number, name


def _fields(index: int, fields: Iterable[tuple[str, object]]) -> str:
    return "".join([f"{key}/{index} {content}\r\n" for key, content in fields if content is not None])


def _escaped(label: str | None) -> str | None:
    return label and _UNSAFE.sub(lambda found: quote(found[0]), label)
