"""A gear's curves together with the results that the same file states."""

from dataclasses import replace

from flanklab.model.measurement import CurveMeasurement, CylindricalMeasurement, MachineResults, Shortfall
from flanklab.readers.merge import merged
from flanklab.readers.pitch import pitch_figures_um
from flanklab.readers.results.completing import with_settled_meanings
from flanklab.readers.results.measurement import with_rows
from flanklab.readers.results.rows import NamedRow, Row
from flanklab.readers.tables.unit_conversion import spread
from flanklab.readers.text.names import Doubtful, Named, flanks_in
from flanklab.readers.text.units import um_per_unit
from flanklab.vocabulary import FLANKS, PITCH_NAMES, SIMULATED_NAMES, TRACE_NAMES, Flank

# A sheet may round its results to whole µm.
_ROUNDING_UM = 1.0


def with_results(curves: CurveMeasurement, rows: list[Row]) -> CylindricalMeasurement:
    """Add the results that no curve gives. One that a curve gives too counts only where it is worse, and too bad."""
    own, shortfalls, limits = [], [], dict(curves.file_limits)
    for row in with_settled_meanings(rows):
        meaning = row.meaning
        if not isinstance(meaning, Named | Doubtful) or not _is_measured(row.label, meaning, curves):
            doubt = (
                Doubtful((meaning.name,), "it has no unit: add [µm] or [mm]") if isinstance(meaning, Named) else None
            )
            own.append(replace(row, meaning=doubt) if doubt and not um_per_unit(row.unit or "") else row)
        elif row.value is not None and um_per_unit(row.unit or "") and (named := _on_worst_flank(meaning, curves)):
            value = NamedRow(row, named, row.value).as_value()
            if value.file_limit and named == meaning:
                limits.setdefault((value.name, value.flank), value.file_limit)
            if abs(value.value_um) > _of_curves_um(named, curves) + _ROUNDING_UM:
                reason = (
                    f"Line {row.line} states {row.label!r} as {value.value_um:.1f} µm, which is beyond its limit. If "
                    "that is no result of this gear, name it ignore in the column map."
                )
                shortfalls.append(Shortfall((value.name,), value.flank, reason, abs(value.value_um)))
    curves = replace(curves, shortfalls=(*curves.shortfalls, *shortfalls), file_limits=limits)
    return merged(curves, with_rows(MachineResults(curves.part), own)) if own else curves


def _on_worst_flank(meaning: Named | Doubtful, curves: CurveMeasurement) -> Named | None:
    """A pitch figure that names no flank is held against the worse one."""
    if isinstance(meaning, Named):
        return meaning
    if len(meaning.candidates) > 1 or meaning.candidates[0] not in PITCH_NAMES:
        return None
    return max(
        (Named(meaning.candidates[0], flank) for flank in curves.pitch), key=lambda each: _of_curves_um(each, curves)
    )


def _is_measured(label: str, meaning: Named | Doubtful, curves: CurveMeasurement) -> bool:
    if isinstance(meaning, Named):
        return _has_curve(meaning.name, meaning.flank, meaning.tooth, curves)
    flanks = flanks_in(label) or FLANKS
    return any(_has_curve(name, flank, None, curves) for name in meaning.candidates for flank in flanks)


def _has_curve(name: str, flank: Flank | None, tooth: int | None, curves: CurveMeasurement) -> bool:
    if name in (*PITCH_NAMES, "base_pitch"):
        return flank in curves.pitch
    if name in SIMULATED_NAMES:
        return flank in curves.rolls
    if name in ("runout", "thickness_variation"):
        return curves.runout_um is not None if name == "runout" else len(curves.pitch) == 2
    return any(
        name in TRACE_NAMES[each.kind] and each.flank == flank and tooth in (None, each.tooth) for each in curves.traces
    )


def _of_curves_um(named: Named, curves: CurveMeasurement) -> float:
    """Return the figure that the curves give, where that takes no more than a glance at them, and else zero."""
    if named.name == "runout" and curves.runout_um is not None:
        return spread(curves.runout_um)
    pitch = curves.pitch.get(named.flank) if named.flank else None
    return pitch_figures_um(pitch).get(named.name, 0.0) if pitch else 0.0
