"""Values, limits and classes as a protocol prints them."""

import math
from collections.abc import Callable, Iterable

from flanklab.model.part import Part
from flanklab.model.results import Characteristic, Evaluation, MasterUsed, OtherResult, RollComparison, Size
from flanklab.rounding import to_tenths
from flanklab.standards import standard_named
from flanklab.vocabulary import BEVEL_NAMES, SIGNED_NAMES, SYMBOLS, Flank, flanks_of, place_of

UNGRADED = "Nothing was required. Give a class or a part with limits for a verdict."
BEVEL_SCOPE = "One slot's flank form only: pitch, runout and tooth thickness are not judged."
SIZE_HEADINGS = ("mean", "least", "greatest", "nominal", "lower", "upper")
ROLL_FIGURES = (
    ("long_wave_um", "long wave"),
    ("short_wave_um", "short wave"),
    ("dynamic_um_per_rad2", "dynamic, µm/rad²"),
    ("dynamic_spline_um_per_rad2", "by spline, µm/rad²"),
)


def tenths(value_um: float) -> str:
    return f"{to_tenths(value_um):.1f}"


def label(characteristic: Characteristic) -> str:
    name = characteristic.name.removeprefix("profile_").removeprefix("helix_").removeprefix("single_flank_")
    return "tooth to tooth" if name == "tooth" else name.replace("_", " ")


def limit_text(characteristic: Characteristic) -> str:
    lower_um, upper_um = characteristic.lower_um, characteristic.upper_um
    return span_text(
        "" if lower_um is None else _limit_end(lower_um, math.ceil),
        "" if upper_um is None else _limit_end(upper_um, math.floor),
    )


def span_text(lower: str, upper: str) -> str:
    if not lower:
        return upper and f"≤ {upper}"
    if not upper:
        return f"≥ {lower}"
    return f"±{upper}" if lower == f"-{upper}" else f"{lower} to {upper}"


def _limit_end(end_um: float, inward: Callable[[float], int]) -> str:
    """Never rounded outward onto a tenth: a failed 12.0 would look inside a limit of 11.9996 printed as 12."""
    shown_um = float(f"{end_um:.4g}") if abs(end_um) < 1000 else round(end_um, 1)
    if shown_um != end_um and shown_um == to_tenths(shown_um) and inward(end_um - shown_um):
        shown_um += inward(end_um - shown_um) / 100
    return f"{shown_um:.10g}"


def other_numbers(other: OtherResult) -> tuple[str, str, str]:
    """Value, lower and upper limit, with as many digits as it takes to show a value that is out as out."""
    if other.name in BEVEL_NAMES:
        return _bevel_numbers(other)
    numbers = (other.value, other.lower, other.upper)
    for digits in range(6, 18):
        value, lower, upper = ("" if number is None else f"{number:.{digits}g}" for number in numbers)
        if other.ok is not False or other.value in numbers[1:] or value not in (lower, upper):
            break
    return value, lower, upper


def _bevel_numbers(other: OtherResult) -> tuple[str, str, str]:
    """To 0.1 µm or 0.001°, and finer where that would put the value on the wrong side of its limit."""
    limit = other.upper or math.inf
    for decimals in range(1 if other.name == "topography" else 3, 18):
        value = f"{round(other.value, decimals) + 0.0:.{decimals}f}"
        if (abs(float(value)) > limit) == (abs(other.value) > limit):
            break
    lower, upper = ("" if end is None else f"{end:.15g}" for end in (other.lower, other.upper))
    return value, lower, upper


def subject_text(evaluation: Evaluation, part: Part | None) -> str:
    if flanks := evaluation.bevel:
        return f"spiral bevel, z {flanks.teeth}, {flanks.hand} hand"
    return gear_text(part) if part else "no gear data"


def ungraded_text(evaluation: Evaluation) -> str:
    return "Nothing was required. Give the case limits for a verdict." if evaluation.bevel else UNGRADED


def size_numbers(size: Size) -> tuple[str, ...]:
    """Under `SIZE_HEADINGS`."""
    sizes_mm = (size.value_mm, size.min_mm, size.max_mm, size.nominal_mm, size.lower_mm, size.upper_mm)
    return tuple("" if mm is None else f"{mm:.3f}" for mm in sizes_mm)


def roll_figure(field: str, figure: float) -> str:
    return tenths(figure) if field.endswith("_um") else f"{figure:.0f}"


def comparison_text(flank: Flank, each: RollComparison) -> str:
    turned = "".join(f", {how}" for how, is_so in (("reversed", each.reversed), ("inverted", each.inverted)) if is_so)
    return (
        f"Measured and simulated, {flank}: F'i {each.measured_total_um:.1f} and {each.simulated_total_um:.1f} µm. "
        f"Shifted by {each.shift_deg:.1f}°{turned}, they correlate by {each.correlation:.2f} and differ by "
        f"{each.difference_rms_um:.1f} µm rms, {each.difference_range_um:.1f} µm in range."
    )


def master_text(master: MasterUsed) -> str:
    whose = "The part's" if master.source == "part" else "Default"
    return (
        f"{whose} master: z {master.teeth}, tip diameter {master.tip_diameter_mm:.3f} mm, centre distance "
        f"{master.centre_distance_mm:.3f} mm, εα {master.transverse_contact_ratio:.2f}"
    )


def class_text(class_: int | None, standard: str | None) -> str:
    if class_ is None or standard is None:
        return ""
    coarsest = standard_named(standard).classes[-1]
    return str(class_) if class_ <= coarsest else f"> {coarsest}"


def gear_text(part: Part) -> str:
    hand = "right" if part.helix_angle_deg > 0 else "left"
    helix = f"β {abs(part.helix_angle_deg):g}° {hand}" if part.helix_angle_deg else "spur"
    return (
        f"z {part.teeth}, m {part.module_mm:g} mm, α {part.pressure_angle_deg:g}°, {helix}, b {part.face_width_mm:g} mm"
    )


def classes_text(evaluation: Evaluation) -> str:
    if evaluation.bevel:
        return "Bevel gear: by the drawing's limits, with no class"
    required = (
        f"class {evaluation.class_required} required" if evaluation.class_required is not None else "no class required"
    )
    achieved = class_text(evaluation.class_achieved, evaluation.standard)
    return f"{evaluation.standard}: {required}" + (f", class {achieved} achieved" if achieved else "")


def worst(characteristics: Iterable[Characteristic]) -> Characteristic:
    """The one furthest past its limits or nearest to them; without limits, the largest."""
    return max(characteristics, key=severity)


def severity(each: Characteristic) -> tuple[bool, float]:
    """Whether it is out, and how far past its limits it lies, in µm."""
    above = [each.value_um - each.upper_um] if each.upper_um is not None else []
    # A magnitude cannot fall below 0, so it is not near its limit down there.
    has_lower = each.name in SIGNED_NAMES or (each.lower_um or 0) > 0
    below = [each.lower_um - each.value_um] if each.lower_um is not None and has_lower else []
    return each.ok is False, max(above + below, default=abs(each.value_um))


def failures(evaluation: Evaluation) -> list[str]:
    """For each characteristic and flank that is out, its worst value."""
    out = [each for each in evaluation.characteristics if each.ok is False]
    keys = dict.fromkeys((each.name, each.flank) for each in out)
    lines = [
        f"{each.symbol} {place_of(each.flank, each.tooth)}".strip()
        + f": {tenths(each.value_um)} µm{' (simulated)' if each.origin == 'simulated' else ''}, "
        + f"limit {limit_text(each)}"
        for each in (worst(one for one in out if (one.name, one.flank) == key) for key in keys)
    ]
    return lines + [_other_failure(other, evaluation) for other in evaluation.other_results if other.ok is False]


def _other_failure(other: OtherResult, evaluation: Evaluation) -> str:
    value, lower, upper = other_numbers(other)
    text = f"{other.label}: {value} {other.unit or ''}".strip().replace(" °", "°" if other.name else " °")
    text += " (simulated)" if is_simulated(other, evaluation) else ""
    return f"{text}, limit {span_text(lower, upper)}" if lower or upper else text


def is_simulated(other: OtherResult, evaluation: Evaluation) -> bool:
    rolls = (evaluation.single_flank or {}).items()
    return bool(other.name) and any(flank == other.flank and roll.origin == "simulated" for flank, roll in rolls)


def not_measured_text(evaluation: Evaluation) -> str:
    missing = [(each.name, each.flank) for each in evaluation.not_measured]
    groups: dict[str, dict[str, None]] = {}
    for name, flank in missing:
        wholly = all((name, side) in missing for side in flanks_of(name))
        groups.setdefault("" if wholly else f"{flank} flank: ", {})[SYMBOLS[name]] = None
    return "; ".join(prefix + ", ".join(symbols) for prefix, symbols in sorted(groups.items()))
