"""Why this gear rolls as it does."""

from typing import Annotated

from pydantic import Field

from flanklab.errors import InputError
from flanklab.inspection.prepared_traces import prepare_traces
from flanklab.meshing import single_flank_test
from flanklab.meshing.contact_pattern import ContactPattern, Marking, contact_pattern, misaligned
from flanklab.meshing.engagements import Engagements
from flanklab.meshing.gear_flanks import GearFlanks, master_pair
from flanklab.meshing.kinematic import kinematic_deviation_um
from flanklab.meshing.simulation import flanks_with_data, not_simulated
from flanklab.model.measurement import BevelMeasurement, CurveMeasurement, Measurement
from flanklab.model.results import FlankRoll, Notice, Order
from flanklab.schema import NOT_BOOLEAN, OutputDocument
from flanklab.studies.attribution import NEGLIGIBLE_UM, Contribution, contributions
from flanklab.studies.causes import Cause
from flanklab.vocabulary import Flank

Speed = Annotated[float, Field(gt=0, le=1e6, description="Of this gear, to give the orders in Hz"), NOT_BOOLEAN]

CAUSE_WORDS: dict[Cause, str] = {
    "eccentricity": "eccentricity",
    "uneven_pitch": "uneven pitch",
    "mean_profile": "the profile deviation that all teeth share",
    "tooth_variation": "profiles that differ from tooth to tooth",
    "helix": "helix deviation",
    "design": "the designed modifications",
}


class DiagnosisOptions(Marking):
    speed_rpm: Speed | None = None


class FlankDiagnosis(OutputDocument):
    single_flank: FlankRoll
    causes: list[Contribution] = Field(description="The weightiest first. Empty for a tester's curve alone")
    contact_pattern: ContactPattern | None


class Diagnosis(OutputDocument):
    summary: str
    main_cause: Cause | None
    flanks: dict[Flank, FlankDiagnosis]
    warnings: list[Notice]


def at_speed(roll: FlankRoll, speed_rpm: float | None) -> FlankRoll:
    """Return the figures with each order's frequency in Hz at this speed, if one is given."""
    if speed_rpm is None:
        return roll
    orders = [Order(**dict(order) | {"frequency_hz": order.order * speed_rpm / 60}) for order in roll.orders]
    return roll.model_copy(update={"orders": orders})


def require_curves(measurement: Measurement) -> CurveMeasurement:
    """Return the measurement if it is of the kind that can be diagnosed, and else raise `InputError`."""
    if isinstance(measurement, BevelMeasurement):
        raise InputError("a bevel gear is not rolled here, so it has no diagnosis")
    if not isinstance(measurement, CurveMeasurement):
        raise InputError(not_simulated().notices[0].message)
    return measurement


def diagnose(measurement: Measurement, options: DiagnosisOptions) -> Diagnosis:
    """Roll each flank, split its deviation by cause, and find its contact pattern."""
    measurement = require_curves(measurement)
    part = measurement.part
    planes = prepare_traces(measurement, part, part.recipe)
    test = single_flank_test(measurement, planes)
    if not test.figures:
        raise InputError(test.notices[0].message)
    gear = GearFlanks.of(measurement) if flanks_with_data(measurement, planes) else None
    flanks = {}
    for flank, roll in test.figures.items():
        causes, pattern = [], None
        if gear and flank in gear.models:
            model, pair = gear.models[flank], master_pair(part)
            causes = contributions(gear.surface(flank), gear.designed(flank), pair, part.single_flank)
            tilted = misaligned(model, options.misalignment_um)
            kinematic_um = kinematic_deviation_um(tilted, pair, part.single_flank.samples_per_pitch)
            pattern = contact_pattern(Engagements(tilted), pair, kinematic_um, options.compound_um)
        flanks[flank] = FlankDiagnosis(
            single_flank=at_speed(roll, options.speed_rpm), causes=causes, contact_pattern=pattern
        )
    main_cause, summary = _summary(flanks)
    return Diagnosis(
        summary=summary, main_cause=main_cause, flanks=flanks, warnings=[*measurement.notices, *test.notices]
    )


def _summary(flanks: dict[Flank, FlankDiagnosis]) -> tuple[Cause | None, str]:
    """Name the main cause, and word it in a sentence, for the flank with the larger f'i."""
    explained = {flank: each for flank, each in flanks.items() if each.causes}
    if not explained:
        return None, "A tester's curve shows the orders but not their causes: that takes pitch and traces."
    flank = max(explained, key=lambda flank: explained[flank].single_flank.tooth_to_tooth_um)
    roll, causes = explained[flank].single_flank, explained[flank].causes
    main = causes[0]
    if main.weight == 0 or main.alone.total_um <= NEGLIGIBLE_UM:
        return None, f"What was measured gives no kinematic deviation to speak of{_pattern_clause(flanks)}."
    teeth = main.worst_teeth
    where = f", worst at {'tooth' if len(teeth) == 1 else 'teeth'} {', '.join(map(str, teeth))}" if teeth else ""
    sentence = (
        f"The main cause is {CAUSE_WORDS[main.cause]}{where}: alone it gives the {flank} flank an F'i of "
        f"{main.alone.total_um:.1f} µm (of {roll.total_um:.1f}) and a dynamic deviation of "
        f"{main.alone.dynamic_um_per_rad2:.0f} µm/rad² (of {roll.dynamic_um_per_rad2:.0f})"
    )
    loudest = max(causes, key=lambda each: each.alone.dynamic_um_per_rad2)
    if loudest.alone.dynamic_um_per_rad2 > 1.5 * main.alone.dynamic_um_per_rad2:
        sentence += f", but more of the dynamic deviation comes from {CAUSE_WORDS[loudest.cause]}"
    return main.cause, f"{sentence}{_pattern_clause(flanks)}."


def _pattern_clause(flanks: dict[Flank, FlankDiagnosis]) -> str:
    """Word a poor contact pattern: rigid gears can roll evenly on a corner, and are loud there under load."""
    poor = [
        f"{each.contact_pattern.kind} on the {flank}"
        for flank, each in flanks.items()
        if each.contact_pattern and each.contact_pattern.kind not in ("full", "central")
    ]
    return f"; the contact pattern is poor: {' and '.join(poor)}" if poor else ""
