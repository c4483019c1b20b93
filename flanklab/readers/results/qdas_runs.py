"""Which of a Q-DAS part's values were measured on one gear. The format itself does not say."""

from collections import Counter, defaultdict

from flanklab.errors import InputError
from flanklab.readers.results.qdas_syntax import Characteristic, Part, Reading

Run = dict[Characteristic, Reading]
_SERIAL, _TIME = 14, 4


def runs_of(part: Part) -> list[Run]:
    """Sort values into gears: in order where each characteristic has one for every gear, else by serial or time."""
    measured = [each for each in part.characteristics if each.readings]
    counts = {len(each.readings) for each in measured}
    if len(counts) <= 1:
        runs = [
            dict(zip(measured, readings, strict=True))
            for readings in zip(*(each.readings for each in measured), strict=True)
        ]
        if all(len({reading[_SERIAL] for reading in run.values()} - {""}) <= 1 for run in runs):
            return runs
    if by_serial := _by_field(measured, _SERIAL):
        return by_serial
    if len(counts) > 1 and len(by_time := _by_field(measured, _TIME)) == max(counts):
        return by_time
    raise InputError(
        f"the values of part {part[1001][:40]!r} cannot be sorted into gears: its characteristics have "
        f"{min(counts)} to {max(counts)} values. The file may be cut off; else give each value its serial in K0014",
        line=measured[-1].readings[-1].line,
    )


def _by_field(characteristics: list[Characteristic], key: int) -> list[Run]:
    runs: dict[tuple[str, int], Run] = defaultdict(dict)
    for characteristic in characteristics:
        seen: Counter[str] = Counter()
        for reading in characteristic.readings:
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
    usual = set.intersection(*({*each.own, *each.shared} for each in others)) if others else set()
    if usual & {2, _TIME, _SERIAL} - {*last.own, *last.shared}:
        return last
    if text.count("\n") + 1 != last.line or len(last.own) > 1:
        return None
    decimals = max((_decimals(each) for each in others), default=0)
    return last if not 0 < decimals <= _decimals(last) else None


def _decimals(reading: Reading) -> int:
    return len(reading[1].replace(",", ".").partition(".")[2])
