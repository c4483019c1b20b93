"""Whether a trace covers its evaluation range."""

import numpy as np

from flanklab.inspection.prepared_traces import LEAST_SAMPLES, PreparedTrace
from flanklab.model.measurement import Shortfall, Trace
from flanklab.vocabulary import TRACE_NAMES

_MOST_MISSING = 0.05
# A shorter step, as a share of the stretch, is never a jump.
_SHORTEST_JUMP = 0.02


def coverage_shortfalls(trace: PreparedTrace) -> list[Shortfall]:
    """Report a trace that has too few samples, or lacks over 5% of its evaluation range or tip relief zone."""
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
    """Return the share of a stretch that lies before the scan, after it, at missed samples, or in a jump."""
    along_mm, length_mm = trace.source.along_mm, end_mm - start_mm
    if _is_gapless(trace.source, start_mm, end_mm):
        return 0.0
    steps_mm = along_mm[1:] - along_mm[:-1]
    # Each sample stands for the stretch halfway to its neighbours, but not for half a jump.
    usual_mm = float(np.partition(steps_mm, (len(steps_mm) - 1) // 2)[(len(steps_mm) - 1) // 2])
    reach_mm = np.where(steps_mm > max(3 * usual_mm, _SHORTEST_JUMP * length_mm), usual_mm, steps_mm) / 2
    end_reach_mm = min(usual_mm / 2, _MOST_MISSING / 2 * length_mm)
    lower_mm = np.maximum(along_mm - np.concatenate([[end_reach_mm], reach_mm]), start_mm)
    upper_mm = np.minimum(along_mm + np.concatenate([reach_mm, [end_reach_mm]]), end_mm)
    covered_mm = np.maximum(upper_mm - lower_mm, 0) @ ~np.isnan(trace.source.deviation_um)
    return float(1 - covered_mm / length_mm)


def _is_gapless(trace: Trace, start_mm: float, end_mm: float) -> bool:
    """Recognise the usual case quickly: close samples from before the stretch to after it, with none missed."""
    first, last = trace.along_mm.searchsorted((start_mm, end_mm)).tolist()
    if first == 0 or last == len(trace.along_mm):
        return False
    longest_step_mm = (trace.along_mm[first : last + 1] - trace.along_mm[first - 1 : last]).max()
    is_close = longest_step_mm <= _SHORTEST_JUMP * (end_mm - start_mm)
    return bool(is_close) and not np.count_nonzero(np.isnan(trace.deviation_um[first - 1 : last + 1]))
