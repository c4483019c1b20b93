"""The question put to the loaded contact."""

from typing import Annotated, Any, Self

import numpy as np
from pydantic import ConfigDict, Field, model_validator

from flanklab.model.part import Part
from flanklab.model.sources import Sources
from flanklab.readers.parts import with_whole_parts
from flanklab.readers.validation import validated
from flanklab.schema import NOT_BOOLEAN, InputDocument, Label, Length
from flanklab.vocabulary import Flank

Torque = Annotated[float, Field(ge=0, le=1e8), NOT_BOOLEAN]


class Elasticity(InputDocument):
    """Steel by default."""

    elastic_modulus_gpa: Annotated[float, Field(ge=0.1, le=1000), NOT_BOOLEAN] = 210.0
    poisson_ratio: Annotated[float, Field(ge=0, le=0.45), NOT_BOOLEAN] = 0.3


class TorqueSweep(InputDocument):
    """Evenly spaced torques, both ends included."""

    from_nm: Torque = 0.0
    to_nm: Torque
    points: Annotated[int, Field(ge=3, le=101), NOT_BOOLEAN] = 21

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.to_nm <= self.from_nm:
            raise ValueError("to_nm must lie above from_nm")
        return self

    @property
    def torques_nm(self) -> list[float]:
        return [float(each) for each in np.linspace(self.from_nm, self.to_nm, self.points)]


class ContactCase(InputDocument):
    """A gear, measured or as drawn, that drives its master or a mate."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "part": {
                        "teeth": 24,
                        "module_mm": 3,
                        "face_width_mm": 20,
                        "master": {"teeth": 40},
                        "modifications": {
                            "tip_relief": {"diameters_mm": [72.91, 78], "amount_um": -20},
                            "root_relief": {"diameters_mm": [68.32, 70.87], "amount_um": -20},
                        },
                    },
                    "sweep": {"to_nm": 300},
                }
            ]
        }
    )

    part: Annotated[
        Part | Label | None, Field(description="A part; or a registered one's number, or for the command a part file")
    ] = None
    measurement: Annotated[
        Label | None, Field(description="An id, or for the command a file. Without it, the part as drawn")
    ] = None
    mate_part: Annotated[Part | Label | None, Field(description="Like `part`. Without a mate, the part's master")] = (
        None
    )
    mate: Annotated[Label | None, Field(description="Like `measurement`")] = None
    centre_distance_mm: Annotated[Length | None, Field(description="To the mate; by default without backlash")] = None
    flank: Annotated[Flank | None, Field(description="By default the left, unless only the right was measured")] = None

    torque_nm: Annotated[Torque | None, Field(description="On the gear")] = None
    sweep: TorqueSweep | None = None
    misalignment_um: Annotated[
        float, Field(ge=-1000, le=1000, description="Over the gear's face width, with the sign of fHβ"), NOT_BOOLEAN
    ] = 0.0
    elasticity: Elasticity = Elasticity()
    mate_elasticity: Elasticity = Elasticity()
    pair_stiffness_n_per_mm_um: Annotated[
        Annotated[float, Field(ge=0.01, le=200), NOT_BOOLEAN] | None,
        Field(description="Of one pair, in the transverse section, like c' of ISO 6336. By default finite elements"),
    ] = None

    @model_validator(mode="after")
    def _is_a_question(self) -> Self:
        if self.part is None and self.measurement is None:
            raise ValueError("give a part or a measurement")
        if self.torque_nm is None and self.sweep is None:
            raise ValueError("give torque_nm, a sweep, or both")
        if self.centre_distance_mm and self.mate is None and self.mate_part is None:
            raise ValueError("centre_distance_mm needs a mate or a mate_part; the master's belongs in part.master")
        return self


def read_case(data: Any, sources: Sources) -> ContactCase:
    return validated(ContactCase, with_whole_parts(data, sources.part))
