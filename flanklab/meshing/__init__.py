"""The single-flank test: as a tester measured it where one did, and else simulated."""

from dataclasses import replace

from flanklab.inspection.prepared_traces import Planes
from flanklab.meshing.curve_alignment import align_curves
from flanklab.meshing.noise_limits import ghost_notices
from flanklab.meshing.orders import Evidence
from flanklab.meshing.roll_figures import analyse_roll, largest_range_within_a_pitch
from flanklab.meshing.simulation import SingleFlankTest, simulate
from flanklab.meshing.tester_curve import is_coarse, mean_turn
from flanklab.model.measurement import CurveMeasurement

__all__ = ["SingleFlankTest", "single_flank_test"]


def single_flank_test(measurement: CurveMeasurement, planes: list[Planes]) -> SingleFlankTest:
    """Simulate each flank, then let a tester's curve take its place where there is one, and compare the two."""
    test = simulate(measurement, planes)
    for flank, roll in measurement.rolls.items():
        teeth, settings = measurement.part.teeth, measurement.part.single_flank
        kinematic_um, shortfalls, notices = mean_turn(roll, flank, teeth, settings.samples_per_pitch)
        # The steps of coarse encoders make orders of their own, which are no ghosts.
        evidence: Evidence = None if is_coarse(roll, largest_range_within_a_pitch(kinematic_um, teeth)) else "curve"
        figures, curve = analyse_roll(kinematic_um, teeth, settings, "measured", evidence=evidence)
        simulated = test.curves.get(flank)
        comparison = {flank: align_curves(kinematic_um, simulated.kinematic_um)} if simulated else {}
        test = replace(
            test,
            figures=dict(sorted({**test.figures, flank: figures}.items())),
            curves={**test.curves, flank: curve},
            comparison=test.comparison | comparison,
            shortfalls=[each for each in test.shortfalls if each.flank != flank] + shortfalls,
            notices=test.notices + notices,
        )
    return replace(test, notices=test.notices + ghost_notices(test.figures))
