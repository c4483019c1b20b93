"""Gears in a Q-DAS file (`.dfq`): one measurement for each part and run."""

from dataclasses import replace
from decimal import Decimal

from flanklab.errors import InputError
from flanklab.model.measurement import MachineResults, Shortfall
from flanklab.model.results import Notice
from flanklab.readers.parts import known_part
from flanklab.readers.results import own_export
from flanklab.readers.results.capacity import MAX_MEASUREMENTS, MAX_VALUES, check_count
from flanklab.readers.results.measurement import with_rows
from flanklab.readers.results.qdas_runs import Run, cut_off_reading, runs_of
from flanklab.readers.results.qdas_syntax import Characteristic, Part, is_dfq, parse
from flanklab.readers.results.rows import Row
from flanklab.readers.source import ReadContext, SourceFile
from flanklab.readers.text.dates import read_date
from flanklab.readers.text.names import Doubtful, Meaning, Named, NamedSize, Unrelated, meaning_of
from flanklab.readers.text.units import um_per_unit
from flanklab.readers.text.words import label

# Each characteristic as a row that still lacks its value.
_Plan = dict[Characteristic, Row]


def recognises(source: SourceFile) -> bool:
    return is_dfq(source.text)


def read(source: SourceFile, context: ReadContext) -> list[MachineResults]:
    parts = parse(source.text)
    if layout := next((part[1900] for part in parts if part[1900].startswith("flanklab-dfq/")), None):
        if any(part[1900] != own_export.LAYOUT for part in parts):
            raise InputError(f"not every part has the layout {own_export.LAYOUT} (the first has {layout[:30]!r})")
        exported = [(part, run) for part in parts for run in own_export.runs_of(part)]
        check_count(len(exported), MAX_MEASUREMENTS, "measurements")
        return [own_export.measurement_of(part, run, context) for part, run in exported]

    plans = {part: plan for part in parts if (plan := _gear_plan(part))}
    if not plans:
        raise InputError(_no_gear(parts))
    runs = {part: runs_of(part) for part in plans}
    check_count(sum(map(len, runs.values())), MAX_MEASUREMENTS, "measurements")
    check_count(sum(len(runs[part]) * len(plans[part]) for part in plans), MAX_VALUES, "values")
    if empty := [part for part in plans if not runs[part]]:
        cause = f"part {empty[0][1001][:40]!r} is described, but has no values: the file is cut off, or is a .dfd"
        raise InputError(f"{cause} that needs its .dfx after it, in one file")
    cut, left_out = cut_off_reading(parts, source.text), _left_out([part for part in parts if part not in plans])
    measurements = []
    for part, stated_plan in plans.items():
        plan, assumed = _with_units(stated_plan)
        for run in runs[part]:
            labelled = _labelled(part, run, context)
            if cut and cut in run.values():
                reason = f"The file ends within its last value (line {cut.line}), so it may be cut off."
                labelled = replace(labelled, shortfalls=(Shortfall((), None, reason),))
            rows = [
                replace(row, value=run[each].value, line=run[each].line) if each in run else row
                for each, row in plan.items()
            ]
            measurements.append(with_rows(replace(labelled, notices=(*labelled.notices, *assumed, *left_out)), rows))
    return measurements


def _gear_plan(part: Part) -> _Plan | None:
    meanings = {each: _meaning(each) for each in part.characteristics}
    sure = [each for each in meanings.values() if isinstance(each, Named | Doubtful) and not each.needs_other_gear_rows]
    if not sure:
        return None
    has_own_runout = any(isinstance(each, Named) and each.name == "runout" for each in sure)
    plan = {}
    for each, meaning in meanings.items():
        if has_own_runout and "runout" in _names_if_on_gear(meaning):
            meaning = Unrelated()
        lower, upper = each.limits
        if each.counts_defects and upper is None:
            upper = Decimal(0)
        plan[each] = Row(_name(each), each.line, meaning, None, _unit(each) or None, each.number(2101), lower, upper)
    return plan


def _names_if_on_gear(meaning: Meaning) -> tuple[str, ...]:
    """Return what a label that other parts have too, such as `Runout`, may be on a gear. Any other gives nothing."""
    if not isinstance(meaning, Named | Doubtful) or not meaning.needs_other_gear_rows:
        return ()
    return (meaning.name,) if isinstance(meaning, Named) else meaning.candidates


def _name(characteristic: Characteristic) -> str:
    names = (label(characteristic[key]) for key in (2002, 2003, 2001))
    return next(filter(None, names), f"characteristic {characteristic.index}")


def _meaning(characteristic: Characteristic) -> Meaning:
    if characteristic.counts_defects:
        return Unrelated()
    name, short, number = (label(characteristic[key]) or "" for key in (2002, 2003, 2001))
    meaning = meaning_of(_name(characteristic))
    # The symbol or the flank may stand in another field. A plain number there only counts the characteristics.
    if name and (isinstance(meaning, Doubtful | Unrelated) or _names_if_on_gear(meaning)):
        for further in (short, number):
            if any(map(str.isalpha, further)):
                joined = meaning_of(f"{name} {further}")
                is_open = isinstance(meaning, Unrelated) or _is_vague(meaning)
                if isinstance(joined, Named) or (isinstance(joined, Doubtful) and is_open):
                    meaning = joined
    unit = _unit(characteristic)
    if _is_vague(meaning) and unit.lower() in ("°", "deg", "n", "kn", "%"):
        return Unrelated()
    if isinstance(meaning, Named) and unit and not um_per_unit(unit):
        return Doubtful((meaning.name,), f"its unit {unit[:20]!r} is no known length: write µm, mm or in")
    return Unrelated() if isinstance(meaning, NamedSize) and not um_per_unit(unit) else meaning


def _is_vague(meaning: Meaning) -> bool:
    return isinstance(meaning, Doubtful) and meaning.needs_other_gear_rows


def _unit(characteristic: Characteristic) -> str:
    return label(characteristic[2142].strip("[]() ")) or ""


def _with_units(plan: _Plan) -> tuple[_Plan, list[Notice]]:
    """Where K2142 is missing, the sizes of the numbers must leave only one unit."""
    lacking = {each: row for each, row in plan.items() if isinstance(row.meaning, Named) and not row.unit}
    units = {}
    for each, row in lacking.items():
        numbers = [row.lower, row.upper] if row.has_limits else [reading.value for reading in each.readings]
        units[each] = max((abs(number) for number in numbers if number), default=Decimal(0))
    if not lacking:
        return plan, []
    sizes = sorted(units.values())
    if sizes[len(sizes) // 2] >= 1 and all(units[each] >= 1 for each, row in lacking.items() if row.has_limits):
        unit = "µm"
    elif Decimal("0.005") <= sizes[-1] <= Decimal("0.2"):
        unit = "mm"
    else:
        row = next(iter(lacking.values()))
        cause = f"{row.label!r} has no unit, and the numbers do not tell µm from mm or inches"
        raise InputError(f"{cause}: add a line such as `K2142/0 mm`", line=row.line, field="K2142")
    message = f"{len(lacking)} characteristics have no unit in K2142. By the size of their numbers they are in {unit}."
    completed = {each: replace(row, unit=unit) for each, row in lacking.items()}
    return plan | completed, [Notice(code="unit_assumed", message=message)]


def _labelled(part: Part, run: Run, context: ReadContext) -> MachineResults:
    def first(key: int) -> str:
        return next((reading[key] for reading in run.values() if reading[key]), "")

    number = label(part[1001])
    time, notices = read_date(first(4), day_first=True)
    return MachineResults(
        known_part(number, context),
        serial=label(first(14).strip("#")),
        station=label(part[1202]) or label(part[1201]),
        stage=label(part[1086]),
        measured_at=time,
        stated_part_number=number,
        notices=notices,
    )


def _left_out(parts: list[Part]) -> list[Notice]:
    numbers = ", ".join(repr(part[1001][:40]) for part in parts[:5])
    message = f"Left out for lack of a gear characteristic: {_counted(len(parts), 'part')} ({numbers})."
    return [Notice(code="parts_left_out", message=message)] if parts else []


def _no_gear(parts: list[Part]) -> str:
    characteristics = [each for part in parts for each in part.characteristics]
    values = sum(len(each.readings) for each in characteristics)
    names = ", ".join(repr(_name(each)[:40]) for each in characteristics[:3])
    return (
        f"this Q-DAS file holds no gear characteristic. It has {_counted(len(parts), 'part')}, "
        f"{_counted(len(characteristics), 'characteristic')}{f' (such as {names})' if names else ''} and "
        f"{_counted(values, 'value')}. A gear's have names in K2002 like 'fHa left tooth 1', 'Fp rechts' or 'Fr'"
    )


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
