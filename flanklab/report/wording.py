"""Values, limits and classes as every report words them."""

import math
from collections.abc import Callable, Iterable

from flanklab.model.part import Part
from flanklab.model.results import Characteristic, Evaluation, OtherResult, Size
from flanklab.rounding import to_tenths
from flanklab.standards import standard_named
from flanklab.vocabulary import BEVEL_NAMES, SIGNED_NAMES, place_of

_SIZE_DECIMALS = 3
# A size's limit is a sum of decimal fractions, so it is not exact beyond this.
_MOST_SIZE_DECIMALS = 8


def tenths(value_um: float) -> str:
    return f"{to_tenths(value_um):.1f}"


def short_name(characteristic: Characteristic) -> str:
    """Return the name without the words that its table's title has, such as `slope`."""
    name = characteristic.name.removeprefix("profile_").removeprefix("helix_").removeprefix("single_flank_")
    return "tooth to tooth" if name == "tooth" else name.replace("_", " ")


def label_of(other: OtherResult) -> str:
    """Return the label with plain blanks, since a terminal would print a wide one as a question mark."""
    return " ".join(other.label.split())


def limit_text(characteristic: Characteristic) -> str:
    lower_um, upper_um = characteristic.lower_um, characteristic.upper_um
    return _range_text(
        "" if lower_um is None else _limit_end(lower_um, math.ceil),
        "" if upper_um is None else _limit_end(upper_um, math.floor),
    )


def _range_text(lower: str, upper: str) -> str:
    if not lower:
        return upper and f"≤ {upper}"
    if not upper:
        return f"≥ {lower}"
    return f"±{upper}" if lower == f"-{upper}" else f"{lower} to {upper}"


def _limit_end(end_um: float, inward: Callable[[float], int]) -> str:
    """Round a limit, but never outward onto a tenth: a failed 12.0 would look inside 11.9996 printed as 12."""
    shown_um = float(f"{end_um:.4g}") if abs(end_um) < 1000 else round(end_um, 1)
    if shown_um != end_um and shown_um == to_tenths(shown_um) and inward(end_um - shown_um):
        shown_um += inward(end_um - shown_um) / 100
    return f"{shown_um:.10g}"


def value_and_limit(other: OtherResult) -> tuple[str, str]:
    """Word both with as many digits as it takes to show a value that is out as out."""
    if other.name in BEVEL_NAMES:
        return _bevel_value_and_limit(other)
    numbers = (other.value, other.lower, other.upper)
    for digits in range(6, 18):
        value, lower, upper = ("" if number is None else f"{number:.{digits}g}" for number in numbers)
        if other.ok is not False or other.value in numbers[1:] or value not in (lower, upper):
            break
    return value, _range_text(lower, upper)


def _bevel_value_and_limit(other: OtherResult) -> tuple[str, str]:
    """Round to 0.1 µm or 0.001°, and finer where that would put the value on the wrong side of its limit."""
    limit = other.upper or math.inf
    for decimals in range(1 if other.name == "topography" else 3, 18):
        value = f"{round(other.value, decimals) + 0.0:.{decimals}f}"
        if (abs(float(value)) > limit) == (abs(other.value) > limit):
            break
    return value, _range_text(*("" if end is None else f"{end:.15g}" for end in (other.lower, other.upper)))


def is_outside(size: Size, decimals: int = _MOST_SIZE_DECIMALS) -> bool:
    """Tell whether the least or the greatest reading lies beyond the file's limits, at so many decimals of a mm."""
    ascending_mm = ((size.lower_mm, size.min_mm or size.value_mm), (size.max_mm or size.value_mm, size.upper_mm))
    return any(
        low is not None and high is not None and round(low, decimals) > round(high, decimals)
        for low, high in ascending_mm
    )


def size_decimals(size: Size) -> int:
    """Return 3, or as many more as it takes to show a size that is outside its limits as outside."""
    finer = (decimals for decimals in range(_SIZE_DECIMALS, _MOST_SIZE_DECIMALS + 1) if is_outside(size, decimals))
    return next(finer) if is_outside(size) else _SIZE_DECIMALS


def class_text(class_: int | None, standard: str | None) -> str:
    """Word a class. One past the standard's last reads `> 11`."""
    if class_ is None or standard is None:
        return ""
    try:
        coarsest = standard_named(standard).classes[-1]
    except ValueError:  # A station's server may be of a later release, with more standards.
        return str(class_)
    return str(class_) if class_ <= coarsest else f"> {coarsest}"


def classes_text(evaluation: Evaluation) -> str:
    """Name the standard, the class required and the class achieved."""
    if evaluation.bevel:
        return "Bevel gear, with no class"
    required = "no class" if evaluation.class_required is None else f"class {evaluation.class_required}"
    achieved = class_text(evaluation.class_achieved, evaluation.standard)
    return f"{evaluation.standard}: {required} required" + (f", class {achieved} achieved" if achieved else "")


def gear_text(part: Part) -> str:
    hand = "right" if part.helix_angle_deg > 0 else "left"
    helix = f"β {abs(part.helix_angle_deg):g}° {hand}" if part.helix_angle_deg else "spur"
    return (
        f"z {part.teeth}, m {part.module_mm:g} mm, α {part.pressure_angle_deg:g}°, {helix}, b {part.face_width_mm:g} mm"
    )


def evaluated_gear_text(evaluation: Evaluation, part: Part | None) -> str:
    if flanks := evaluation.bevel:
        return f"spiral bevel, z {flanks.teeth}, {flanks.hand} hand"
    return gear_text(part) if part else "no gear data"


def worst(characteristics: Iterable[Characteristic]) -> Characteristic:
    """Return the one furthest past its limits or nearest to them; without limits, the largest."""
    return max(characteristics, key=severity)


def severity(each: Characteristic) -> tuple[bool, float]:
    """Return whether a value is out, and how far past its limits it lies, in µm."""
    above = [each.value_um - each.upper_um] if each.upper_um is not None else []
    # A magnitude cannot fall below 0, so it is not near its limit down there.
    has_lower = each.name in SIGNED_NAMES or (each.lower_um or 0) > 0
    below = [each.lower_um - each.value_um] if each.lower_um is not None and has_lower else []
    return each.ok is False, max(above + below, default=abs(each.value_um))


def failures(evaluation: Evaluation) -> list[str]:
    """Word the worst value of each characteristic and flank that is out, and each other result that is out."""
    out = [each for each in evaluation.characteristics if each.ok is False]
    keys = dict.fromkeys((each.name, each.flank) for each in out)
    lines = [_failure([each for each in out if (each.name, each.flank) == key]) for key in keys]
    return lines + [_other_failure(other, evaluation) for other in evaluation.other_results if other.ok is False]


def _failure(out: list[Characteristic]) -> str:
    shown, teeth = worst(out), {each.tooth for each in out if each.tooth}
    text = f"{shown.symbol} {place_of(shown.flank, shown.tooth)}".strip() + f": {tenths(shown.value_um)} µm"
    text += " (simulated)" if shown.origin == "simulated" else ""
    return f"{text}, limit {limit_text(shown)}" + (f" ({len(teeth)} teeth out)" if len(teeth) > 1 else "")


def _other_failure(other: OtherResult, evaluation: Evaluation) -> str:
    value, limit = value_and_limit(other)
    text = f"{label_of(other)}: {value} {other.unit or ''}".strip().replace(" °", "°" if other.name else " °")
    text += " (simulated)" if is_simulated(other, evaluation) else ""
    return f"{text}, limit {limit}" if limit else text


def is_simulated(other: OtherResult, evaluation: Evaluation) -> bool:
    rolls = (evaluation.single_flank or {}).items()
    return bool(other.name) and any(flank == other.flank and roll.origin == "simulated" for flank, roll in rolls)
