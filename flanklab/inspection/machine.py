"""A machine's own results: a check on ours, and the only values where there are no curves."""

from dataclasses import replace

from flanklab.inspection.ranges import evaluation_range
from flanklab.measurement import Measurement, Value, length_ratio
from flanklab.results import Notice
from flanklab.vocabulary import FLANKS, ISO, SYMBOLS, Standard, TraceKind, place_of

# The machine prints tenths, and rounds the two ends of Rp before it subtracts them.
_AGREEMENT_UM = 0.1001


def _key(value: Value) -> tuple[str, str | None, int | None]:
    return value.name, value.flank, value.tooth


def cross_check(machine_values: tuple[Value, ...], ours_by_its_recipe: list[Value]) -> list[Notice]:
    ours = {_key(value): value for value in ours_by_its_recipe if not value.off_centre}
    differences = []
    for theirs in machine_values:
        if own := ours.get(_key(theirs)):
            own_um = _over(own, theirs.reference_length_mm).value_um
            # A twist is the difference of two rounded slopes.
            if abs(own_um - theirs.value_um) > _AGREEMENT_UM * (2 if own.name.endswith("_twist") else 1):
                what = f"{SYMBOLS[own.name]} {place_of(own.flank, own.tooth)}".strip()
                differences.append(f"{what} is {own_um:.2f} µm here and {theirs.value_um:.1f} µm there")
    if not differences:
        return []
    more = f"; and {len(differences) - 8} more" if len(differences) > 8 else ""
    message = f"The curves do not give the machine's own results: {'; '.join(differences[:8])}{more}."
    return [Notice(code="differs_from_machine", message=message)]


def adopted(measurement: Measurement, ours: list[Value], standard: Standard) -> tuple[list[Value], list[Notice]]:
    """The machine's values that no curve gives: a tooth that it found bad must count, with or without its trace."""
    computed = {_key(value) for value in ours}
    values = [
        _restated(measurement, value, standard) for value in measurement.machine_values if _key(value) not in computed
    ]
    if not values:
        return [], []
    message = f"{len(values)} values have no curve here and were taken from the machine's results."
    part, machine_part = measurement.part, measurement.machine_part or measurement.part
    same_ranges = all(part.evaluation.on(f) == machine_part.evaluation.on(f) for f in FLANKS)
    if standard == ISO or not same_ranges or part.modifications != machine_part.modifications:
        message += (
            " They keep the machine's evaluation ranges and recipe, and any design modification is still in them."
        )
    return values, [Notice(code="machine_values_used", message=message)]


def _restated(measurement: Measurement, value: Value, standard: Standard) -> Value:
    if value.reference_length_mm is None or value.flank is None:
        return value
    kind: TraceKind = "profile" if value.name.startswith("profile") else "helix"
    return _over(value, evaluation_range(measurement.part, kind, value.flank, standard).reference_length_mm)


def _over(slope: Value, length_mm: float | None) -> Value:
    value_um = slope.value_um * length_ratio(length_mm, slope.reference_length_mm)
    return replace(slope, value_um=value_um, reference_length_mm=length_mm)
