"""Several files of one gear as one measurement."""

from collections.abc import Sequence
from dataclasses import replace

from flanklab.errors import InputError
from flanklab.model.measurement import CurveMeasurement, CylindricalMeasurement, MachineResults
from flanklab.model.part import Part
from flanklab.readers.parts import completed_part

_DRAWING_FIELDS = ("tolerance", "modifications", "master", "single_flank", "columns", "tables")


def joined(
    earlier: Sequence[CylindricalMeasurement], later: Sequence[CylindricalMeasurement]
) -> Sequence[CylindricalMeasurement]:
    """Return what two files hold together: each run with its header, or else one merged measurement."""
    if runs := _with_headers(earlier, later):
        return runs
    if len(earlier) > 1 or len(later) > 1:
        raise InputError("a file with several measurements cannot be merged with another")
    return [merged(earlier[0], later[0])]


def merged(first: CylindricalMeasurement, second: CylindricalMeasurement) -> CylindricalMeasurement:
    """Join two measurements of one gear. Whatever they contradict each other in is refused, never settled by order."""
    _check_one_gear(first, second)
    whole = _with_all_curves(first, second)
    return replace(
        # The digest of one file does not stand for both.
        replace(whole, results_digest=None) if isinstance(whole, MachineResults) else whole,
        part=_one_part(first.part, second.part) if first.part and second.part else first.part or second.part,
        stated_part_number=first.stated_part_number or second.stated_part_number,
        numbering=first.numbering if _numbering(first) else second.numbering,
        serial=first.serial or second.serial,
        station=first.station or second.station,
        stage=first.stage or second.stage,
        measured_at=first.measured_at or second.measured_at,
        other_results=first.other_results + second.other_results,
        sizes=tuple({size.name: size for size in (*second.sizes, *first.sizes)}.values()),
        machine_values=first.machine_values + second.machine_values,
        machine_part=first.machine_part or second.machine_part,
        file_limits={**first.file_limits, **second.file_limits},
        shortfalls=tuple(dict.fromkeys(first.shortfalls + second.shortfalls)),
        notices=tuple(dict.fromkeys(first.notices + second.notices)),
    )


def _with_all_curves(first: CylindricalMeasurement, second: CylindricalMeasurement) -> CylindricalMeasurement:
    """Curves with a machine's results make a measurement of curves, whichever file came first."""
    if not isinstance(second, CurveMeasurement):
        return first
    if not isinstance(first, CurveMeasurement):
        return second
    refuse_if_twice("pitch", first.pitch.keys() & second.pitch.keys())
    refuse_if_twice("a single-flank curve", first.rolls.keys() & second.rolls.keys())
    refuse_if_twice("runout", first.runout_um is not None and second.runout_um is not None)
    return replace(
        first,
        traces=first.traces + second.traces,
        pitch={**first.pitch, **second.pitch},
        runout_um=second.runout_um if first.runout_um is None else first.runout_um,
        rolls={**first.rolls, **second.rolls},
    )


def _one_part(first: Part, second: Part) -> Part:
    for name in _DRAWING_FIELDS:
        both_state_it = _is_stated(first, name) and _is_stated(second, name)
        if both_state_it and getattr(first, name) != getattr(second, name):
            raise InputError(f"the files are not one measurement: their parts differ in {name}")
    stated = {name: getattr(second, name) for name in _DRAWING_FIELDS if not _is_stated(first, name)}
    return completed_part(first.model_copy(update=stated), second)


def _is_stated(part: Part, name: str) -> bool:
    return bool(getattr(part, name) != Part.model_fields[name].default)


def _numbering(measurement: CylindricalMeasurement) -> str | None:
    """Return the direction of numbering where it matters, which is only for values that go by tooth."""
    by_tooth = isinstance(measurement, CurveMeasurement) and measurement.has_values_by_tooth
    return measurement.numbering if by_tooth else None


def _check_one_gear(first: CylindricalMeasurement, second: CylindricalMeasurement) -> None:
    check_agree("serial", first.serial, second.serial)
    check_agree("stage", first.stage, second.stage)
    check_agree("part number", first.part_number, second.part_number)
    check_agree("numbering", _numbering(first), _numbering(second))
    if any(second.file_limits.get(key, limit) != limit for key, limit in first.file_limits.items()):
        raise InputError("the files are not one measurement: they carry different limits")
    refuse_if_twice("a machine's results", first.machine_values and second.machine_values)


def check_agree(what: str, before: object, here: object) -> None:
    if before not in (None, here) and here is not None:
        raise InputError(f"the files are not one measurement: the {what} is {here!r} here, and {before!r} before")


def refuse_if_twice(what: str, is_in_both: object) -> None:
    if is_in_both:
        raise InputError(f"the files are not one measurement: two of them hold {what}")


def _with_headers(
    first: Sequence[CylindricalMeasurement], second: Sequence[CylindricalMeasurement]
) -> list[MachineResults]:
    """Join results and headers, in either order; two other files give nothing. A header must have its run."""
    one, other = ([each for each in file if isinstance(each, MachineResults) and each.run] for file in (first, second))
    one_has_values, other_has_values = (any(each.has_values for each in file) for file in (one, other))
    if len(one) + len(other) < len(first) + len(second) or one_has_values == other_has_values:
        return []
    headers, results = (other, one) if one_has_values else (one, other)
    by_run = {each.run: each for each in results}
    for header in headers:
        if (result := by_run.get(header.run)) is None:
            raise InputError(
                f"the files are not one measurement: the header is of {header.run}, and the results of {results[0].run}"
            )
        if header.may_not_be_mm and result.may_not_be_mm:
            cause = "the header's unit is not mm, and the results do not name theirs: set GEAR PRO to mm"
            raise InputError(f"{cause}, or switch on the column 'unit'", field="lengthunit")
        by_run[header.run] = replace(
            result,
            ending=header.ending,
            serial=header.serial or result.serial,
            station=header.station or result.station,
            measured_at=header.measured_at or result.measured_at,
            notices=result.notices + header.notices,
        )
    return list(by_run.values())
