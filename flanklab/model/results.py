"""The result of an evaluation: the command's JSON, the API's response and the stored record alike."""

from collections.abc import Mapping
from typing import Literal

from pydantic import Field

from flanklab.geometry.bevel.settings import Hand, Side
from flanklab.geometry.bevel.topography import Topography
from flanklab.model.tolerance import StandardName
from flanklab.schema import OutputDocument
from flanklab.vocabulary import Basis, BevelName, Flank, OrderKind, Origin, SizeName, TraceKind, Verdict


class Notice(OutputDocument):
    """Something to know before trusting the result. Programs go by `code`; the wording may change."""

    code: str
    message: str


def notices_of(messages: Mapping[str, str]) -> list[Notice]:
    """Turn messages, keyed by their codes, into notices in the same order."""
    return [Notice(code=code, message=message) for code, message in messages.items()]


class Characteristic(OutputDocument):
    """One value and its limits. It counts toward the verdict exactly where `ok` is not null."""

    name: str
    symbol: str
    flank: Flank | None = None
    tooth: int | None = None
    position_mm: float | None = Field(
        None, description="Height of a profile or diameter of a helix, where a flank has several traces"
    )
    value_um: float
    origin: Origin = Field("measured", description="`machine`: taken from a result file, not computed from curves")
    lower_um: float | None = None
    upper_um: float | None = None
    basis: Basis | None = Field(None, description="Where the limits came from")
    class_: int | None = Field(None, alias="class", description="One past the coarsest class means worse than it")
    ok: bool | None = None
    uncertain: bool = Field(False, description="The value lies within the measuring uncertainty of a limit")


class Summary(OutputDocument):
    """One characteristic over the traced teeth of one flank."""

    name: str
    symbol: str
    flank: Flank
    teeth: int
    mean_um: float
    spread_um: float
    min_um: float
    max_um: float


class Size(OutputDocument):
    """A size as the file states it. Only where a result file fails one does it count, as an other result."""

    name: SizeName
    value_mm: float
    min_mm: float | None = None
    max_mm: float | None = None
    nominal_mm: float | None = None
    lower_mm: float | None = None
    upper_mm: float | None = None


class OtherResult(OutputDocument):
    """A result file's row that is none of the characteristics, a figure with a noise limit, or a bevel gear's value."""

    label: str
    name: Literal["dynamic_deviation", "order_amplitude"] | BevelName | None = Field(
        None, description="Null for a file's row"
    )
    flank: Flank | Side | None = None
    value: float
    unit: str | None = None
    lower: float | None = None
    upper: float | None = None
    ok: bool | None = None


class Speck(OutputDocument):
    trace: TraceKind
    flank: Flank
    tooth: int
    at_mm: float = Field(description="Roll length on a profile, height on a helix")
    height_um: float


class PossibleDirt(OutputDocument):
    """The specks are still in every value, and in the verdict."""

    specks: list[Speck]
    verdict_without: Verdict
    class_achieved_without: int | None


class Unmeasured(OutputDocument):
    name: str
    flank: Flank | None = None


class Order(OutputDocument):
    order: int = Field(description="Cycles per turn of the gear")
    amplitude_um: float
    kind: OrderKind = "other"
    frequency_hz: float | None = Field(None, description="Where a speed was given")


class FlankRoll(OutputDocument):
    """Kinematic and dynamic deviation of one flank, as arcs on the reference circle."""

    origin: Literal["simulated", "measured"] = "simulated"
    total_um: float = Field(description="F'i")
    tooth_to_tooth_um: float = Field(description="f'i")
    long_wave_um: float
    short_wave_um: float
    dynamic_um_per_rad2: float = Field(description="The band-limited figure: the one to trend")
    dynamic_spline_um_per_rad2: float = Field(description="By cubic spline: comparable only at one and the same step")
    orders: list[Order]


class RollComparison(OutputDocument):
    """A tester's curve laid over the simulated one, where they agree best."""

    shift_deg: float = Field(description="The angle of the simulated curve at which the measured one starts")
    reversed: bool = Field(description="The measured curve runs the other way round")
    inverted: bool = Field(description="The measured curve has the other sign")
    correlation: float
    difference_rms_um: float
    difference_range_um: float
    measured_total_um: float
    simulated_total_um: float


class MasterUsed(OutputDocument):
    source: Literal["part", "default"]
    teeth: int
    profile_shift: float
    tip_diameter_mm: float
    centre_distance_mm: float
    transverse_contact_ratio: float
    overlap_ratio: float


class Simulation(OutputDocument):
    """How the single-flank test was simulated."""

    master: MasterUsed
    samples_per_pitch: int
    spline_samples_per_pitch: int
    cutoff_mesh_harmonics: float


class BevelFlanks(OutputDocument):
    """One slot of a bevel gear. What is judged of it stands among the other results."""

    teeth: int
    hand: Hand
    topographies: dict[Side, Topography]


class Evaluation(OutputDocument):
    """A verdict and everything behind it. Values are not rounded."""

    verdict: Verdict
    standard: StandardName | None = Field(description="Null for a bevel gear, which has no class")
    class_required: int | None
    class_achieved: int | None
    part: str | None = Field(None, description="The part's number")
    serial: str | None = None
    incomplete_because: list[str] = Field([], description="What the data lack for a pass")
    not_measured: list[Unmeasured] = []
    characteristics: list[Characteristic]
    summaries: list[Summary] = []
    sizes: list[Size] = []
    other_results: list[OtherResult] = []
    single_flank: dict[Flank, FlankRoll] | None = Field(None, description="Null where nothing was rolled")
    comparison: dict[Flank, RollComparison] = Field({}, description="Where a flank was both measured and simulated")
    simulation: Simulation | None = None
    bevel: BevelFlanks | None = Field(None, description="Null for a cylindrical gear")
    possible_dirt: PossibleDirt | None = None
    warnings: list[Notice] = []
    software_version: str


class ToolResult(OutputDocument):
    """What the results of all the engineering tools have."""

    warnings: list[Notice] = []
