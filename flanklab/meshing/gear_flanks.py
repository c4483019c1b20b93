"""A measured gear's flanks, as the simulator sees them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from flanklab.errors import InputError
from flanklab.geometry.pair import Pair
from flanklab.inspection.designed_curve import design_of
from flanklab.inspection.prepared_traces import Planes, prepare_traces
from flanklab.meshing.assumptions import assumption_notices
from flanklab.meshing.flank_model import FlankModel
from flanklab.meshing.flank_surface import Surface
from flanklab.meshing.master import default_pair
from flanklab.meshing.measured_flank import measured_flank, middle_traces
from flanklab.meshing.roll_figures import analyse_roll
from flanklab.meshing.simulation import flanks_with_data
from flanklab.model.measurement import BevelMeasurement, CurveMeasurement, Measurement
from flanklab.model.part import Part, SingleFlankSettings
from flanklab.model.ranges import evaluation_range
from flanklab.model.results import Notice
from flanklab.schema import Floats, OutputDocument
from flanklab.vocabulary import Flank, TraceKind

_NO_CURVES = "this needs traces, pitch or runout by tooth, and the measurement has none"


def count_assumptions(notices: list[Notice]) -> int:
    """Count the warnings that say a simulation had to take something as perfect, or its pitch from the runout."""
    return sum(notice.code in ("assumed_perfect", "pitch_from_runout") for notice in notices)


class Figures(OutputDocument):
    total_um: float
    tooth_to_tooth_um: float
    dynamic_um_per_rad2: float


@dataclass(frozen=True, eq=False)
class GearFlanks:
    measurement: CurveMeasurement
    planes: list[Planes]
    models: dict[Flank, FlankModel]
    notices: list[Notice]
    probe_roll_mm: float | None

    @classmethod
    def of(cls, measurement: Measurement) -> Self:
        """Build the flank models. Raises `InputError` for a measurement that has no curves to build them from."""
        if isinstance(measurement, BevelMeasurement):
            raise InputError("this needs a cylindrical gear, and the measurement is a bevel gear's")
        if not isinstance(measurement, CurveMeasurement):
            raise InputError(_NO_CURVES)
        part = measurement.part
        planes = prepare_traces(measurement, part, part.recipe)
        if not (flanks := flanks_with_data(measurement, planes)):
            raise InputError(_NO_CURVES)
        models = {flank: measured_flank(measurement, planes, flank) for flank in flanks}
        probed_mm = next((each.probed_diameter_mm for each in measurement.pitch.values()), None)
        notices = assumption_notices(measurement, planes, flanks)
        return cls(measurement, planes, models, notices, part.gear.roll_mm(probed_mm) if probed_mm else None)

    @property
    def part(self) -> Part:
        return self.measurement.part

    def surface(self, flank: Flank) -> Surface:
        return Surface.of(self.models[flank], self.probe_roll_mm)

    def traced_teeth(self, kind: TraceKind, flank: Flank) -> list[int]:
        return [trace.source.tooth for trace in middle_traces(self.planes, kind, flank)]

    def designed(self, flank: Flank) -> Surface:
        """Return the surface that the drawing asks for, as far as traces were measured."""
        blank = Surface.perfect(self.part.gear, flank, self.models[flank].clockwise_sign, self.probe_roll_mm)

        def mean_um(kind: TraceKind, along_mm: Floats) -> Floats | None:
            # The model holds a trace's last value where it stops short, and so must its design.
            traces = middle_traces(self.planes, kind, flank)
            designs_um = [each.design.over(np.clip(along_mm, each.along_mm[0], each.along_mm[-1])) for each in traces]
            return np.mean(designs_um, axis=0)[:, None] if traces else None

        return blank.plus(0, mean_um("profile", blank.roll_mm), mean_um("helix", blank.face_mm))


def with_design(surface: Surface, part: Part) -> Surface:
    """Return the surface with the part's designed modifications added."""

    def design_um(kind: TraceKind, along_mm: Floats) -> Floats:
        extent = evaluation_range(part, kind, surface.flank, part.recipe)
        return design_of(part, kind, surface.flank, extent).over(along_mm)[:, None]

    return surface.plus(0, design_um("profile", surface.roll_mm), design_um("helix", surface.face_mm))


def master_pair(part: Part) -> Pair:
    """Return the gear in mesh with the part's master or else the default one, and refuse a gear that has neither."""
    if (pair := part.master_pair or default_pair(part)) is None:
        raise InputError("no unshifted master meshes with this gear, so give one on the part", field="master")
    return pair


def figures_of(kinematic_um: Floats, teeth: int, settings: SingleFlankSettings) -> Figures:
    """Return F'i, f'i and the dynamic deviation of one turn, or of a hunting cycle of several."""
    pitches = len(kinematic_um) // settings.samples_per_pitch
    roll, _ = analyse_roll(kinematic_um, pitches, settings)
    dynamic = roll.dynamic_um_per_rad2 * (teeth / pitches) ** 2
    return Figures(total_um=roll.total_um, tooth_to_tooth_um=roll.tooth_to_tooth_um, dynamic_um_per_rad2=dynamic)
