"""Several files of one gear as one measurement."""

from dataclasses import replace

from flanklab.errors import InputError
from flanklab.measurement import Measurement
from flanklab.part import Part
from flanklab.readers.parts import completed

_DRAWING_FIELDS = ("tolerance", "modifications", "master", "single_flank")


def merged(first: Measurement, second: Measurement) -> Measurement:
    """Both together. Whatever they contradict each other in is refused, never settled by their order."""
    _check_one_gear(first, second)
    stated = {name: getattr(second.part, name) for name in _DRAWING_FIELDS if not _is_stated(first.part, name)}
    return replace(
        first,
        part=completed(first.part.model_copy(update=stated), second.part),
        serial=first.serial or second.serial,
        station=first.station or second.station,
        stage=first.stage or second.stage,
        measured_at=first.measured_at or second.measured_at,
        traces=first.traces + second.traces,
        pitch={**first.pitch, **second.pitch},
        runout_um=second.runout_um if first.runout_um is None else first.runout_um,
        sizes=tuple({size.name: size for size in (*second.sizes, *first.sizes)}.values()),
        machine_values=first.machine_values + second.machine_values,
        machine_part=first.machine_part or second.machine_part,
        file_limits={**first.file_limits, **second.file_limits},
        shortfalls=tuple(dict.fromkeys(first.shortfalls + second.shortfalls)),
        notices=tuple(dict.fromkeys(first.notices + second.notices)),
    )


def _is_stated(part: Part, name: str) -> bool:
    return bool(getattr(part, name) != Part.model_fields[name].default)


def _check_one_gear(first: Measurement, second: Measurement) -> None:
    for name, one, other in (
        ("serial", first.serial, second.serial),
        ("stage", first.stage, second.stage),
        ("part number", first.part.number, second.part.number),
        ("numbering", first.numbering, second.numbering),
    ):
        if one and other and one != other:
            raise InputError(f"the files are not one measurement: the {name} is {other!r} here, and {one!r} before")
    for name in _DRAWING_FIELDS:
        both_state_it = _is_stated(first.part, name) and _is_stated(second.part, name)
        if both_state_it and getattr(first.part, name) != getattr(second.part, name):
            raise InputError(f"the files are not one measurement: their parts differ in {name}")
    if any(second.file_limits.get(key, limit) != limit for key, limit in first.file_limits.items()):
        raise InputError("the files are not one measurement: they carry different limits")
    twice = {
        "pitch": first.pitch.keys() & second.pitch.keys(),
        "runout": first.runout_um is not None and second.runout_um is not None,
        "a machine's results": first.machine_values and second.machine_values,
    }
    for what, in_both in twice.items():
        if in_both:
            raise InputError(f"the files are not one measurement: two of them hold {what}")
