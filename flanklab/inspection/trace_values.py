"""Total, form, slope, crowning, tip relief and twist."""

from flanklab.inspection.designed_curve import slope_sign
from flanklab.inspection.least_squares import Line
from flanklab.inspection.prepared_traces import NOTABLE_EXCESS_UM, Planes, PreparedTrace
from flanklab.model.measurement import Value
from flanklab.model.results import Notice, notices_of
from flanklab.standards.standard import Recipe, Standard
from flanklab.vocabulary import TraceKind

_FEW_SAMPLES = 20


def plane_values(planes: Planes, recipe: Recipe) -> list[Value]:
    """Compute the values of one tooth's traces of one kind on one flank, and the twist between the outer ones."""
    values = []
    for trace in planes:
        source, off_centre = trace.source, trace is not planes[0]
        position_mm = source.position_mm if len(planes) > 1 else None
        for name, value_um in _trace_values(trace, recipe).items():
            length_mm, design_um = None, 0.0
            if name.endswith("_slope"):
                length_mm = trace.extent.reference_length_mm
                design_um = slope_sign(source.kind, source.flank) * trace.design.total_form_rise_um()[2]
            place = source.flank, source.tooth, position_mm
            values.append(Value(name, value_um, *place, length_mm, off_centre=off_centre, design_um=design_um))
    if outer := outer_planes(planes):
        (_, first), (_, last) = outer
        source, length_mm = planes[0].source, planes[0].extent.reference_length_mm
        difference_um_per_mm = first.gradient_um_per_mm - last.gradient_um_per_mm
        twist_um = slope_sign(source.kind, source.flank) * difference_um_per_mm * length_mm
        values.append(Value(f"{source.kind}_twist", twist_um, source.flank, source.tooth, None, length_mm))
    return values


def outer_planes(planes: Planes) -> tuple[tuple[float, Line], tuple[float, Line]] | None:
    """Return the position and line of the bottom (or root) trace and of the top (or tip) one, if there are two."""
    placed = sorted(
        (trace.source.position_mm, trace.line)
        for trace in planes
        if trace.source.position_mm is not None and trace.line
    )
    return (placed[0], placed[-1]) if len(placed) > 1 else None


def _trace_values(trace: PreparedTrace, recipe: Recipe) -> dict[str, float]:
    if trace.line is None:
        return {}
    kind, extent, inside = trace.source.kind, trace.extent, trace.inside
    counted = extended_range(trace.inside, trace.source.kind) if recipe.counts_excess else inside
    gradient_um_per_mm = slope_sign(kind, trace.source.flank) * trace.line.gradient_um_per_mm
    lowest_um, highest_um = trace.form_extremes_um
    if recipe.counts_excess:
        highest_um = float(trace.form_um[counted].max())
    values = {
        f"{kind}_total": float(trace.residual_um[counted].max() - trace.residual_um[inside].min()),
        f"{kind}_form": highest_um - lowest_um,
        f"{kind}_slope": gradient_um_per_mm * extent.reference_length_mm,
        f"{kind}_crowning": trace.crowning_um,
    }
    if extent.relief_mm:
        start_mm, end_mm = extent.relief_mm
        main = trace.line if start_mm >= extent.end_mm else trace.line_between(extent.start_mm, start_mm)
        relief = trace.line_between(start_mm, end_mm)
        if main and relief:
            values["tip_relief"] = trace.design.tip_relief_um(end_mm) + relief.at(end_mm) - main.at(end_mm)
    return values


def extended_range(inside: slice, kind: TraceKind) -> slice:
    """Extend the range to the flank's ends, but not below a profile's, where the fillet always stands out."""
    return slice(inside.start if kind == "profile" else 0, None)


def trace_notices(traces: list[PreparedTrace], standard: Standard) -> list[Notice]:
    """Warn of excess material beyond the range that the standard does not count, and of sparse traces."""
    evaluated = [trace for trace in traces if trace.line]
    messages = {}
    excess = [
        (each.largest_excess_um(extended_range(each.inside, each.source.kind)), str(each.source)) for each in evaluated
    ]
    notable = sorted((each for each in excess if each[0] > NOTABLE_EXCESS_UM), reverse=True)
    if notable and not standard.recipe.counts_excess:
        places = ", ".join(f"{excess_um:.1f} µm on {name}" for excess_um, name in notable[:3])
        more = f", and on {len(notable) - 3} more" if len(notable) > 3 else ""
        message = f"Excess material beyond the evaluation range, which {standard.name} does not count: {places}{more}."
        messages["excess_outside_range"] = message
    if sparse := [trace for trace in evaluated if trace.inside.stop - trace.inside.start < _FEW_SAMPLES]:
        messages["few_samples"] = (
            f"{len(sparse)} traces, such as {sparse[0].source}, have fewer than {_FEW_SAMPLES} samples in their "
            "evaluation range. Their total and form deviations may be understated."
        )
    return notices_of(messages)
