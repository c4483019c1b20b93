"""Traces made ready for evaluating and for meshing: cut to the flank, filtered, and set against their design."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from flanklab.inspection.designed_curve import Design, design_of
from flanklab.inspection.least_squares import Line, crowning_um
from flanklab.inspection.smoothing import cutoff_mm, smoothed
from flanklab.model.measurement import CurveMeasurement, Trace
from flanklab.model.part import Part
from flanklab.model.ranges import EvaluationRange, evaluation_range
from flanklab.schema import Floats
from flanklab.standards.standard import Recipe
from flanklab.vocabulary import Flank, TraceKind

# A sample on a limit is inside it, whatever the last bits of the arithmetic say.
_ON_LIMIT_MM = 1e-7
LEAST_SAMPLES = 5
NOTABLE_EXCESS_UM = 1.0


@dataclass(frozen=True, eq=False)
class PreparedTrace:
    """The samples that exist and lie on the flank. `residual_um` is what remains without the design."""

    source: Trace
    extent: EvaluationRange
    design: Design
    along_mm: Floats
    deviation_um: Floats
    residual_um: Floats

    def between(self, start_mm: float, end_mm: float) -> slice:
        first, last = self.along_mm.searchsorted((start_mm - _ON_LIMIT_MM, end_mm + _ON_LIMIT_MM)).tolist()
        return slice(first, last)

    def line_between(self, start_mm: float, end_mm: float) -> Line | None:
        """Fit a least-squares line to the residual over a stretch, or return None for too few samples."""
        inside = self.between(start_mm, end_mm)
        if inside.stop - inside.start < LEAST_SAMPLES:
            return None
        return Line.through(self.along_mm[inside], self.residual_um[inside])

    @cached_property
    def inside(self) -> slice:
        return self.between(self.extent.start_mm, self.extent.end_mm)

    @cached_property
    def line(self) -> Line | None:
        return self.line_between(self.extent.start_mm, self.extent.end_mm)

    @cached_property
    def form_um(self) -> Floats:
        return self.residual_um - self.line.over(self.along_mm) if self.line else np.zeros_like(self.along_mm)

    @property
    def crowning_um(self) -> float:
        """Return the crowning of the least-squares parabola over the range, with the designed amount in it."""
        along_mm, residual_um = self.along_mm[self.inside], self.residual_um[self.inside]
        return self.design.crowning_um + crowning_um(along_mm, residual_um, self.extent.length_mm)

    @cached_property
    def form_extremes_um(self) -> tuple[float, float]:
        """Return the lowest and highest form deviation within the range. Only a trace with a line has them."""
        form_um = self.form_um[self.inside]
        return float(form_um.min()), float(form_um.max())

    @property
    def excess_um(self) -> Floats:
        """Return how far each sample stands out beyond the highest one within the evaluation range."""
        return np.maximum(self.form_um - self.form_extremes_um[1], 0) if self.line else self.form_um

    def largest_excess_um(self, stretch: slice = slice(None)) -> float:
        """Return the largest of `excess_um` over a stretch that holds the evaluation range."""
        return float(self.form_um[stretch].max()) - self.form_extremes_um[1]


# The traces of one kind on one flank of one tooth, with the middle one first.
Planes = list[PreparedTrace]


def prepare_traces(measurement: CurveMeasurement, part: Part, recipe: Recipe) -> list[Planes]:
    """Prepare every trace under the ranges of `part`, and group those that share a tooth, a flank and a kind."""
    grouped: dict[tuple[TraceKind, Flank], dict[int, list[Trace]]] = defaultdict(lambda: defaultdict(list))
    for trace in measurement.traces:
        grouped[trace.kind, trace.flank][trace.tooth].append(trace)
    prepared = []
    for (kind, flank), by_tooth in grouped.items():
        extent = evaluation_range(part, kind, flank, recipe)
        design = design_of(part, kind, flank, extent)
        middle_mm = part.face_width_mm / 2 if kind == "profile" else _middle_diameter_mm(part)
        for _, traces in sorted(by_tooth.items()):
            traces.sort(key=lambda trace: 0 if trace.position_mm is None else abs(trace.position_mm - middle_mm))
            prepared.append([_prepared(trace, extent, design) for trace in traces])
    return prepared


def _middle_diameter_mm(part: Part) -> float:
    return part.gear.reference_diameter_mm + 2 * part.gear.profile_shift * part.module_mm


def _prepared(trace: Trace, extent: EvaluationRange, design: Design) -> PreparedTrace:
    last_mm = max(extent.flank_end_mm, extent.end_mm, *(extent.relief_mm or ()))
    on_flank = (trace.along_mm >= -_ON_LIMIT_MM) & (trace.along_mm <= last_mm + _ON_LIMIT_MM)
    kept = on_flank & ~np.isnan(trace.deviation_um)
    along_mm = trace.along_mm[kept]
    design_um = design.over(along_mm) if design else 0.0
    # The design comes out before the filter, which would round the corner of a relief into a form deviation.
    residual_um = trace.deviation_um[kept] - design_um
    if not trace.filtered and len(along_mm) > 2:
        residual_um = smoothed(along_mm, residual_um, cutoff_mm(extent.length_mm))
    prepared = PreparedTrace(trace, extent, design, along_mm, residual_um + design_um, residual_um)
    if design.crowning_allowed_um and prepared.line:
        least_um, most_um = design.crowning_allowed_um
        design = replace(design, crowning_um=min(max(prepared.crowning_um, least_um), most_um))
        return replace(prepared, design=design, residual_um=prepared.deviation_um - design.over(along_mm))
    return prepared
