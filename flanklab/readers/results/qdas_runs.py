"""Which of a Q-DAS part's values were measured on one gear. The format itself does not say."""

from collections import Counter, defaultdict

from flanklab.errors import InputError
from flanklab.readers.results.qdas_syntax import Characteristic, Part, Reading

Run = dict[Characteristic, Reading]
_Columns = dict[Characteristic, list[Reading]]
_SERIAL, _TIME = 14, 4


def runs_of(part: Part) -> list[Run]:
    """Sort values into gears: in order where each characteristic has one for every gear, else by serial or time."""
    written = {each: each.readings for each in part.characteristics if each.readings}
    if (runs := _sorted(written)) is not None:
        return runs
    # Fillers and headings seldom have a serial or a time, and may be there for some gears alone.
    measured = {each: _without_last_fillers(each.readings) for each in written if not each.is_heading}
    if runs := _sorted(measured):
        return runs
    unfilled = {each: [reading for reading in own if not reading.is_filler] for each, own in measured.items()}
    if runs := _by_field(unfilled, _SERIAL):
        return runs
    counts = [len(readings) for readings in written.values()]
    raise InputError(
        f"the values of part {part[1001][:40]!r} cannot be sorted into gears: its characteristics have "
        f"{min(counts)} to {max(counts)} values. The file may be cut off; else give each value its serial in K0014",
        line=[*written.values()][-1][-1].line,
    )


def is_filler(run: Run) -> bool:
    """Tell whether the run only holds a place: it has fillers, and beside them nothing that was measured."""
    readings = [reading for each, reading in run.items() if not each.is_group or reading.value]
    return any(each.is_filler for each in readings) and all(
        each.is_filler or not (each[1] or each[21]) for each in readings
    )


def _without_last_fillers(readings: list[Reading]) -> list[Reading]:
    return readings[: max((count for count, each in enumerate(readings, 1) if not each.is_filler), default=0)]


def _sorted(columns: _Columns) -> list[Run] | None:
    columns = {each: readings for each, readings in columns.items() if readings}
    counts = {len(readings) for readings in columns.values()}
    if len(counts) <= 1:
        runs = [dict(zip(columns, readings, strict=True)) for readings in zip(*columns.values(), strict=True)]
        if all(len({reading[_SERIAL] for reading in run.values()} - {""}) <= 1 for run in runs):
            return runs
    if by_serial := _by_field(columns, _SERIAL):
        return by_serial
    if len(counts) > 1 and len(by_time := _by_field(columns, _TIME)) == max(counts):
        return by_time
    return None


def _by_field(columns: _Columns, key: int) -> list[Run]:
    runs: dict[tuple[str, int], Run] = defaultdict(dict)
    for characteristic, readings in columns.items():
        seen: Counter[str] = Counter()
        for reading in readings:
            if not reading[key]:
                return []
            runs[reading[key], seen[reading[key]]][characteristic] = reading
            seen[reading[key]] += 1
    return list(runs.values())


def cut_off_reading(parts: list[Part], text: str) -> Reading | None:
    """Return the file's last value, if it looks cut short beside the others. The format has no end mark."""
    readings = [reading for part in parts for each in part.characteristics for reading in each.readings]
    if not readings:
        return None
    *others, last = sorted(readings, key=lambda reading: reading.line)
    if last.is_filler:
        return None
    is_line_whole = text.count("\n") + 1 != last.line
    if _usual_fields(last, others, is_line_whole=is_line_whole) - {*last.own, *last.shared}:
        return last
    if is_line_whole or len(last.own) > 1:
        return None
    decimals = max((_decimals(each) for each in others), default=0)
    return last if not 0 < decimals <= _decimals(last) else None


def _usual_fields(last: Reading, others: list[Reading], *, is_line_whole: bool) -> set[int]:
    """Return the fields that would follow the last value, as they follow every other."""
    others = [each for each in others if not each.is_filler]
    if last.is_on_bare_line and is_line_whole:
        # Nothing on its line can be lost. Many programs give the time with a line's first value alone.
        fields = [{*each.shared} for each in others]
    else:
        fields = [{*each.own, *each.shared} for each in others]
    # One value with a time or a serial shows no habit, unless that was meant for all.
    is_habit = len(others) > 1 or any(each.shared for each in others) or not is_line_whole
    return set.intersection(*fields, {2, _TIME, _SERIAL} if is_habit else {2}) if fields else set()


def _decimals(reading: Reading) -> int:
    return len(reading[1].replace(",", ".").partition(".")[2])
