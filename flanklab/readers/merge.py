"""Several files of one gear as one measurement."""

from dataclasses import replace

from flanklab.errors import InputError
from flanklab.measurement import Measurement
from flanklab.part import Part
from flanklab.readers.parts import completed

_DRAWING_FIELDS = ("tolerance", "modifications", "master", "single_flank", "columns", "tables")


def merged(first: Measurement, second: Measurement) -> Measurement:
    """Both together. Whatever they contradict each other in is refused, never settled by their order."""
    _check_one_gear(first, second)
    return replace(
        first,
        part=_one_part(first.part, second.part) if first.part and second.part else first.part or second.part,
        stated_part_number=first.stated_part_number or second.stated_part_number,
        numbering=first.numbering if _numbering(first) else second.numbering,
        serial=first.serial or second.serial,
        station=first.station or second.station,
        stage=first.stage or second.stage,
        measured_at=first.measured_at or second.measured_at,
        traces=first.traces + second.traces,
        pitch={**first.pitch, **second.pitch},
        runout_um=second.runout_um if first.runout_um is None else first.runout_um,
        rolls={**first.rolls, **second.rolls},
        other_results=first.other_results + second.other_results,
        sizes=tuple({size.name: size for size in (*second.sizes, *first.sizes)}.values()),
        machine_values=first.machine_values + second.machine_values,
        machine_part=first.machine_part or second.machine_part,
        file_limits={**first.file_limits, **second.file_limits},
        shortfalls=tuple(dict.fromkeys(first.shortfalls + second.shortfalls)),
        notices=tuple(dict.fromkeys(first.notices + second.notices)),
    )


def _one_part(first: Part, second: Part) -> Part:
    for name in _DRAWING_FIELDS:
        both_state_it = _is_stated(first, name) and _is_stated(second, name)
        if both_state_it and getattr(first, name) != getattr(second, name):
            raise InputError(f"the files are not one measurement: their parts differ in {name}")
    stated = {name: getattr(second, name) for name in _DRAWING_FIELDS if not _is_stated(first, name)}
    return completed(first.model_copy(update=stated), second)


def _is_stated(part: Part, name: str) -> bool:
    return bool(getattr(part, name) != Part.model_fields[name].default)


def _numbering(measurement: Measurement) -> str | None:
    """It matters only to values that go by tooth."""
    by_tooth = measurement.traces or measurement.pitch or measurement.runout_um is not None
    return measurement.numbering if by_tooth else None


def _check_one_gear(first: Measurement, second: Measurement) -> None:
    for name, one, other in (
        ("serial", first.serial, second.serial),
        ("stage", first.stage, second.stage),
        ("part number", first.part_number, second.part_number),
        ("numbering", _numbering(first), _numbering(second)),
    ):
        if one and other and one != other:
            raise InputError(f"the files are not one measurement: the {name} is {other!r} here, and {one!r} before")
    if any(second.file_limits.get(key, limit) != limit for key, limit in first.file_limits.items()):
        raise InputError("the files are not one measurement: they carry different limits")
    twice = {
        "pitch": first.pitch.keys() & second.pitch.keys(),
        "a single-flank curve": first.rolls.keys() & second.rolls.keys(),
        "runout": first.runout_um is not None and second.runout_um is not None,
        "a machine's results": first.machine_values and second.machine_values,
    }
    for what, in_both in twice.items():
        if in_both:
            raise InputError(f"the files are not one measurement: two of them hold {what}")
