"""The data behind an evaluation's plots."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, PlainSerializer, PlainValidator, WithJsonSchema

from flanklab.model.results import RollComparison
from flanklab.schema import Floats, OutputDocument
from flanklab.vocabulary import Flank, Numbering


def _as_array(values: Any) -> Floats:
    return np.asarray(values, dtype=float)


def _as_list(values: Floats) -> list[float | None]:
    listed: list[float | None] = np.where(np.isfinite(values), values.round(4).astype(object), None).tolist()  # type: ignore[call-overload]
    return listed


# An array in Python and in `model_dump()`; in JSON a list, with null for a missed sample.
Samples = Annotated[
    Floats,
    PlainValidator(_as_array),
    PlainSerializer(_as_list, when_used="json"),
    WithJsonSchema({"type": "array", "items": {"type": ["number", "null"]}}),
]


class TraceCurve(OutputDocument):
    tooth: int
    flank: Flank
    position_mm: float | None = Field(description="Height of a profile, or diameter of a helix")
    evaluation_range_mm: tuple[float, float]
    deviation_um: Samples = Field(description="Filtered, with the design modifications still in it")
    design_um: Samples | None = Field(description="The design modifications, where the part has any")


class ProfileCurve(TraceCurve):
    roll_mm: Samples


class HelixCurve(TraceCurve):
    face_mm: Samples


class PitchCurve(OutputDocument):
    single_um: Samples
    cumulative_um: Samples


class RollCurve(OutputDocument):
    """One turn in even steps, from tooth 1 at the pitch point or from the tester's first sample."""

    origin: Literal["simulated", "measured"] = "simulated"
    angle_step_deg: float
    kinematic_um: Samples
    dynamic_um_per_rad2: Samples


class AlignedCurves(RollComparison):
    """On the simulated curve's angles. The difference is measured less simulated."""

    angle_step_deg: float
    measured_um: Samples
    simulated_um: Samples
    difference_um: Samples


class Curves(OutputDocument):
    teeth: int | None
    numbering: Numbering
    profiles: list[ProfileCurve]
    helices: list[HelixCurve]
    pitch: dict[Flank, PitchCurve]
    runout_um: Samples | None
    single_flank: dict[Flank, RollCurve]
    comparison: dict[Flank, AlignedCurves] = {}

    @classmethod
    def none(cls, teeth: int | None = None, numbering: Numbering = "clockwise") -> Self:
        """Stand in for a measurement that has no curves."""
        return cls(teeth=teeth, numbering=numbering, profiles=[], helices=[], pitch={}, runout_um=None, single_flank={})
