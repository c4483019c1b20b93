"""Tables with a row for each tooth: pitch and runout."""

from dataclasses import replace

import numpy as np

from flanklab.errors import InputError
from flanklab.model.measurement import CurveMeasurement, Pitch
from flanklab.model.part import Part
from flanklab.readers.consistency import no_such_tooth
from flanklab.readers.pitch import check_one_per_tooth, pitch_figures_um
from flanklab.readers.tables.columns import ANGLES, DEVIATIONS, PER_TOOTH, PLACES, Column, column_of
from flanklab.readers.tables.pitch_kind import pitch_of
from flanklab.readers.tables.table import Series, Table
from flanklab.readers.tables.unit_conversion import deviations_um
from flanklab.readers.tables.unused import could_be_measured, not_used
from flanklab.readers.text.units import UM_PER_UNIT
from flanklab.readers.text.words import flank_of, meanings_of
from flanklab.schema import Floats, Integers
from flanklab.vocabulary import Flank

_CLOSING_UM = 0.5
# A highest and a lowest value may stand below the teeth without a name.
_MOST_SUMMARY_ROWS = 2


def per_tooth_measurement(table: Table, part: Part) -> CurveMeasurement:
    found = [(_named_by_title(column, table), values) for column, values in table.having(*DEVIATIONS)]
    for column, _ in table.having(*PLACES):
        message = f"{column.heading!r} was passed over: pitch is taken as probed on the reference circle, at mid-face."
        table.warn("column_ignored", message)
    table.unused.extend(each for each in table.having(*PLACES, *ANGLES) if could_be_measured(each[1]))
    teeth = _teeth(table, part)
    by_flank: dict[Flank, list[Series]] = {}
    runouts = []
    for column, values_um in deviations_um(table, found, part):
        if column.role == "runout":
            runouts.append(_by_tooth(column, values_um, teeth, table, part))
            continue
        signs = table.flank_signs(column)
        for sign in np.unique(signs[np.isfinite(values_um)]):
            of_flank_um = _by_tooth(column, np.where(signs == sign, values_um, np.nan), teeth, table, part)
            by_flank.setdefault(flank_of(sign), []).append((column, of_flank_um))
    if len(runouts) > 1:
        raise InputError("two columns hold runout: leave one out, or name it ignore in the column map")
    pitch = {flank: pitch_of(by_flank[flank], flank, table) for flank in sorted(by_flank)}
    table.unused[:] = [each for each in table.unused if not _repeats_pitch_jumps(each, pitch)]
    return CurveMeasurement(part, pitch=pitch, runout_um=runouts[0] if runouts else None)


def _repeats_pitch_jumps(series: Series, pitch: dict[Flank, Pitch]) -> bool:
    """Tell whether this is a column of fu that follows from the pitch beside it, in whichever unit."""
    largest = float(np.nanmax(np.abs(series[1]))) * series[0].scale
    jumps_um = [pitch_figures_um(each)["pitch_jump"] for each in pitch.values()]
    return "jump" in meanings_of(series[0].heading) and any(
        abs(largest * unit_um - jump_um) <= _CLOSING_UM + 0.1 * jump_um
        for unit_um in UM_PER_UNIT.values()
        for jump_um in jumps_um
    )


def _named_by_title(column: Column, table: Table) -> Column:
    """A column that says only `left` or `deviation` holds what the title says."""
    if column.role != "deviation":
        return column
    counts_pitches = any("pitch" in meanings_of(each.heading) for each, _ in table.having("tooth"))
    topic = table.titles.get("topic", "pitch" if counts_pitches else "")
    if column.kind or column.tooth or column_of(topic).role not in PER_TOOTH or table.having(*PER_TOOTH):
        raise InputError(
            "the heading does not say what was measured: name it, there or in the column map, as cumulative_left_um, "
            "single_left_um, runout_um or ignore. A trace needs a column roll_mm or face_mm",
            field=column.heading,
        )
    return replace(column, heading=f"{topic} {column.heading}", role=column_of(topic).role)


def _teeth(table: Table, part: Part) -> Integers:
    """Return the number of each row's tooth; −1 for a row that has none."""
    if (found := table.one("tooth")) is None:
        if len(table.lines) != part.teeth:
            raise InputError(f"{len(table.lines)} rows for {part.teeth} teeth, and no tooth column: add one")
        table.warn("teeth_assumed", "The table has no tooth column, so its rows were taken as teeth 1, 2, 3 and so on.")
        return np.arange(1, part.teeth + 1)
    filled = table.filled_down("tooth") if table.having("flank") else None
    teeth = np.nan_to_num(found[1] if filled is None else filled, nan=-1).astype(np.intp)
    if len(nameless := table.lines[teeth < 0]) > _MOST_SUMMARY_ROWS:
        cause = f"{len(nameless)} rows of values name no tooth: number them, or delete them"
        raise InputError(cause, line=int(nameless[0]))
    for row in np.flatnonzero(teeth < 0):
        table.warn("row_ignored", f"Line {table.lines[row]} names no tooth, and was passed over.")
        if not all(_sums_up(values[row], values[teeth >= 0]) for _, values in table.having(*DEVIATIONS)):
            remedy = "Give it its tooth or a name such as max, or delete it"
            table.shortfalls.append(not_used(f"Line {table.lines[row]}, which names no tooth,", remedy))
    if (teeth == 0).any() and teeth.max() < part.teeth:
        table.warn("teeth_renumbered", "The table counts teeth from 0. The result counts them from 1.")
        teeth = np.where(teeth < 0, teeth, teeth + 1)
    if teeth.max() > part.teeth + 1:
        raise no_such_tooth(teeth.max(), part, int(table.lines[teeth.argmax()]))
    return teeth


def _sums_up(value: float, column: Floats) -> bool:
    """Tell whether a cell below a column is empty, or is its sum or range, or lies within its values."""
    if np.isnan(value) or np.isnan(column).all():
        return bool(np.isnan(value))
    low, high = np.nanmin(column), np.nanmax(column)
    summaries = [np.nansum(column), high - low, -low]
    return bool(low <= value <= high or np.isclose(value, summaries, rtol=0.02).any())


def _by_tooth(column: Column, values_um: Floats, teeth: Integers, table: Table, part: Part) -> Floats:
    rows = np.flatnonzero(np.isfinite(values_um) & (teeth >= 0))
    placed_um = np.full(part.teeth + 2, np.nan)
    placed_um[teeth[rows][::-1]] = values_um[rows][::-1]
    for row in rows[placed_um[teeth[rows]] != values_um[rows]][:1]:
        cause = f"tooth {teeth[row]} stands twice, with different values: keep one row, or tell them apart by a column"
        raise InputError(f"{cause} flank or serial", line=int(table.lines[row]), field=column.heading)
    for extra, same in ((0, part.teeth), (part.teeth + 1, 1)):
        if np.isfinite(placed_um[extra]):
            if not abs(placed_um[extra] - placed_um[same]) <= _CLOSING_UM:
                raise no_such_tooth(extra, part, int(table.lines[np.argmax(teeth == extra)]))
            table.warn("row_ignored", f"Tooth {extra} repeats tooth {same} to close the circle, and was passed over.")
    check_one_per_tooth(placed_um[1:-1], part.teeth, column.heading)
    return placed_um[1:-1]
