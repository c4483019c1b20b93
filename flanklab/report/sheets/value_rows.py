"""The tables of values that belong to a whole flank or to the whole gear."""

from collections.abc import Iterable
from dataclasses import dataclass

from flanklab.geometry.bevel.settings import Side
from flanklab.model.results import Characteristic, Evaluation
from flanklab.report import wording
from flanklab.report.sheets.cells import Cell, cell_of
from flanklab.report.sheets.trace_rows import is_charted
from flanklab.vocabulary import SIMULATED_NAMES, Basis, Flank


@dataclass(frozen=True)
class ValueRow:
    symbol: str
    label: str
    flank: Flank | Side | None
    value: Cell
    unit: str = "µm"
    limit: str = ""
    basis: Basis | None = None


def pitch_rows(evaluation: Evaluation) -> tuple[ValueRow, ...]:
    """Pitch and runout, with any value that has no place in a trace chart because its flank is not stated."""
    rest = (each for each in evaluation.characteristics if not is_charted(each) and each.name not in SIMULATED_NAMES)
    return _rows(rest, evaluation.standard)


def single_flank_rows(evaluation: Evaluation) -> tuple[ValueRow, ...]:
    """Each value's `origin` says whether it is simulated."""
    graded = _rows((each for each in evaluation.characteristics if each.name in SIMULATED_NAMES), evaluation.standard)
    return graded + tuple(
        ValueRow(
            "",
            label.partition(", ")[0],
            flank,
            Cell(wording.roll_figure(field, getattr(roll, field)), origin=roll.origin),
            label.partition(", ")[2] or "µm",
        )
        for field, label in wording.ROLL_FIGURES
        for flank, roll in (evaluation.single_flank or {}).items()
    )


def single_flank_notes(evaluation: Evaluation) -> tuple[str, ...]:
    notes = [wording.comparison_text(flank, each) for flank, each in evaluation.comparison.items()]
    if evaluation.simulation:
        notes.append("Simulated values are computed from the measured flanks, rigid and unloaded, not by a tester.")
        notes.append(wording.master_text(evaluation.simulation.master))
    return tuple(notes)


def other_rows(evaluation: Evaluation) -> tuple[ValueRow, ...]:
    """A result file's further rows, the figures that the part has a noise limit for, and a bevel gear's values."""
    rows = []
    for other in evaluation.other_results:
        value, lower, upper = wording.other_numbers(other)
        cell = Cell(value, other.ok, origin="measured" if other.name else "machine")
        if wording.is_simulated(other, evaluation):
            cell = Cell(value, other.ok, origin="simulated")
        limit = wording.span_text(lower, upper)
        basis: Basis = "drawing" if other.name else "file"
        rows.append(ValueRow("", other.label, other.flank, cell, other.unit or "", limit, basis if limit else None))
    return tuple(rows)


def _rows(characteristics: Iterable[Characteristic], standard: str | None) -> tuple[ValueRow, ...]:
    groups: dict[tuple[str, Flank | None, str, Basis | None], list[Characteristic]] = {}
    for each in characteristics:
        groups.setdefault((each.name, each.flank, wording.limit_text(each), each.basis), []).append(each)
    return tuple(
        ValueRow(group[0].symbol, wording.label(group[0]), flank, cell_of(group, standard), "µm", limit, basis)
        for (_, flank, limit, basis), group in groups.items()
    )
