"""Tables with a row for each tooth: pitch and runout."""

import re

import numpy as np

from flanklab.errors import InputError
from flanklab.model.measurement import CurveMeasurement, Pitch
from flanklab.model.part import Part
from flanklab.readers.consistency import no_such_tooth
from flanklab.readers.pitch import check_one_per_tooth, pitch_from_singles
from flanklab.readers.tables.columns import DEVIATIONS, PER_TOOTH, PLACES, Column, column_of
from flanklab.readers.tables.table import Series, Table
from flanklab.readers.tables.unit_conversion import deviations_um
from flanklab.readers.text.words import flank_of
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
        raise InputError("two columns hold runout: leave one out, or map it with --column HEADING=ignore")
    pitch = {flank: _pitch(by_flank[flank], flank, table) for flank in sorted(by_flank)}
    return CurveMeasurement(part, pitch=pitch, runout_um=runouts[0] if runouts else None)


def _named_by_title(column: Column, table: Table) -> Column:
    """A column that says only `left` or `deviation` holds what the title says."""
    if column.role != "deviation":
        return column
    topic = table.titles.get("topic", "")
    if column.kind or column.tooth or column_of(topic).role not in PER_TOOTH or table.having(*PER_TOOTH):
        raise InputError(
            "the heading does not say what was measured: name it, or map it with --column, as cumulative_left_um, "
            "single_left_um, runout_um or ignore. A trace needs a column roll_mm or face_mm",
            field=column.heading,
        )
    return Column(f"{topic} {column.heading}", column_of(topic).role, column.unit, column.flank, sign=column.sign)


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
    for line in nameless:
        table.warn("row_ignored", f"Line {line} names no tooth, and was passed over.")
    if (teeth == 0).any() and teeth.max() < part.teeth:
        table.warn("teeth_renumbered", "The table counts teeth from 0. The result counts them from 1.")
        teeth = np.where(teeth < 0, teeth, teeth + 1)
    if teeth.max() > part.teeth + 1:
        raise no_such_tooth(teeth.max(), part, int(table.lines[teeth.argmax()]))
    return teeth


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


def _pitch(found: list[Series], flank: Flank, table: Table) -> Pitch:
    if len(found) > 1:
        return _from_both(found, flank)
    column, values_um = found[0]
    if (column.role if column.role != "pitch" else _single_or_cumulative(column, values_um, table)) == "cumulative":
        return Pitch(values_um)
    pitch, notices = pitch_from_singles(values_um, flank)
    table.notices.extend(notices)
    return pitch


def _from_both(found: list[Series], flank: Flank) -> Pitch:
    for (summed, cumulative_um), (single, single_um) in (found, found[::-1]) if len(found) == 2 else ():
        if summed.role == "single" or single.role == "cumulative":
            continue
        pitch = Pitch(cumulative_um)
        leeway_um = max(0.2, 1.5 * max(_rounding_um(cumulative_um), _rounding_um(single_um))) + 1e-9
        # Some machines write a pitch beside the tooth that it starts at, and some leave the gauge's offset in.
        for stated_um in (single_um, np.roll(single_um, 1), single_um - np.nanmean(single_um)):
            if not (np.abs(pitch.single_um - stated_um) > leeway_um).any():
                return pitch
    headings = " and ".join(repr(column.heading) for column, _ in found[:3])
    raise InputError(
        f"{headings} disagree as single and cumulative pitch of the {flank} flank: state each one's flank, or keep "
        "one and map the other with --column HEADING=ignore"
    )


def _rounding_um(values_um: Floats) -> float:
    known_um = values_um[np.isfinite(values_um)]
    return next((step for step in (1.0, 0.5) if not (known_um % step).any()), 0.1)


def _single_or_cumulative(column: Column, values_um: Floats, table: Table) -> str:
    """Only case tells fp from Fp, so the heading is held against the data: single deviations add up to zero."""
    symbol = re.search(r"(?<![A-Za-z])[Ff]p(?![a-km-qs-z])", column.heading)
    sum_um, sizes_um = float(np.nansum(values_um)), np.abs(values_um)
    rounding_um = max(0.2, _rounding_um(values_um)) * np.sqrt(len(values_um))
    missed_um = 2 * np.isnan(values_um).sum() * np.nanmax(sizes_um)
    closes = abs(sum_um) <= max(rounding_um, 0.1 * np.nansum(sizes_um)) + missed_um
    remedy = "Name the column single_left_um or cumulative_left_um (or right), or map it so with --column"
    if not np.nanmax(sizes_um):
        return "cumulative"
    if symbol and symbol[0] == "fp":
        if closes:
            return "single"
        cause = f"fp means single deviations, but these add up to {sum_um:.1f} µm instead of zero, as Fp would"
        raise InputError(f"{cause}. {remedy}", field=column.heading)
    if symbol:
        if abs(sum_um) <= rounding_um:
            message = f"{column.heading!r} was read as cumulative, as Fp says. It adds up to zero, as fp would too."
            table.warn("pitch_kind_assumed", message)
        return "cumulative"
    if closes:
        cause = "the heading is ambiguous, and the values fit both single (fp) and cumulative (Fp) deviations"
        raise InputError(f"{cause}. {remedy}", field=column.heading)
    message = (
        f"{column.heading!r} was read as cumulative: it adds up to {sum_um:.1f} µm, and single deviations to zero."
    )
    table.warn("pitch_kind_assumed", message)
    return "cumulative"
