"""Gears in a Q-DAS file (`.dfq`): one measurement for each part and run."""

from dataclasses import replace
from decimal import Decimal

from flanklab.errors import InputError, naming_file
from flanklab.model.measurement import MachineResults, Shortfall
from flanklab.model.results import Notice
from flanklab.readers.parts import known_part
from flanklab.readers.results import own_export
from flanklab.readers.results.capacity import MAX_MEASUREMENTS, MAX_VALUES, check_count
from flanklab.readers.results.completing import with_settled_meanings
from flanklab.readers.results.gear_keys import digest
from flanklab.readers.results.limits import is_unreadable, shortfall_of_sign
from flanklab.readers.results.measurement import with_rows
from flanklab.readers.results.qdas_runs import Run, cut_off_reading, is_filler, runs_of
from flanklab.readers.results.qdas_syntax import Characteristic, Part, is_dfq, is_values, parse
from flanklab.readers.results.rows import Row
from flanklab.readers.results.stated_units import meaning_with_unit, shortfalls_of_unit, unit_of, without_unit
from flanklab.readers.source import ReadContext, SourceFile
from flanklab.readers.text.dates import read_qdas_dates
from flanklab.readers.text.names import Doubtful, Meaning, Named, Unrelated, is_surely_of_gear, meaning_of
from flanklab.readers.text.units import UM_PER_UNIT
from flanklab.readers.text.words import label

# Each characteristic as a row that still lacks its value.
_Plan = dict[Characteristic, Row]
# Half a millimetre: up to here, a deviation or a limit without a unit may be in inches.
_LARGEST_IN_INCHES = Decimal("0.02")


def recognises(source: SourceFile) -> bool:
    return bool(source.description) or is_dfq(source.text) or is_values(source.text)


def read(source: SourceFile, context: ReadContext) -> list[MachineResults]:
    if not source.description and is_values(source.text):
        raise InputError("these are Q-DAS values (.dfx) without their description: give the .dfd together with them")
    parts = parse(source.text, source.description)
    if layout := next((part[1900] for part in parts if part[1900].startswith("flanklab-dfq/")), None):
        if any(part[1900] != own_export.LAYOUT for part in parts):
            raise InputError(f"not every part has the layout {own_export.LAYOUT} (the first has {layout[:30]!r})")
        exported = [(part, run) for part in parts for run in own_export.runs_of(part)]
        check_count(len(exported), MAX_MEASUREMENTS, "measurements")
        return [own_export.measurement_of(part, run, context) for part, run in exported]

    describing = (source.description or source).name
    with naming_file(describing):
        plans = {part: plan for part in parts if (plan := _gear_plan(part))}
        if not plans:
            raise InputError(_no_gear(parts))
    runs = {part: runs_of(part) for part in plans}
    every_run = [run for part in plans for run in runs[part]]
    check_count(sum(not is_filler(run) for run in every_run), MAX_MEASUREMENTS, "measurements")
    check_count(sum(len(runs[part]) * len(plans[part]) for part in plans), MAX_VALUES, "values")
    if empty := [part for part in plans if not runs[part]]:
        cause = f"part {empty[0][1001][:40]!r} is described, but has no values: the file is cut off, or is a .dfd"
        raise InputError(f"{cause} that needs its .dfx together with it")
    cut, dates = cut_off_reading(parts, source.text), read_qdas_dates(_first(run, 4) for run in every_run)
    left_out = [part for part in parts if part not in plans]
    measurements = []
    for part, stated_plan in plans.items():
        with naming_file(describing):
            plan, assumed, in_doubt = _with_units(stated_plan)
        of_part = _labelled(part, plan, left_out, context)
        for run in runs[part]:
            rows = {
                each: replace(row, value=run[each].value, line=run[each].line) if each in run else row
                for each, row in plan.items()
            }
            shortfalls = [*of_part.shortfalls, *_if_in_inches([rows[each] for each in in_doubt if of_part.part])]
            is_cut = cut in run.values()
            if cut and is_cut:
                reason = f"The file ends within its last value (line {cut.line}), so it may be cut off."
                shortfalls.append(Shortfall((), None, reason))
            time, date_notices = dates[_first(run, 4)]
            labelled = replace(
                of_part,
                serial=label(_first(run, 14).strip("#")),
                measured_at=time,
                shortfalls=tuple(shortfalls),
                notices=(*date_notices, *assumed, *of_part.notices),
                is_filler=is_filler(run),
                results_digest=digest(of_part.results_digest, _as_written(run)),
                ending="" if is_cut else of_part.ending,
            )
            measurements.append(with_rows(labelled, list(rows.values())))
    return measurements


def _gear_plan(part: Part) -> _Plan | None:
    meanings = {each: _meaning(each) for each in part.characteristics}
    if not any(map(is_surely_of_gear, meanings.values())):
        return None
    meanings = {each: meaning for each, meaning in meanings.items() if not each.is_heading}
    plan = {}
    for each, meaning in meanings.items():
        lower, upper = each.limits
        if each.counts_defects and upper is None:
            upper = Decimal(0)
        is_limit_lost = is_unreadable(each[2111] or each[2113], each[2110] or each[2112])
        numbers = (each.number(2101), lower, upper)
        plan[each] = Row(_name(each), each.line, meaning, None, _unit(each) or None, *numbers, is_limit_lost)
    return dict(zip(plan, with_settled_meanings(list(plan.values())), strict=True))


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
    meaning = meaning_of(without_unit(_name(characteristic)))
    # The symbol or the flank may stand in another field. A plain number there only counts the characteristics.
    if name and (isinstance(meaning, Doubtful | Unrelated) or _names_if_on_gear(meaning)):
        for further in (short, number):
            if any(map(str.isalpha, further)):
                joined = meaning_of(f"{without_unit(name)} {further}")
                is_open = isinstance(meaning, Unrelated) or _is_vague(meaning)
                if isinstance(joined, Named) or (isinstance(joined, Doubtful) and is_open):
                    meaning = joined
    unit = _unit(characteristic)
    if _is_vague(meaning) and unit.lower() in ("°", "deg", "n", "kn", "%"):
        return Unrelated()
    return meaning_with_unit(meaning, unit)


def _is_vague(meaning: Meaning) -> bool:
    return isinstance(meaning, Doubtful) and meaning.needs_other_gear_rows


def _unit(characteristic: Characteristic) -> str:
    return unit_of(_name(characteristic), characteristic[2142]) or ""


def _with_units(plan: _Plan) -> tuple[_Plan, list[Notice], list[Characteristic]]:
    """Where K2142 is missing, the sizes of the numbers must show the unit. Also return what may yet be in inches."""
    lacking = {each: row for each, row in plan.items() if isinstance(row.meaning, Named) and not row.unit}
    units = {}
    for each, row in lacking.items():
        numbers = [row.lower, row.upper] if row.has_limits else [reading.value for reading in each.readings]
        units[each] = max((abs(number) for number in numbers if number), default=Decimal(0))
    if not lacking:
        return plan, [], []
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
    in_doubt = list(lacking) if sizes[-1] <= _LARGEST_IN_INCHES else []
    return plan | completed, [Notice(code="unit_assumed", message=message)], in_doubt


def _if_in_inches(rows: list[Row]) -> list[Shortfall]:
    """A row's own limits hold in any unit. A class or a part's limit must be kept in inches too."""
    reason = "{!r} has no unit, and could be in mm or in inches. Add a line such as `K2142/0 mm`."
    return [
        Shortfall(
            (row.meaning.name,),
            row.meaning.flank,
            reason.format(row.label),
            abs(float(row.value)) * UM_PER_UNIT["inch"],
        )
        for row in rows
        if isinstance(row.meaning, Named) and row.value is not None
    ]


def _labelled(part: Part, plan: _Plan, left_out: list[Part], context: ReadContext) -> MachineResults:
    """Return what all the gears of a part have in common."""
    number = label(part[1001])
    shortfalls = [shortfall for row in plan.values() for shortfall in shortfalls_of_unit(row)]
    shortfalls += [shortfall_of_sign(row) for each, row in plan.items() if each.lacks_minus_sign]
    namesakes = [each for each in left_out if each[1001] == part[1001]]
    if unused := [each for other in namesakes for each in other.characteristics if each.readings]:
        reason = (
            f"{_name(unused[0])!r} (line {unused[0].line}) stands in another section with the same part number, and "
            "was not judged. Put all of a gear's characteristics in one part."
        )
        shortfalls.append(Shortfall((), None, reason))
    described = [part.fields, *(each.fields for each in (*part.characteristics, *unused))]
    return MachineResults(
        known_part(number, context),
        station=label(part[1202]) or label(part[1201]),
        stage=label(part[1086]),
        stated_part_number=number,
        shortfalls=tuple(shortfalls),
        notices=tuple(_left_out(left_out)),
        results_digest=digest([sorted(fields.items()) for fields in described]),
    )


def _first(run: Run, key: int) -> str:
    """Return a field of the gear. A filler's counts last, as it may be a stand-in too."""
    return next((each[key] for each in sorted(run.values(), key=lambda each: each.is_filler) if each[key]), "")


def _as_written(run: Run) -> list[object]:
    return [(each.index, sorted((reading.shared | reading.own).items())) for each, reading in run.items()]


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
