"""Whether a column holds single or cumulative pitch deviations, by its heading and its values."""

import re

import numpy as np

from flanklab.errors import InputError
from flanklab.model.measurement import Pitch, Shortfall
from flanklab.readers.pitch import pitch_figures_um, pitch_from_singles
from flanklab.readers.tables.columns import Column
from flanklab.readers.tables.table import Series, Table
from flanklab.readers.text.words import meanings_of
from flanklab.schema import Floats
from flanklab.vocabulary import Flank

_REMEDY = "Name the column single_left_um or cumulative_left_um (or right), in its heading or in the column map"


def pitch_of(found: list[Series], flank: Flank, table: Table) -> Pitch:
    if len(found) > 1:
        return _from_both(found, flank)
    column, values_um = found[0]
    from_singles, notices = pitch_from_singles(values_um, flank)
    readings = {"cumulative": Pitch(values_um), "single": from_singles}
    kind, *others = _believable_kinds(column, values_um, table) if column.role == "pitch" else [column.role]
    table.notices.extend(notices if kind == "single" else [])
    for other in others:
        figures_um = pitch_figures_um(readings[other])
        reason = (
            f"{column.heading!r} was read as {kind} deviations, but may hold {other} ones, which give fp "
            f"{figures_um['single_pitch']:.1f} µm and Fp {figures_um['total_pitch']:.1f} µm. {_REMEDY}."
        )
        table.shortfalls.extend(Shortfall((name,), flank, reason, size_um) for name, size_um in figures_um.items())
    return readings[kind]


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
        "one and name the other ignore in the column map"
    )


def _rounding_um(values_um: Floats) -> float:
    known_um = values_um[np.isfinite(values_um)]
    return next((step for step in (1.0, 0.5) if not (known_um % step).any()), 0.1)


def _believable_kinds(column: Column, values_um: Floats, table: Table) -> list[str]:
    """Return what the column may hold, the likelier first.

    Only case tells fp from Fp, so the heading is held against the data. Single deviations add up to zero, unless they
    are a comparator's readings against one pitch. Cumulative ones seldom cross most of their range in one step.
    """
    symbol = re.search(r"(?<![A-Za-z])[Ff]p(?![a-km-qs-z])", column.heading)
    sum_um, sizes_um = float(np.nansum(values_um)), np.abs(values_um)
    rounding_um = max(0.2, _rounding_um(values_um)) * np.sqrt(len(values_um))
    missed_um = 2 * np.isnan(values_um).sum() * np.nanmax(sizes_um)
    closes = abs(sum_um) <= max(rounding_um, 0.1 * np.nansum(sizes_um)) + missed_um
    as_cumulative_um = pitch_figures_um(Pitch(values_um))
    is_jagged = as_cumulative_um["single_pitch"] > 0.75 * as_cumulative_um["total_pitch"]
    if not np.nanmax(sizes_um):
        return ["cumulative"]
    # A sheet that names a comparator may also have summed its readings.
    is_reading = is_jagged or "value" in meanings_of(column.heading)
    if table.titles.get("method") == "comparator" and is_reading and not (symbol and symbol[0] == "Fp"):
        return ["single"]
    if symbol and symbol[0] == "fp":
        if closes:
            return ["single"]
        cause = f"fp means single deviations, but these add up to {sum_um:.1f} µm instead of zero, as Fp would"
        raise InputError(f"{cause}. {_REMEDY}", field=column.heading)
    if symbol:
        if abs(sum_um) > rounding_um:
            return ["cumulative"]
        message = f"{column.heading!r} was read as cumulative, as Fp says. It adds up to zero, as fp would too."
        table.warn("pitch_kind_assumed", message)
        return ["cumulative", "single"] if is_jagged else ["cumulative"]
    if closes:
        cause = "the heading is ambiguous, and the values fit both single (fp) and cumulative (Fp) deviations"
        raise InputError(f"{cause}. {_REMEDY}", field=column.heading)
    kinds = ["single", "cumulative"] if is_jagged else ["cumulative", "single"]
    message = (
        f"{column.heading!r} may hold cumulative deviations, or a comparator's readings of single pitches. By the "
        f"shape of their curve they were read as {kinds[0]} deviations. {_REMEDY}."
    )
    table.warn("pitch_kind_assumed", message)
    return kinds
