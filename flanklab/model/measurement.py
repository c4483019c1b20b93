"""The measurement that every reader ends in, with the signs and units of docs/formats.md."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from flanklab.geometry.bevel.settings import Side
from flanklab.geometry.gear import Gear
from flanklab.model.part import Part
from flanklab.model.results import Notice, OtherResult, Size
from flanklab.schema import Floats
from flanklab.vocabulary import Flank, Numbering, Origin, TraceKind

if TYPE_CHECKING:
    from flanklab.model.bevel_case import BevelCase


@dataclass(frozen=True, eq=False)
class Trace:
    """A profile over roll length, or a helix over face height. More material is positive; a missed sample is NaN."""

    kind: TraceKind
    tooth: int
    flank: Flank
    along_mm: Floats
    deviation_um: Floats
    # The height of a profile, or the diameter of a helix.
    position_mm: float | None = None
    filtered: bool = False

    def __str__(self) -> str:
        return f"the {self.flank} {self.kind} of tooth {self.tooth}"


@dataclass(frozen=True, eq=False)
class Pitch:
    """Cumulative deviations of one flank, positive toward higher tooth numbers. A missed tooth is NaN."""

    cumulative_um: Floats
    # The circle that the values are arcs on, and the place of probing. None is the reference circle, or mid-face.
    diameter_mm: float | None = None
    probed_diameter_mm: float | None = None
    face_mm: float | None = None
    # Single deviations with holes are kept as stated, since their cumulative sum would lose values.
    stated_single_um: Floats | None = None

    @cached_property
    def single_um(self) -> Floats:
        """Return the single pitch deviations: as stated, or else as differences of the cumulative ones."""
        if self.stated_single_um is not None:
            return self.stated_single_um
        return self.cumulative_um - np.roll(self.cumulative_um, 1)

    def to_line_of_action(self, gear: Gear) -> float:
        """Return the factor from these arcs to lengths on the line of action: cos αt at the reference circle."""
        return 2 * gear.base_radius_mm / (self.diameter_mm or gear.reference_diameter_mm)


@dataclass(frozen=True, eq=False)
class MeasuredRoll:
    """A single-flank tester's curve: Θ as an arc on the reference circle, over the gear's rising angle."""

    angle_rad: Floats
    deviation_um: Floats
    # By how much the steps of the encoders, or of the printed numbers, can change a range of Θ.
    resolution_um: float = 0.0
    # The steps a turn of the gear's and the master's encoder, where their columns show them.
    counts_per_turn: tuple[int | None, int | None] = (None, None)
    # How far Θ moved in the rows that were left out at the start and at the end, where the flanks did not touch.
    backlash_um: tuple[float, float] = (0.0, 0.0)

    def whole_turns(self, teeth: int) -> int:
        """Count the whole turns. The last sample may stop one step, or half a pitch, short of a turn's end."""
        span_rad = self.angle_rad[-1] - self.angle_rad[0]
        slack_rad = max(np.pi / teeth, 1.01 * span_rad / (len(self.angle_rad) - 1))
        return int((span_rad + slack_rad) / (2 * np.pi))


@dataclass(frozen=True)
class FileLimit:
    """A limit that the measuring program carried. With neither end set, it is there but could not be read."""

    lower_um: float | None
    upper_um: float | None
    reference_length_mm: float | None = None


@dataclass(frozen=True)
class Value:
    """One characteristic, not yet graded."""

    name: str
    value_um: float
    flank: Flank | None = None
    tooth: int | None = None
    position_mm: float | None = None
    # For a slope: the length that its rise is taken over.
    reference_length_mm: float | None = None
    origin: Origin = "measured"
    # The value comes from a further plane of the flank, beside its middle trace.
    off_centre: bool = False
    # For a slope: the design's share, which was taken out of the value.
    design_um: float = 0.0
    # A result file may give each row its own limits, which go before the measurement's `file_limits`.
    file_limit: FileLimit | None = None
    # The value comes from flanklab's own export, where the part's design has been taken out already.
    is_without_design: bool = False


def length_ratio(length_mm: float | None, other_mm: float | None) -> float:
    """Return the factor that restates a slope from `other_mm` to `length_mm`. Up to 0.2% is a file's rounding."""
    return length_mm / other_mm if length_mm and other_mm and abs(length_mm / other_mm - 1) > 0.002 else 1.0


@dataclass(frozen=True)
class Shortfall:
    """Missing data. It makes the verdict `incomplete` if one of the characteristics that it touches is required.

    Without names, it always does.
    """

    names: tuple[str, ...]
    flank: Flank | None
    reason: str
    # Where it is known how bad the value may be: the shortfall then counts only if that is over the limit.
    at_worst_um: float | None = None
    # Where the values are known only this closely: the shortfall then counts only for one that near to its limit.
    resolution_um: float | None = None


@dataclass(frozen=True, eq=False)
class Measurement:
    """What was measured on one gear. Only `part`, `serial`, `station`, `stage` and `measured_at` are public.

    Every measurement is of one of three kinds: `CurveMeasurement`, `MachineResults` or `BevelMeasurement`.
    """

    # The drawing of a cylindrical gear, where one is known.
    part: Part | None
    serial: str | None = None
    station: str | None = None
    stage: str | None = None
    # Without an offset where the machine wrote none.
    measured_at: datetime | None = None

    _: KW_ONLY
    # The part's number as the file states it.
    stated_part_number: str | None = None
    shortfalls: tuple[Shortfall, ...] = ()
    notices: tuple[Notice, ...] = ()

    @property
    def part_number(self) -> str | None:
        return (self.part.number if self.part else None) or self.stated_part_number


@dataclass(frozen=True, eq=False, kw_only=True)
class CylindricalMeasurement(Measurement):
    """What the two kinds for spur and helical gears share: the results and limits that the machine wrote."""

    numbering: Numbering = "clockwise"
    sizes: tuple[Size, ...] = ()
    machine_values: tuple[Value, ...] = ()
    other_results: tuple[OtherResult, ...] = ()
    # The part as the machine knew it, which its own values go by.
    machine_part: Part | None = None
    file_limits: Mapping[tuple[str, Flank | None], FileLimit] = field(default_factory=dict)

    @property
    def has_values(self) -> bool:
        """Say whether there is anything to evaluate. A run of invalid required values is incomplete, not empty."""
        return bool(self.machine_values or self.other_results or any(not each.names for each in self.shortfalls))


@dataclass(frozen=True, eq=False, kw_only=True)
class MachineResults(CylindricalMeasurement):
    """Values that a machine has evaluated already, without their curves. With no part, their own limits judge them."""

    # Which of a machine's runs this is, where its results and its header come in two files.
    run: str | None = None
    # Of such a run: its header names another unit than mm, or some of its results name none.
    may_not_be_mm: bool = False
    # The place of a gear in the file, held by values that only stand in for measured ones.
    is_filler: bool = False
    # These two make the key by which a gear is known again. The digest is of the file's own words, which no change to
    # a reader alters. The ending is a digest of the header, or empty where the file may have more to say of the gear.
    results_digest: str | None = None
    ending: str = "whole"


@dataclass(frozen=True, eq=False, kw_only=True)
class CurveMeasurement(CylindricalMeasurement):
    """Traces, pitch, runout or a tester's curves. They mean nothing without the gear's data, so the part is known."""

    part: Part = field(kw_only=False)
    traces: tuple[Trace, ...] = ()
    pitch: Mapping[Flank, Pitch] = field(default_factory=dict)
    # Entry k is the gap after tooth k + 1.
    runout_um: Floats | None = None
    rolls: Mapping[Flank, MeasuredRoll] = field(default_factory=dict)

    @property
    def clockwise_sign(self) -> int:
        return 1 if self.numbering == "clockwise" else -1

    @property
    def has_values_by_tooth(self) -> bool:
        return bool(self.traces or self.pitch or self.runout_um is not None)

    @property
    def has_values(self) -> bool:
        return self.has_values_by_tooth or bool(self.rolls) or super().has_values


@dataclass(frozen=True, eq=False, kw_only=True)
class BevelMeasurement(Measurement):
    """The topography of one slot of a bevel gear, whose drawing is its case."""

    part: None = None
    case: "BevelCase"
    # By measured flank, rows × columns of the case's grid, along the normal. More material is positive; missing is NaN.
    deviation_um: dict[Side, Floats]
    # The excess stock on each flank, where the width of the slot shows it.
    stock_um: float | None = None
