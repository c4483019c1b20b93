"""A measurement's curves, as they were evaluated."""

from typing import Any

import numpy as np

from flanklab.inspection.prepared_traces import Planes, PreparedTrace
from flanklab.model.curves import AlignedCurves, Curves, HelixCurve, PitchCurve, ProfileCurve, RollCurve
from flanklab.model.measurement import CurveMeasurement
from flanklab.vocabulary import Flank


def plot_data(
    measurement: CurveMeasurement,
    planes: list[Planes],
    single_flank: dict[Flank, RollCurve],
    comparison: dict[Flank, AlignedCurves],
) -> Curves:
    traces = [trace for group in planes for trace in group if len(trace.along_mm)]
    return Curves(
        teeth=measurement.part.teeth,
        numbering=measurement.numbering,
        profiles=[ProfileCurve(**_fields(trace, "roll_mm")) for trace in traces if trace.source.kind == "profile"],
        helices=[HelixCurve(**_fields(trace, "face_mm")) for trace in traces if trace.source.kind == "helix"],
        pitch={
            flank: PitchCurve(
                single_um=pitch.single_um, cumulative_um=pitch.cumulative_um - np.nanmean(pitch.cumulative_um)
            )
            for flank, pitch in measurement.pitch.items()
        },
        runout_um=measurement.runout_um,
        single_flank=single_flank,
        comparison=comparison,
    )


def _fields(trace: PreparedTrace, abscissa: str) -> dict[str, Any]:
    """Return a curve's fields. Missed samples come back as NaN, so that a plot shows a hole and not a line."""
    source = trace.source
    along_mm = source.along_mm[(source.along_mm >= trace.along_mm[0]) & (source.along_mm <= trace.along_mm[-1])]
    deviation_um = np.full_like(along_mm, np.nan)
    level_um = trace.line.level_um if trace.line else trace.residual_um.mean()
    deviation_um[np.searchsorted(along_mm, trace.along_mm)] = trace.deviation_um - level_um
    return {
        "tooth": source.tooth,
        "flank": source.flank,
        "position_mm": source.position_mm,
        "evaluation_range_mm": (trace.extent.start_mm, trace.extent.end_mm),
        abscissa: along_mm,
        "deviation_um": deviation_um,
        "design_um": trace.design.over(along_mm) if trace.design else None,
    }
