"""A machine's own results: a check on ours, and the only values where there are no curves."""

from dataclasses import replace

from flanklab.inspection.designed_curve import design_of, slope_sign
from flanklab.model.measurement import CylindricalMeasurement, Shortfall, Value, length_ratio
from flanklab.model.part import Part
from flanklab.model.ranges import evaluation_range
from flanklab.model.results import Notice
from flanklab.standards import MACHINE_RECIPE
from flanklab.standards.standard import Recipe
from flanklab.vocabulary import FLANKS, SYMBOLS, TRACE_NAMES, place_of

# The machine prints tenths, and rounds the two ends of Rp before it subtracts them.
_AGREEMENT_UM = 0.1001


def _key(value: Value) -> tuple[str, str | None, int | None]:
    return value.name, value.flank, value.tooth


def cross_check(machine_values: tuple[Value, ...], ours_by_its_recipe: list[Value]) -> list[Notice]:
    """Warn where our values differ from the machine's by more than its rounding to tenths explains."""
    ours = {_key(value): value for value in ours_by_its_recipe if not value.off_centre}
    differences = []
    for theirs in machine_values:
        if not theirs.off_centre and (own := ours.get(_key(theirs))):
            own_um = _slope_over(own, theirs.reference_length_mm).value_um
            # A twist is the difference of two rounded slopes.
            if abs(own_um - theirs.value_um) > _AGREEMENT_UM * (2 if own.name.endswith("_twist") else 1):
                what = f"{SYMBOLS[own.name]} {place_of(own.flank, own.tooth)}".strip()
                differences.append(f"{what} is {own_um:.2f} µm here and {theirs.value_um:.1f} µm there")
    if not differences:
        return []
    more = f"; and {len(differences) - 8} more" if len(differences) > 8 else ""
    message = f"The curves do not give the machine's own results: {'; '.join(differences[:8])}{more}."
    return [Notice(code="differs_from_machine", message=message)]


def adopt_machine_values(
    measurement: CylindricalMeasurement, part: Part, ours: list[Value], recipe: Recipe
) -> tuple[list[Value], list[Shortfall], list[Notice]]:
    """Take over the machine's values that no curve gives: a bad tooth must count, with or without its trace."""
    computed = {_key(value) for value in ours}
    values, shortfalls = [], []
    for value in measurement.machine_values:
        if _key(value) in computed and not value.off_centre:
            continue
        if restated := _restated(part, value, recipe):
            values.append(restated)
        else:
            reason = f"Without its trace, the design cannot be taken out of the machine's {SYMBOLS[value.name]}."
            shortfalls.append(Shortfall((value.name,), value.flank, reason))
    if not values:
        return [], shortfalls, []
    message = f"{len(values)} values have no curve here and were taken from the machine's results."
    machine_part = measurement.machine_part or part
    same_ranges = all(part.evaluation.on(flank) == machine_part.evaluation.on(flank) for flank in FLANKS)
    if recipe != MACHINE_RECIPE or not same_ranges:
        message += " They keep the machine's evaluation ranges and recipe."
    return values, shortfalls, [Notice(code="machine_values_used", message=message)]


def _restated(part: Part, value: Value, recipe: Recipe) -> Value | None:
    """Restate a value over our reference length and without the design, or return None if that needs the trace."""
    kind = next((kind for kind in TRACE_NAMES if value.name.startswith(kind)), None)
    if kind is None or value.flank is None or value.is_without_design:
        return value
    extent = evaluation_range(part, kind, value.flank, recipe)
    total_um, form_um, rise_um = design_of(part, kind, value.flank, extent).total_form_rise_um()
    if {f"{kind}_total": total_um, f"{kind}_form": form_um}.get(value.name, 0) > _AGREEMENT_UM:
        return None
    design_um = slope_sign(kind, value.flank) * rise_um if value.name.endswith("_slope") else 0.0
    if value.reference_length_mm is not None:
        value = _slope_over(value, extent.reference_length_mm)
    return replace(value, value_um=value.value_um - design_um, design_um=design_um)


def _slope_over(slope: Value, length_mm: float | None) -> Value:
    value_um = slope.value_um * length_ratio(length_mm, slope.reference_length_mm)
    return replace(slope, value_um=value_um, reference_length_mm=length_mm)
