"""The values beneath one flank's traces."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flanklab.model.results import Characteristic, Evaluation
from flanklab.report import wording
from flanklab.report.model.tables import Cell, worst_cell
from flanklab.vocabulary import TRACE_NAMES, Basis, TraceKind


class Place(NamedTuple):
    """Which column a value stands in. A result file can have several values for one tooth, or name no tooth."""

    tooth: int | None
    position_mm: float | None
    repeat: int = 0


Placed = dict[Place, list[Characteristic]]


@dataclass(frozen=True)
class TraceRow:
    """One characteristic under one limit. Where a file gives its teeth different limits, each has a row."""

    name: str
    symbol: str
    label: str
    # One for each column.
    cells: tuple[Cell | None, ...]
    # This and the rest cover every tooth, shown or not. Mean and spread are of each tooth's middle trace.
    worst: Cell
    worst_tooth: int | None
    mean: str
    spread: str
    limit: str
    basis: Basis | None


def is_traced(characteristic: Characteristic) -> bool:
    return any(characteristic.name in names for names in TRACE_NAMES.values())


def planes_note(evaluation: Evaluation, kind: TraceKind) -> list[str]:
    """Explain why the worst value may lie far from the mean, where a tooth has several traces."""
    places = Counter(
        (each.name, each.flank, each.tooth) for each in evaluation.characteristics if each.name in TRACE_NAMES[kind]
    )
    return ["Mean and spread are those of each tooth's middle trace."] * (max(places.values(), default=0) > 1)


def placed_values(values: Sequence[Characteristic], traced: Sequence[Place]) -> Placed:
    """Give each value its column. One with no position goes under its tooth's middle trace, the first in `traced`."""
    middle_mm = {place.tooth: place.position_mm for place in reversed(traced)}
    placed: Placed = {place: [] for place in traced}
    seen: Counter[tuple[str, int | None, float | None]] = Counter()
    for each in values:
        position_mm = middle_mm.get(each.tooth) if each.position_mm is None else each.position_mm
        key = (each.name, each.tooth, position_mm)
        placed.setdefault(Place(each.tooth, position_mm, seen[key]), []).append(each)
        seen[key] += 1
    order = sorted(placed, key=lambda place: (place.tooth or 0, place.position_mm or 0, place.repeat))
    return {place: placed[place] for place in order}


def _by_row(placed: Placed) -> dict[tuple[str, str, Basis | None], dict[Place, Characteristic]]:
    names = [name for each in TRACE_NAMES.values() for name in each]
    rows: dict[tuple[str, str, Basis | None], dict[Place, Characteristic]] = {}
    for place, values in placed.items():
        for each in values:
            rows.setdefault((each.name, wording.limit_text(each), each.basis), {})[place] = each
    return dict(sorted(rows.items(), key=lambda row: names.index(row[0][0])))


def worst_places(placed: Placed, most: int | None) -> list[Place]:
    """Choose each failed row's worst, then other failed ones, each other row's worst, and some around the gear."""
    places = list(placed)
    if most is None or len(places) <= most:
        return places
    worst = []
    for row in _by_row(placed).values():
        value = wording.worst(row.values())
        worst.append((next(place for place, each in row.items() if each is value), value))
    failed = [(wording.severity(each), place) for place in places for each in placed[place] if each.ok is False]
    ranked = [
        *(place for place, value in worst if value.ok is False),
        *(place for _, place in sorted(failed, key=lambda pair: pair[0], reverse=True)),
        *(place for place, _ in worst),
        *(places[index * len(places) // most] for index in range(most)),
    ]
    chosen = list(dict.fromkeys(ranked))[:most]
    return [place for place in places if place in chosen]


def trace_rows(placed: Placed, shown: Sequence[Place], evaluation: Evaluation) -> tuple[TraceRow, ...]:
    summaries = {(summary.name, summary.flank): summary for summary in evaluation.summaries}
    by_row, rows = _by_row(placed), []
    rows_of_name = Counter(name for name, _, _ in by_row)
    for (name, limit, basis), row in by_row.items():
        first = next(iter(row.values()))
        summary = summaries.get((name, first.flank)) if first.flank and rows_of_name[name] == 1 else None
        rows.append(
            TraceRow(
                name,
                first.symbol,
                wording.short_name(first),
                tuple(worst_cell([row[place]], evaluation.standard) if place in row else None for place in shown),
                worst_cell(list(row.values()), evaluation.standard),
                wording.worst(row.values()).tooth,
                wording.tenths(summary.mean_um) if summary else "",
                wording.tenths(summary.spread_um) if summary and summary.teeth > 1 else "",
                limit,
                basis,
            )
        )
    return tuple(rows)
