"""The tables of values that belong to a whole flank or to the whole gear."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from flanklab.model.results import Characteristic, Evaluation, Size
from flanklab.report import wording
from flanklab.report.model.tables import Cell, Table, worst_cell
from flanklab.report.model.trace_rows import is_traced
from flanklab.vocabulary import SIMULATED_NAMES, Basis, Origin

_ROLL_FIGURES = (
    ("long_wave_um", "long wave", "µm"),
    ("short_wave_um", "short wave", "µm"),
    ("dynamic_um_per_rad2", "dynamic", "µm/rad²"),
    ("dynamic_spline_um_per_rad2", "by spline", "µm/rad²"),
)


class ValueRow(NamedTuple):
    symbol: str
    label: str
    flank: str | None
    value: Cell
    unit: str | None = "µm"
    limit: str = ""
    basis: Basis | None = None


def pitch_rows(evaluation: Evaluation) -> list[ValueRow]:
    """Return pitch and runout, with any value that has no place in a trace chart because its flank is not stated."""
    rest = (each for each in evaluation.characteristics if not (is_traced(each) and each.flank))
    return _rows((each for each in rest if each.name not in SIMULATED_NAMES), evaluation.standard)


def single_flank_rows(evaluation: Evaluation) -> list[ValueRow]:
    rows = _rows((each for each in evaluation.characteristics if each.name in SIMULATED_NAMES), evaluation.standard)
    for member, label, unit in _ROLL_FIGURES:
        for flank, roll in (evaluation.single_flank or {}).items():
            text = wording.tenths(getattr(roll, member)) if unit == "µm" else f"{getattr(roll, member):.0f}"
            rows.append(ValueRow("", label, flank, Cell(text, origin=roll.origin), unit))
    return rows


def other_rows(evaluation: Evaluation) -> list[ValueRow]:
    """Return a result file's further rows, the figures that have a noise limit, and a bevel gear's values."""
    rows = []
    for other in evaluation.other_results:
        text, limit = wording.value_and_limit(other)
        origin: Origin = "measured" if other.name else "machine"
        value = Cell(text, other.ok, origin="simulated" if wording.is_simulated(other, evaluation) else origin)
        basis: Basis = "drawing" if other.name else "file"
        flank = None if evaluation.bevel else other.flank  # A bevel gear's labels name their flank.
        rows.append(ValueRow("", wording.label_of(other), flank, value, other.unit, limit, basis if limit else None))
    return rows


def _rows(characteristics: Iterable[Characteristic], standard: str | None) -> list[ValueRow]:
    groups: dict[tuple[str, str | None, str, Basis | None], list[Characteristic]] = {}
    for each in characteristics:
        groups.setdefault((each.name, each.flank, wording.limit_text(each), each.basis), []).append(each)
    return [
        ValueRow(group[0].symbol, wording.short_name(group[0]), flank, worst_cell(group, standard), "µm", limit, basis)
        for (_, flank, limit, basis), group in groups.items()
    ]


def value_table(rows: Sequence[ValueRow], overlaid: Sequence[ValueRow] = ()) -> Table:
    """Lay out the rows, with the values of an overlaid measurement in brackets beside them."""
    twins = {row[:3]: replace(row.value, text=f"[{row.value.text}]") for row in overlaid}
    return Table.of(
        ("", "flank", "value", "overlaid", "unit", "limit", "from", "class", "", "origin"),
        [
            (
                *(f"{row.symbol} {row.label}".strip(), row.flank, row.value, twins.get(row[:3]), row.unit),
                *(row.limit, row.basis, row.value.class_, row.value.outcome, row.value.origin),
            )
            for row in rows
        ],
    )


def size_table(sizes: Sequence[Size]) -> Table:
    rows = []
    for size in sizes:
        sizes_mm = (size.value_mm, size.min_mm, size.max_mm, size.nominal_mm, size.lower_mm, size.upper_mm)
        numbers = (None if mm is None else f"{mm:.{wording.size_decimals(size)}f}" for mm in sizes_mm)
        rows.append([size.name.replace("_", " "), *numbers, "outside" if wording.is_outside(size) else ""])
    return Table.of(("", "mean", "least", "greatest", "nominal", "lower", "upper", ""), rows)
