"""Zeiss GEAR PRO: the results (`_chr.txt`), and the header (`_hdr.txt`) that says when and where they were measured."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

from flanklab.errors import InputError
from flanklab.model.measurement import MachineResults
from flanklab.readers.parts import known_part
from flanklab.readers.results.capacity import MAX_MEASUREMENTS, check_count
from flanklab.readers.results.gear_keys import digest
from flanklab.readers.results.gear_pro_table import Record, heading_start, is_feature_table, records_in_text
from flanklab.readers.results.limits import is_unreadable, lacks_minus_sign, shortfall_of_sign
from flanklab.readers.results.measurement import with_rows
from flanklab.readers.results.rows import Row
from flanklab.readers.results.stated_units import meaning_with_unit, shortfalls_of_unit, unit_of, without_unit
from flanklab.readers.source import ReadContext, SourceFile
from flanklab.readers.text.dates import read_date
from flanklab.readers.text.names import (
    Doubtful,
    Meaning,
    Named,
    NamedSize,
    Unrelated,
    flanks_in,
    meaning_of,
    meaning_of_vague,
    named_at,
    names_of_symbol,
    size_named,
)
from flanklab.readers.text.numbers import exact_number, plain_number
from flanklab.readers.text.units import UM_PER_UNIT, um_per_unit
from flanklab.readers.text.words import label
from flanklab.vocabulary import SYMBOLS

_NAMES = {
    "632": "profile_slope",
    "631": "profile_form",
    "643": "profile_crowning",
    "651": "helix_slope",
    "621": "helix_form",
    "642": "helix_crowning",
    "601": "single_pitch",
    "604": "total_pitch",
    "660": "runout",
}
_NUMBER_COLUMNS = ("actual", "nominal", "uppertol", "lowertol")
_UNIT_COLUMNS = ("unit", "units", "lengthunit")
# A characteristic is a deviation. Beyond this nominal value, the row is of the dimension itself, or of an angle.
_LARGEST_NOMINAL_MM = 2
_TRACE_PLACE = re.compile(r"\s*(?:([-+]?\d{1,5}(?:[.,]\d{1,9})?)\s*;)?\s*(\d{1,6})\s*;[^;]*")
# Tooth thickness and its allowance: lengths, though no characteristic of ours.
_OTHER_LENGTHS = re.compile(r"\((ss|as|varfh.)\)", re.IGNORECASE)


def recognises(source: SourceFile) -> bool:
    return heading_start(source.text) is not None


def read(source: SourceFile, context: ReadContext) -> list[MachineResults]:
    if is_feature_table(source.text):
        raise InputError("this table of features (_fet.txt) holds no results: give the _chr.txt together with it")
    return measurements_of(records_in_text(source.text), context)


def measurements_of(records: list[Record], context: ReadContext) -> list[MachineResults]:
    if not records:
        raise InputError("the file has no rows between its heading and END")
    is_results = any("actual" in record.cells for record in records)
    runs = _runs(records) if is_results else [[record] for record in records]
    check_count(len(runs), MAX_MEASUREMENTS, "measurements")
    seen: Counter[str] = Counter()
    measurements = []
    for run in runs:
        plan, count = label(run[0]["planid"]), label(run[0]["partnb"])
        name = f"run {count!r} of {plan!r}"
        seen[name] += 1
        name += f" (repeat {seen[name] - 1})" * (seen[name] > 1)
        labelled = MachineResults(known_part(plan, context), serial=count, stated_part_number=plan, run=name)
        measurements.append(_results(labelled, run) if is_results else _header(labelled, run[0]))
    return measurements


def _runs(records: list[Record]) -> list[list[Record]]:
    groups: dict[tuple[int, str, str], list[Record]] = defaultdict(list)
    for record in records:
        if not all(column in record.cells for column in _NUMBER_COLUMNS) and not record["actual"]:
            raise InputError("this row ends before its value: it is cut off, or no row of results", line=record.line)
        groups[record.section, record["planid"], record["partnb"]].append(record)
    _check_one_decimal_mark(records)
    runs: list[list[Record]] = []
    for (_, plan, count), group in groups.items():
        if len(groups) > 1 and not (plan and count):
            raise InputError("planid or partnb is empty, so the run of this row is unknown", line=group[0].line)
        by_id: dict[str, list[Record]] = defaultdict(list)
        for record in group:
            by_id[record["id"]].append(record)
        # A gear measured again under one number repeats every row. Where only some repeat, it is one run.
        is_repeated = len({len(each) for each in by_id.values()}) == 1
        runs += map(list, zip(*by_id.values(), strict=True)) if is_repeated else [group]
    return runs


def _check_one_decimal_mark(records: list[Record]) -> None:
    marks = {
        mark: record for record in records for column in _NUMBER_COLUMNS for mark in ".," if mark in record[column]
    }
    if len(marks) > 1:
        cause = "numbers have both points and commas, so one may group thousands: use the machine's own file"
        raise InputError(cause, line=min(record.line for record in marks.values()))


def _results(labelled: MachineResults, records: list[Record]) -> MachineResults:
    rows = [_row(record) for record in records]
    if all(isinstance(row.meaning, Unrelated) for row in rows):
        cause = f"the {len(rows)} rows of {labelled.run} hold no gear characteristic, such as fHa, Fp or Fr"
        raise InputError(cause, line=rows[0].line)
    shortfalls = [shortfall for row in rows for shortfall in shortfalls_of_unit(row)]
    shortfalls += [
        shortfall_of_sign(row)
        for row, record in zip(rows, records, strict=True)
        if lacks_minus_sign(_number(record, "lowertol"), _number(record, "uppertol"))
    ]
    labelled = replace(
        labelled,
        shortfalls=tuple(shortfalls),
        may_not_be_mm=any(row.unit and not _unit(record) for row, record in zip(rows, records, strict=True)),
        results_digest=digest([_as_written(record) for record in records]),
        ending="",
    )
    return with_rows(labelled, rows)


def _as_written(record: Record) -> list[tuple[str, str]]:
    return sorted((column, cell) for column, cell in record.cells.items() if cell)


def _number(record: Record, column: str) -> Decimal | None:
    return exact_number(record[column], record.line, column)


def _unit(record: Record) -> str | None:
    return unit_of(label(record["id"]) or "", next(filter(None, (record[column] for column in _UNIT_COLUMNS)), ""))


def _row(record: Record) -> Row:
    value, nominal, above, below = (_number(record, column) for column in _NUMBER_COLUMNS)
    if not (text := label(record["id"])):
        raise InputError("this row has no name", line=record.line, field="id")
    if "uppertol" not in record.cells:
        raise InputError("this row ends before its limits", line=record.line, field="uppertol")
    if below and lacks_minus_sign(below, above):
        below = -below
    # Two zeros are how the program writes that there is no tolerance.
    ends = (None, None) if not above and not below and above is not None and below is not None else (below, above)
    lower, upper = (None if end is None else (nominal or Decimal(0)) + end for end in ends)
    meaning = _meaning(without_unit(text), record["idsymbol"], record["idshort"])
    is_length = not isinstance(meaning, Unrelated) or _OTHER_LENGTHS.search(text)
    unit = _unit(record) or ("mm" if is_length else None)
    if (
        isinstance(meaning, Named)
        and unit == "mm"
        and abs(nominal or Decimal(0)) > _LARGEST_NOMINAL_MM
        and "(" not in text
    ):
        meaning = Doubtful((meaning.name,), f"its nominal value, {nominal}, is not that of a deviation in mm")
    is_limit_lost = is_unreadable(record["uppertol"], record["lowertol"])
    return Row(text, record.line, meaning_with_unit(meaning, unit), value, unit, nominal, lower, upper, is_limit_lost)


@lru_cache(maxsize=4096)
def _meaning(text: str, code: str, short: str) -> Meaning:
    """Interpret a row named like `Profile form error (ffa) (-3.50; 13; Right-Drive)`, in any language."""
    brackets = re.findall(r"\(([^()]*)\)", text)
    if size := next(filter(None, map(size_named, brackets)), None):
        return NamedSize(size)
    by_symbol = next(filter(None, map(names_of_symbol, brackets)), ())
    by_code = _NAMES.get(re.sub(r"[.,]0*$", "", code))
    names = (by_code,) if by_code else by_symbol
    if not names:
        return Unrelated() if _OTHER_LENGTHS.search(text) else _meaning_of_own_name(text)
    place = brackets[-1] if brackets and not names_of_symbol(brackets[-1]) else ""
    trace = _TRACE_PLACE.fullmatch(place) if names[0].startswith(("profile", "helix", "tip")) else None
    if names[0].startswith(("profile", "helix")) and not trace and not by_symbol:
        # With brackets, it is a mean or a spread over the teeth, under the code of what it is taken of.
        return Unrelated() if brackets else meaning_of(f"{SYMBOLS[names[0]]} {text}")
    if len(names) > 1 or (by_symbol and names[0] not in by_symbol and brackets[0].lower() != "fp"):
        return Doubtful.between(tuple(dict.fromkeys(names + by_symbol)), "correct its idsymbol")
    if not brackets and isinstance(own := _meaning_of_own_name(text), Named):
        return own if own.name == by_code else Doubtful.between((*names, own.name), "correct its idsymbol")
    flanks = flanks_in(place)
    if names[0] not in ("runout", "thickness_variation"):
        # A last `p` is that of Fp, not the Czech or Polish right.
        flanks |= flanks_in(short[-1:].lower().strip("p"))
    position_mm = plain_number(trace[1]) if trace and trace[1] else None
    # In a pitch row, the number after the side is the probe's. A tooth stands between two semicolons.
    tooth = trace[2] if trace else next(iter(re.findall(r";\s*(\d{1,6})\s*;", place)), None)
    return named_at(names[0], flanks, int(tooth) if tooth else None, position_mm)


def _meaning_of_own_name(text: str) -> Meaning:
    """Interpret a name that a programmer gave. Here a plain `Runout` is as likely that of a bore."""
    meaning = meaning_of(text)
    return meaning_of_vague(text) if isinstance(meaning, Named) and meaning.needs_other_gear_rows else meaning


def _header(labelled: MachineResults, record: Record) -> MachineResults:
    # `date` is spelled out in the machine's language on some installations.
    dates = [record[column] for column in ("dateshort", "date") if record[column]] or [""]
    readings = [read_date(date and f"{date} {record['time']}") for date in dates]
    time, notices = next((reading for reading in readings if reading[0]), readings[0])
    return replace(
        labelled,
        serial=label(record["partsn"]) or labelled.serial,
        station=label(record["dmeid"]) or label(record["dmesn"]),
        measured_at=time,
        notices=notices,
        may_not_be_mm=um_per_unit(record["lengthunit"] or "mm") != UM_PER_UNIT["mm"],
        ending=digest(_as_written(record)),
    )
