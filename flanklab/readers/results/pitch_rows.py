"""One entry for each flank's pitch characteristic, however many rows the file has for it."""

from collections import defaultdict
from dataclasses import replace

from flanklab.model.measurement import Shortfall, Value
from flanklab.model.results import OtherResult
from flanklab.readers.results.rows import NamedRow

# Rows by tooth are then points of a curve, and the characteristic is that curve's range.
_RANGES = ("total_pitch", "runout", "thickness_variation")


def value_over_teeth(rows: list[NamedRow], teeth: int | None) -> tuple[Value, list[OtherResult], list[Shortfall]]:
    """Return the largest value that the rows give. The others keep their own limits, so that none hides a failure."""
    if len(rows) == 1:
        return replace(rows[0].as_value(), tooth=None, position_mm=None), [], []
    whole = [row for row in rows if row.meaning.tooth is None]
    planes: dict[float | None, list[NamedRow]] = defaultdict(list)
    for row in rows:
        if row.meaning.tooth is not None:
            planes[row.meaning.position_mm].append(row)
    stated = max(whole, key=lambda row: row.as_value().value_um, default=None)
    candidates = [*([stated.as_value()] if stated else []), *map(_over_teeth, planes.values())]
    entry = max(candidates, key=lambda value: value.value_um)
    if stated:
        entry = replace(candidates[0], value_um=entry.value_um)
    shortfalls = []
    counted = min((len({row.meaning.tooth for row in plane}) for plane in planes.values()), default=0)
    if not stated and teeth and counted < teeth:
        reason = f"The file has rows like {rows[0].row.label!r} for only {counted} of the {teeth} teeth."
        shortfalls.append(Shortfall((entry.name,), entry.flank, reason))
    others = [_as_other(row) for row in rows if row is not stated]
    return replace(entry, tooth=None, position_mm=None), others, shortfalls


def _over_teeth(rows: list[NamedRow]) -> Value:
    largest = max((row.as_value() for row in rows), key=lambda value: value.value_um)
    if largest.name not in _RANGES or len(rows) == 1:
        return largest
    signed_um = [row.signed_um for row in rows]
    # Limits on both sides of zero are meant for each point, and not for the range.
    is_for_points = any((each.row.lower or 0) < 0 for each in rows)
    limit = None if is_for_points else largest.file_limit
    return replace(largest, value_um=max(signed_um) - min(signed_um), file_limit=limit)


def _as_other(named: NamedRow) -> OtherResult:
    """Limits from zero upward are those of a magnitude, so they are made to hold for either sign."""
    row = named.row
    return (replace(row, lower=-row.upper) if not row.lower and row.upper and row.upper > 0 else row).as_other(
        named.value
    )
