"""The rows of one run as a measurement."""

from collections import defaultdict
from dataclasses import replace

from flanklab.errors import InputError
from flanklab.model.measurement import MachineResults, Shortfall, Value
from flanklab.model.part import Part
from flanklab.model.results import Notice, OtherResult, Size
from flanklab.readers.results.pitch_rows import value_over_teeth
from flanklab.readers.results.rows import NamedRow, Row
from flanklab.readers.text.names import Doubtful, Named, NamedSize, Unrelated
from flanklab.schema import MAX_DEVIATION_UM
from flanklab.vocabulary import FLANKS, TRACE_NAMES, Flank

_BY_TOOTH = frozenset(name for names in TRACE_NAMES.values() for name in names)
# No gear has deviations or limits like these: the unit is wrong.
_LARGEST_USUAL_UM = 2000
_SMALLEST_TOLERANCE_UM = 0.45


def with_rows(labelled: MachineResults, rows: list[Row]) -> MachineResults:
    """Add the rows to a measurement, each as a characteristic, a size, an other result or a shortfall."""
    part = labelled.part
    missing: list[Row] = []
    groups: dict[tuple[str, Flank | None, int | None], list[NamedRow]] = defaultdict(list)
    sizes: dict[str, Size] = {}
    others: list[OtherResult] = []
    for row in rows:
        meaning, value = row.meaning, row.value
        if value is None or (isinstance(meaning, Named) and abs(row.um(value)) > MAX_DEVIATION_UM):
            missing.append(row)
        elif isinstance(meaning, Named):
            tooth = meaning.tooth if meaning.name in _BY_TOOTH else None
            groups[meaning.name, meaning.flank, tooth].append(NamedRow(row, meaning, value))
        elif isinstance(meaning, NamedSize) and meaning.name not in sizes:
            sizes[meaning.name] = row.as_size(meaning.name)
            # Sizes do not enter the verdict, but a gear that its machine rejected must not pass.
            others += [] if row.admits(value) else [row.as_other(value)]
        else:
            others.append(row.as_other(value))
    _check_unit([row for group in groups.values() for row in group])

    values: list[Value] = []
    shortfalls = [shortfall for row in missing for shortfall in _shortfalls_of_missing(row, part)]
    shortfalls += [
        Shortfall((), None, f"The file has a limit for {row.label!r} (line {row.line}) that could not be read.")
        for row in rows
        if row.has_unreadable_limit
    ]
    for (name, _, _), group in groups.items():
        if name in _BY_TOOTH:
            values += _planes([row.as_value() for row in group])
        else:
            entry, further, lacking = value_over_teeth(group, part.teeth if part else None)
            values.append(entry)
            others += further
            shortfalls += lacking
    doubts = []
    for row in rows:
        if isinstance(row.meaning, Doubtful):
            doubts.append(f"{row.label!r} (line {row.line}) cannot be given a class, as {row.meaning.reason}")
            # Its own limits judge such a row. A class cannot.
            if part or not row.has_limits:
                shortfalls.append(Shortfall(row.meaning.candidates, None, f"{doubts[-1]}."))
    notices = [
        *_listed("no_value", "The file has no valid value for", [repr(row.label) for row in missing]),
        *_listed("ambiguous_results", "Kept as other results:", doubts),
        *_unrecognised_notices(rows, part),
        *_sign_notices(part, values),
    ]
    return replace(
        labelled,
        machine_values=tuple(values),
        sizes=tuple(sizes.values()),
        other_results=tuple(others),
        shortfalls=(*labelled.shortfalls, *shortfalls),
        notices=(*labelled.notices, *notices),
    )


def _planes(values: list[Value]) -> list[Value]:
    """Order the traces of one flank of one tooth. The one nearest their middle stands for the flank."""
    if len(values) == 1:
        return [replace(values[0], position_mm=None)]
    positions_mm = [value.position_mm for value in values if value.position_mm is not None] or [0.0]
    middle_mm = (min(positions_mm) + max(positions_mm)) / 2
    values = sorted(values, key=lambda value: value.position_mm or 0)
    middle = min(values, key=lambda value: 0 if value.position_mm is None else abs(value.position_mm - middle_mm))
    return [replace(value, off_centre=value is not middle) for value in values]


def _shortfalls_of_missing(row: Row, part: Part | None) -> list[Shortfall]:
    reason = f"The file has no valid value for {row.label!r} (line {row.line})."
    if row.has_limits and (part is None or part.tolerance.required is None):
        return [Shortfall((), None, reason)]
    return [Shortfall((row.meaning.name,), row.meaning.flank, reason)] if isinstance(row.meaning, Named) else []


def _check_unit(named: list[NamedRow]) -> None:
    if not named:
        return
    typical = sorted(named, key=lambda each: abs(each.signed_um))[len(named) // 2]
    if abs(typical.signed_um) > _LARGEST_USUAL_UM:
        cause = f"{typical.row.label!r} is {typical.value} {typical.row.unit}, too much for a gear's deviation"
        raise InputError(f"{cause}: are the values in µm? Correct the file's unit", line=typical.row.line)
    for row in (each.row for each in named):
        if row.upper is not None and 0 < row.um(row.upper - (row.lower or 0)) < _SMALLEST_TOLERANCE_UM:
            cause = f"the upper limit of {row.label!r} is {row.upper} {row.unit}, too tight for any gear"
            raise InputError(f"{cause}: are the values in inches, or another unit? Write them in mm", line=row.line)


def _first_few(items: list[str], count: int) -> str:
    return "; ".join(items[:count]) + (f"; and {len(items) - count} more" if len(items) > count else "")


def _listed(code: str, start: str, items: list[str]) -> list[Notice]:
    return [Notice(code=code, message=f"{start} {_first_few(items, 5)}.")] if items else []


def _unrecognised_notices(rows: list[Row], part: Part | None) -> list[Notice]:
    own_limits_count = part is None or part.tolerance.required is None
    labels: dict[str, list[str]] = {"Judged by their own limits alone": [], "Not judged at all": []}
    judged, unjudged = labels.values()
    for row in rows:
        if isinstance(row.meaning, Unrelated) and row.value is not None:
            (judged if row.has_limits and own_limits_count else unjudged).append(repr(row.label))
    sentences = [f"{start}: {_first_few(each, 20)}." for start, each in labels.items() if each]
    message = " ".join(
        ["Some rows are not recognised as gear characteristics, so no class applies to them.", *sentences]
    )
    return [Notice(code="unrecognised_results", message=message)] if sentences else []


def _sign_notices(part: Part | None, values: list[Value]) -> list[Notice]:
    """Makers differ in the sign of a slope, which matters only where the drawing is one-sided."""
    if part is None:
        return []
    one_sided = []
    for name in sorted({value.name for value in values if value.name.endswith("_slope")}):
        own = part.tolerance.limits.get(name)
        limits = filter(None, (own.on(flank) for flank in FLANKS)) if own else ()
        is_designed = any(getattr(part.modifications.on(flank), f"{name}_um") for flank in FLANKS)
        if is_designed or any((limit.lower_um or 0) != -(limit.upper_um or 0) for limit in limits):
            one_sided.append(name)
    start = "The file does not state its sign rule, so check that it is the part's for"
    return _listed("machine_sign_assumed", start, one_sided)
