"""Whether a trace covers its evaluation range."""

import numpy as np

from flanklab.inspection.prepared import LEAST_SAMPLES, PreparedTrace
from flanklab.measurement import Shortfall
from flanklab.vocabulary import TRACE_NAMES

_MOST_MISSING = 0.05


def coverage_shortfalls(trace: PreparedTrace) -> list[Shortfall]:
    source, extent = trace.source, trace.extent
    names, lacks = TRACE_NAMES[source.kind], []
    if trace.line is None:
        lacks.append((names, f"has fewer than {LEAST_SAMPLES} samples in its evaluation range"))
    elif (share := missing_share(trace, extent.start_mm, extent.end_mm)) > _MOST_MISSING:
        unit = "roll length" if source.kind == "profile" else "height"
        span = f"{extent.start_mm:.2f} to {extent.end_mm:.2f} mm of {unit}"
        lacks.append((names, f"lacks {share:.1%} of its evaluation range ({span})"))
    elif extent.relief_mm and (share := missing_share(trace, *extent.relief_mm)) > _MOST_MISSING:
        lacks.append((("tip_relief",), f"lacks {share:.1%} of its tip relief zone"))
    return [Shortfall(touched, source.flank, f"{str(source).capitalize()} {lack}.") for touched, lack in lacks]


def missing_share(trace: PreparedTrace, start_mm: float, end_mm: float) -> float:
    """The share of a stretch that lies before the scan, after it, at missed samples, or in a jump of the scan."""
    along_mm, length_mm = trace.source.along_mm, end_mm - start_mm
    steps_mm = np.diff(along_mm)
    # Each sample stands for the stretch halfway to its neighbours, but not for half a jump.
    usual_mm = float(np.partition(steps_mm, (len(steps_mm) - 1) // 2)[(len(steps_mm) - 1) // 2])
    reach_mm = np.where(steps_mm > max(3 * usual_mm, 0.02 * length_mm), usual_mm, steps_mm) / 2
    end_reach_mm = min(usual_mm / 2, _MOST_MISSING / 2 * length_mm)
    lower_mm = np.maximum(along_mm - np.concatenate([[end_reach_mm], reach_mm]), start_mm)
    upper_mm = np.minimum(along_mm + np.concatenate([reach_mm, [end_reach_mm]]), end_mm)
    covered_mm = np.maximum(upper_mm - lower_mm, 0) @ ~np.isnan(trace.source.deviation_um)
    return float(1 - covered_mm / length_mm)
