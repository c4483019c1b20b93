"""CSV with one row for each value, so that the columns are the same whatever was measured."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

from flanklab.export.record import Record
from flanklab.model.results import Evaluation, OtherResult
from flanklab.statistics.series import ROLL_FIGURES, unit_of
from flanklab.vocabulary import BEVEL_NAMES

_OF_MEASUREMENT = (
    *("id", "part", "serial", "station", "stage", "measured_at", "received_at", "status"),
    *("verdict", "standard", "class_required", "class_achieved"),
)
_OF_VALUE = (
    *("characteristic", "flank", "tooth", "position_mm", "value", "unit"),
    *("lower", "upper", "basis", "class", "ok", "uncertain", "origin"),
)
_WORDS = {True: "true", False: "false", None: None}
# A spreadsheet that is set to another separator begins a cell after each of those too.
_FORMULA_START = re.compile(r"""(^|[;\t\r\n])(?=[\s"]*[=+\-@'＝＋－＠])""")


def csv_pieces(records: Iterable[Record]) -> Iterator[str]:
    """Write the heading, then one piece for each measurement. Labels that could start a formula are escaped."""
    # Without the byte order mark, Excel takes UTF-8 for the local code page.
    yield "\ufeff" + _lines([(*_OF_MEASUREMENT, *_OF_VALUE)])
    for record in records:
        start = _lines([_measurement_cells(record)]).removesuffix("\r\n")
        values = _value_cells(record.evaluation) if record.evaluation else []
        # These cells hold no user's text, so a line is a row.
        rows = _lines(values).splitlines(keepends=True)
        rows += [
            _lines([_other_cells(each)]) for each in (record.evaluation.other_results if record.evaluation else [])
        ]
        yield "".join(f"{start},{row}" for row in rows or [_lines([[None] * len(_OF_VALUE)])])


def _lines(rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def _measurement_cells(record: Record) -> list[object]:
    labels = (record.part, record.serial, record.station, record.stage)
    result = record.evaluation
    return [
        record.id,
        *map(_as_text, labels),
        record.measured_at and record.measured_at.isoformat(),
        record.received_at.isoformat(),
        record.status,
        *((result.verdict, result.standard, result.class_required, result.class_achieved) if result else [None] * 4),
    ]


def _as_text(label: str | None) -> str | None:
    return label and _FORMULA_START.sub(r"\1'", label)


def _other_cells(each: OtherResult) -> Sequence[object]:
    if each.name in BEVEL_NAMES:
        unit, basis = "um" if each.name == "topography" else "deg", None if each.upper is None else "drawing"
        return (
            *(each.name, each.flank, None, None, each.value, unit, each.lower, each.upper),
            *(basis, None, _WORDS[each.ok], None, "measured"),
        )
    return (
        *(_as_text(each.label), None, None, None, each.value, _as_text(each.unit), each.lower, each.upper),
        *(None if each.ok is None else "file", None, _WORDS[each.ok], None, "other"),
    )


def _value_cells(evaluation: Evaluation) -> list[Sequence[object]]:
    rows: list[Sequence[object]] = [
        (
            *(each.name, each.flank, each.tooth, each.position_mm, each.value_um, "um", each.lower_um, each.upper_um),
            *(each.basis, each.class_, _WORDS[each.ok], _WORDS[each.uncertain], each.origin),
        )
        for each in evaluation.characteristics
    ]
    return rows + [
        (name, flank, None, None, getattr(roll, member), unit_of(name), *[None] * 6, roll.origin)
        for flank, roll in (evaluation.single_flank or {}).items()
        for name, member in ROLL_FIGURES.items()
    ]
