"""The simulated single-flank test: the measured gear, rigid and unloaded, rolls against a perfect master."""

from dataclasses import dataclass, field

import numpy as np

from flanklab.geometry.pair import Pair
from flanklab.inspection.prepared_traces import NOTABLE_EXCESS_UM, Planes
from flanklab.meshing.assumptions import assumption_notices, assumption_shortfalls
from flanklab.meshing.kinematic import CannotRollError, kinematic_deviation_um
from flanklab.meshing.master import default_pair, master_used
from flanklab.meshing.measured_flank import measured_flank
from flanklab.meshing.noise_limits import ghost_evidence
from flanklab.meshing.roll_figures import analyse_roll
from flanklab.model.curves import AlignedCurves, RollCurve
from flanklab.model.measurement import CurveMeasurement, Shortfall, Value
from flanklab.model.results import FlankRoll, Notice, Simulation
from flanklab.schema import Floats
from flanklab.vocabulary import FLANKS, SIMULATED_NAMES, Flank

_NO_CURVES = "it needs curves or pitch values by tooth, and there are none"


@dataclass(frozen=True)
class SingleFlankTest:
    simulation: Simulation | None = None
    figures: dict[Flank, FlankRoll] = field(default_factory=dict)
    curves: dict[Flank, RollCurve] = field(default_factory=dict)
    comparison: dict[Flank, AlignedCurves] = field(default_factory=dict)
    shortfalls: list[Shortfall] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    @property
    def values(self) -> list[Value]:
        return [
            Value(name, value_um, flank, origin=roll.origin)
            for flank, roll in self.figures.items()
            for name, value_um in zip(SIMULATED_NAMES, (roll.total_um, roll.tooth_to_tooth_um), strict=True)
        ]


def simulate(measurement: CurveMeasurement, planes: list[Planes]) -> SingleFlankTest:
    """Roll each measured flank against the master. Where that cannot be done, the result is a notice of why."""
    try:
        return _simulated(measurement, planes)
    except CannotRollError as error:
        return not_simulated(error.reason)


def not_simulated(cause: str = _NO_CURVES) -> SingleFlankTest:
    message = f"No single-flank test was simulated: {cause}."
    return SingleFlankTest(notices=[Notice(code="not_simulated", message=message)])


def _simulated(measurement: CurveMeasurement, planes: list[Planes]) -> SingleFlankTest:
    flanks = flanks_with_data(measurement, planes)
    if not flanks and measurement.rolls:
        return SingleFlankTest()
    if not flanks:
        raise CannotRollError(_NO_CURVES)
    part, settings = measurement.part, measurement.part.single_flank
    pair = part.master_pair or default_pair(part)
    if pair is None:
        raise CannotRollError("no unshifted master meshes with this gear, so give one on the part")
    figures, curves, notices = {}, {}, assumption_notices(measurement, planes, flanks)
    for flank in flanks:
        model, evidence = measured_flank(measurement, planes, flank), ghost_evidence(measurement, planes, flank)
        kinematic_um = kinematic_deviation_um(model, pair, settings.samples_per_pitch)
        centred_um = kinematic_um - kinematic_um.mean()
        figures[flank], curves[flank] = analyse_roll(centred_um, part.teeth, settings, evidence=evidence)
        notices += _contact_on_excess(measurement, planes, flank, pair, kinematic_um)
    if (ratio := pair.transverse_contact_ratio + pair.overlap_ratio) < 1 - 1e-9:
        message = f"With this master the contact ratio is {ratio:.2f}, so even a perfect gear would roll unevenly."
        notices.append(Notice(code="low_contact_ratio", message=message))
    simulation = Simulation(master=master_used(pair, from_part=part.master is not None), **dict(settings))
    return SingleFlankTest(simulation, figures, curves, {}, assumption_shortfalls(measurement, flanks), notices)


def flanks_with_data(measurement: CurveMeasurement, planes: list[Planes]) -> list[Flank]:
    """List the flanks that can be rolled. Runout stands for both, but only where neither was measured itself."""
    measured = {*measurement.pitch, *(group[0].source.flank for group in planes if group[0].line)}
    return [flank for flank in FLANKS if flank in measured or (not measured and measurement.runout_um is not None)]


def _contact_on_excess(
    measurement: CurveMeasurement, planes: list[Planes], flank: Flank, pair: Pair, kinematic_um: Floats
) -> list[Notice]:
    """Roll once more without what stands out beyond the evaluation ranges, if anything does."""
    traces = [group[0] for group in planes if group[0].source.flank == flank and group[0].line]
    worst = max(traces, key=lambda trace: trace.largest_excess_um(), default=None)
    if worst is None or worst.largest_excess_um() <= NOTABLE_EXCESS_UM:
        return []
    trimmed = measured_flank(measurement, planes, flank, without_excess=True)
    trimmed_um = kinematic_deviation_um(trimmed, pair, measurement.part.single_flank.samples_per_pitch)
    lift_um = np.abs(kinematic_um - trimmed_um).max()
    if lift_um <= NOTABLE_EXCESS_UM:
        return []
    message = (
        f"Excess material outside the evaluation range, such as a burr, decides the contact of the {flank} flanks and "
        f"moves it by up to {lift_um:.1f} µm. It is highest on {worst.source}. F'i is {np.ptp(kinematic_um):.1f} µm "
        f"with it and {np.ptp(trimmed_um):.1f} µm without."
    )
    return [Notice(code="contact_outside_range", message=message)]
