"""Values, limits and classes as a protocol prints them."""

from collections.abc import Iterable

from flanklab.part import Part
from flanklab.results import Characteristic, Evaluation
from flanklab.rounding import to_tenths
from flanklab.vocabulary import COARSEST_CLASS, SIGNED_NAMES, SYMBOLS, Standard, flanks_of, place_of


def tenths(value_um: float) -> str:
    return f"{to_tenths(value_um):.1f}"


def limit_text(characteristic: Characteristic) -> str:
    lower_um, upper_um = characteristic.lower_um, characteristic.upper_um
    if lower_um is None:
        return "" if upper_um is None else f"≤ {upper_um:.4g}"
    if upper_um is None:
        return f"≥ {lower_um:.4g}"
    return f"±{upper_um:.4g}" if lower_um == -upper_um else f"{lower_um:.4g} to {upper_um:.4g}"


def class_text(class_: int | None, standard: Standard) -> str:
    if class_ is None:
        return ""
    return str(class_) if class_ <= COARSEST_CLASS[standard] else f"> {COARSEST_CLASS[standard]}"


def gear_text(part: Part) -> str:
    hand = "right" if part.helix_angle_deg > 0 else "left"
    helix = f"β {abs(part.helix_angle_deg):g}° {hand}" if part.helix_angle_deg else "spur"
    return (
        f"z {part.teeth}, m {part.module_mm:g} mm, α {part.pressure_angle_deg:g}°, {helix}, b {part.face_width_mm:g} mm"
    )


def classes_text(evaluation: Evaluation) -> str:
    required = f"class {evaluation.class_required} required" if evaluation.class_required else "no class required"
    achieved = class_text(evaluation.class_achieved, evaluation.standard)
    return f"{evaluation.standard}: {required}" + (f", class {achieved} achieved" if achieved else "")


def worst(characteristics: Iterable[Characteristic]) -> Characteristic:
    """The one furthest past its limits or nearest to them; without limits, the largest."""

    def overshoot_um(each: Characteristic) -> float:
        above = [each.value_um - each.upper_um] if each.upper_um is not None else []
        # A magnitude cannot fall below 0, so it is not near its limit down there.
        has_lower = each.name in SIGNED_NAMES or (each.lower_um or 0) > 0
        below = [each.lower_um - each.value_um] if each.lower_um is not None and has_lower else []
        return max(above + below, default=abs(each.value_um))

    return max(characteristics, key=overshoot_um)


def failures(evaluation: Evaluation) -> list[str]:
    """For each characteristic and flank that is out, its worst value."""
    out = [each for each in evaluation.characteristics if each.ok is False]
    keys = dict.fromkeys((each.name, each.flank) for each in out)
    return [
        f"{each.symbol} {place_of(each.flank, each.tooth)}".strip()
        + f": {tenths(each.value_um)} µm, limit {limit_text(each)}"
        for each in (worst(one for one in out if (one.name, one.flank) == key) for key in keys)
    ] + [
        f"{other.label}: {other.value:.6g} {other.unit or ''}".strip()
        for other in evaluation.other_results
        if other.ok is False
    ]


def not_measured_text(evaluation: Evaluation) -> str:
    missing = [(each.name, each.flank) for each in evaluation.not_measured]
    groups: dict[str, dict[str, None]] = {}
    for name, flank in missing:
        wholly = all((name, side) in missing for side in flanks_of(name))
        groups.setdefault("" if wholly else f"{flank} flank: ", {})[SYMBOLS[name]] = None
    return "; ".join(prefix + ", ".join(symbols) for prefix, symbols in sorted(groups.items()))
