"""The question put to the simulator."""

from collections.abc import Callable
from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, model_validator

from flanklab.meshing.contact_pattern import Marking
from flanklab.model.part import Modifications, Part
from flanklab.model.tolerance import AccuracyClass
from flanklab.readers.parts import with_whole_parts
from flanklab.readers.validation import validated
from flanklab.schema import MAX_TEETH, NOT_BOOLEAN, InputDocument, Label, Length, Micrometres
from flanklab.studies.causes import Cause
from flanklab.studies.diagnosis import Speed
from flanklab.vocabulary import Flank

MAX_MONTE_CARLO_GEARS = 10_000
MAX_MATES = 200

_Magnitude = Annotated[float, Field(ge=0, le=1e5), NOT_BOOLEAN]


class Harmonic(InputDocument):
    """amplitude · sin(order · angle + phase), with the angle rising from tooth 1 toward tooth 2."""

    order: Annotated[int, Field(ge=1, le=100_000), NOT_BOOLEAN]
    amplitude_um: _Magnitude
    phase_deg: Annotated[float, Field(ge=-360, le=360), NOT_BOOLEAN] = 0.0


_Harmonics = Annotated[tuple[Harmonic, ...], Field(max_length=20)]


class Deviation(InputDocument):
    """One value for each tooth. The four ways to give them add up."""

    values_um: Annotated[tuple[Micrometres, ...], Field(max_length=MAX_TEETH)] | None = None
    maximum_um: Micrometres | None = None
    random_maximum_um: _Magnitude | None = None
    harmonics: _Harmonics = ()


class FlankDeviation(Deviation):
    flank: Annotated[Flank | None, Field(description="By default both")] = None


class MonteCarlo(InputDocument):
    class_: AccuracyClass | None = Field(None, alias="class", description="By default the part's")
    gears: Annotated[int, Field(ge=2, le=MAX_MONTE_CARLO_GEARS), NOT_BOOLEAN] = 1000


class Case(Marking):
    """Deviations to add to a perfect gear or a measured one; or random gears of a class; or mates to rank."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "part": {"teeth": 24, "module_mm": 3, "face_width_mm": 20},
                    "pitch": {"random_maximum_um": 4},
                    "runout": {"maximum_um": 20},
                    "speed_rpm": 3000,
                }
            ]
        }
    )

    part: Annotated[
        Part | Label | None, Field(description="A part; or a registered one's number, or for the command a part file")
    ] = None
    measurement: Annotated[
        Label | None, Field(description="The gear to start from: an id, or for the command a file")
    ] = None
    without: tuple[Cause, ...] = ()
    pitch: FlankDeviation | None = None
    profile_slope: FlankDeviation | None = None
    helix_slope: FlankDeviation | None = None
    runout: Deviation | None = None
    add: Annotated[Modifications | None, Field(description="Crowning and relief that the drawing does not ask for")] = (
        None
    )
    waviness: _Harmonics = ()
    seed: Annotated[int, Field(ge=0, lt=2**32), NOT_BOOLEAN] = 0
    speed_rpm: Speed | None = None

    monte_carlo: MonteCarlo | None = None
    mates: Annotated[tuple[Label, ...], Field(max_length=MAX_MATES, description="Ids, or for the command files")] = ()
    mate_part: Annotated[Part | Label | None, Field(description="Like `part`, for the mates")] = None
    centre_distance_mm: Annotated[Length | None, Field(description="To the mates; by default without backlash")] = None

    @model_validator(mode="after")
    def _one_question(self) -> Self:
        changes = ("without", "pitch", "profile_slope", "helix_slope", "runout", "add", "waviness")
        asked = [any(getattr(self, name) for name in changes), bool(self.monte_carlo), bool(self.mates)]
        if sum(asked) > 1:
            raise ValueError("ask one thing at a time: deviations, monte_carlo or mates")
        if self.part is None and self.measurement is None:
            raise ValueError("give a part, or a measurement to start from")
        if self.measurement is None and (self.without or self.mates):
            raise ValueError("without and mates need a measurement")
        return self


def read_case(data: Any, part_named: Callable[[str], Part]) -> Case:
    return validated(Case, with_whole_parts(data, part_named))
