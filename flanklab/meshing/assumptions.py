"""What the simulation had to assume, for the reader of its result."""

from flanklab.inspection.prepared_traces import Planes
from flanklab.meshing.measured_flank import middle_traces
from flanklab.model.measurement import CurveMeasurement, Shortfall
from flanklab.model.results import Notice, notices_of
from flanklab.vocabulary import SIMULATED_NAMES, TRACE_NAMES, Flank


def assumption_notices(measurement: CurveMeasurement, planes: list[Planes], flanks: list[Flank]) -> list[Notice]:
    """Warn of teeth that were filled in, of pitch taken from the runout, and of what was taken as perfect."""
    teeth = measurement.part.teeth
    counts = {(flank, kind): len(middle_traces(planes, kind, flank)) for flank in flanks for kind in TRACE_NAMES}
    perfect = [f"{flank} {kind}" for (flank, kind), count in counts.items() if not count]
    without_pitch = [flank for flank in flanks if flank not in measurement.pitch]
    messages = {}
    if partly := sorted({count for count in counts.values() if 0 < count < teeth}):
        traced = str(partly[0]) if len(partly) == 1 else f"{partly[0]} to {partly[-1]}"
        message = (
            f"Only {traced} of {teeth} teeth were traced. For the simulation, the others were filled in from the mean "
            "and the first harmonic, so a fault on one of them goes unseen."
        )
        if partly[0] < 3:
            message += " So few do not show an eccentricity's slopes, which can inflate f'i and the dynamic deviation."
        messages["teeth_interpolated"] = message
    if measurement.runout_um is None:
        perfect += [f"{flank} pitch" for flank in without_pitch]
    elif without_pitch:
        messages["pitch_from_runout"] = (
            f"The simulation took the {' and '.join(without_pitch)} pitch from the runout, which shows only part of it."
        )
    if perfect:
        messages["assumed_perfect"] = f"Not measured, and taken as perfect in the simulation: {', '.join(perfect)}."
    return notices_of(messages)


def assumption_shortfalls(measurement: CurveMeasurement, flanks: list[Flank]) -> list[Shortfall]:
    """Report flanks without measured pitch. That is most of F'i, so no limit can be shown to be kept without it."""
    return [
        Shortfall(SIMULATED_NAMES, flank, f"The {flank} F'i and f'i were simulated without measured pitch.")
        for flank in flanks
        if flank not in measurement.pitch
    ]
