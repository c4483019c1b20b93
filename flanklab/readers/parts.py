"""Part files, and the choice between the caller's part, the registered one and the file's own."""

from collections.abc import Callable, Mapping
from typing import Any

from flanklab.errors import InputError, naming_file
from flanklab.model.part import EvaluationRanges, FlankRanges, Part
from flanklab.readers.source import ReadContext, SourceFile
from flanklab.readers.validation import parse_document, validated
from flanklab.vocabulary import FLANKS


def read_part(source: SourceFile) -> Part:
    """Read a part from JSON or TOML."""
    with naming_file(source.name):
        return part_from(parse_document(source.text))


def part_from(data: Any) -> Part:
    """Check a part's data. What the registry adds to its answers is passed over, so that one serves as a part."""
    if isinstance(data, Mapping):
        if "part" in data and "teeth" not in data:
            raise InputError("give the part object alone, not inside a key named 'part'")
        data = {key: value for key, value in data.items() if key not in ("revision", "revised_at", "revised_by")}
    return validated(Part, data)


def with_whole_parts(case: Any, part_named: Callable[[str], Part]) -> dict[str, Any]:
    """Return the case with `part` and `mate_part` as parts. Checked apart, they give plainer errors."""
    if not isinstance(case, dict):
        raise InputError("a case is an object, with a part or a measurement")
    parts = {}
    for key in (key for key in ("part", "mate_part") if case.get(key) is not None):
        given = case[key]
        try:
            parts[key] = part_named(given) if isinstance(given, str) and given.isprintable() else part_from(given)
        except InputError as error:
            field = error.field if error.file else key if error.field in (None, "part") else f"{key}.{error.field}"
            raise InputError(error.cause, file=error.file, line=error.line, field=field) from None
    return case | parts


def known_part(number: str | None, context: ReadContext) -> Part | None:
    """Return the part named in the call, else the registered one with the file's number."""
    return context.part or (context.find_part(number) if number and context.find_part else None)


def choose_part(stated: Part | str | None, context: ReadContext) -> Part:
    """Return the part to go by, given what the file states: a whole part, its number, or nothing."""
    number = stated.number if isinstance(stated, Part) else stated
    chosen = known_part(number, context)
    if isinstance(stated, Part):
        return completed_part(chosen, stated) if chosen else stated
    if chosen is None:
        found = f"part {number!r} is not registered" if number else "the file has no gear data"
        raise InputError(f"{found}: give the part", field="part")
    return chosen


def completed_part(part: Part, stated: Part) -> Part:
    """Return `part`, with the sizes and evaluation ranges that it leaves open taken from the file's `stated` one."""
    if part == stated:
        return part
    check_same_gear(part, stated)
    sizes = {
        name: getattr(stated, name)
        for name in ("number", "profile_shift", "tip_diameter_mm", "tip_form_diameter_mm")
        if getattr(part, name) is None
    }
    ranges = {
        flank: FlankRanges(
            **{name: own or getattr(stated.evaluation.on(flank), name) for name, own in part.evaluation.on(flank)}
        )
        for flank in FLANKS
    }
    return validated(
        Part, dict(part) | sizes | {"evaluation": EvaluationRanges(left=ranges["left"], right=ranges["right"])}
    )


def leeways(part: Part) -> dict[str, float]:
    """Return the room for a drawing's rounding, and for sizes entered at the middle of their tolerance."""
    return {
        "teeth": 0,
        "module_mm": 0.001 * part.module_mm,
        "pressure_angle_deg": 0.02,
        "helix_angle_deg": 0.02,
        "face_width_mm": 0.02 * part.face_width_mm,
        "profile_shift": 0.05,
        "tip_diameter_mm": 0.1 * part.module_mm,
    }


def check_same_gear(part: Part, stated: Part) -> None:
    differences = [
        f"{name} is {getattr(part, name):g} there and {getattr(stated, name):g} in this file"
        for name, allowed in leeways(part).items()
        if None not in (getattr(part, name), getattr(stated, name))
        and abs(getattr(part, name) - getattr(stated, name)) > allowed
    ]
    if differences:
        which = f"part {part.number!r}" if part.number else "the given part"
        raise InputError(f"the geometry contradicts {which}: {'; '.join(differences)}")
