"""What must hold of a measurement, whichever file it came from."""

from datetime import datetime

from flanklab.errors import InputError
from flanklab.model.measurement import CurveMeasurement, CylindricalMeasurement
from flanklab.model.part import Part
from flanklab.readers.text.dates import BELIEVABLE_YEARS
from flanklab.schema import MAX_TEETH, MAX_TRACES


def check_has_values(measurement: CylindricalMeasurement) -> None:
    """Refuse a measurement without values. All its files count together, as a companion may hold labels alone."""
    if not measurement.has_values:
        raise InputError("the file holds no measured values; it may be cut off, or lack its companion")


def check_year(measured_at: datetime | None) -> None:
    if measured_at and measured_at.year not in BELIEVABLE_YEARS:
        raise InputError(f"the year {measured_at.year} cannot be right", field="measured_at")


def check_consistent(measurement: CylindricalMeasurement) -> None:
    check_year(measurement.measured_at)
    _check_teeth_of_results(measurement)
    if isinstance(measurement, CurveMeasurement):
        _check_traces(measurement)
        _check_pitch(measurement)


def no_such_tooth(tooth: int, part: Part, line: int | None = None) -> InputError:
    return InputError(f"tooth {tooth} cannot exist on a gear with {part.teeth} teeth: is it the right part?", line=line)


def _check_teeth_of_results(measurement: CylindricalMeasurement) -> None:
    teeth, part = [value.tooth or 1 for value in measurement.machine_values], measurement.part
    if beyond := [tooth for tooth in teeth if not 1 <= tooth <= MAX_TEETH]:
        raise InputError(f"tooth {beyond[0]} is outside the limits of 1 to {MAX_TEETH}")
    if part and (beyond := [tooth for tooth in teeth if tooth > part.teeth]):
        raise no_such_tooth(beyond[0], part)


def _check_pitch(measurement: CurveMeasurement) -> None:
    part = measurement.part
    for pitch in measurement.pitch.values():
        if pitch.diameter_mm and abs(pitch.diameter_mm - part.gear.reference_diameter_mm) > 12 * part.module_mm:
            raise InputError(f"a circle of {pitch.diameter_mm:g} mm is nowhere near the teeth", field="pitch")
        _check_diameter(pitch.probed_diameter_mm, part, "pitch")
        _check_height(pitch.face_mm, part, "pitch")


def _check_traces(measurement: CurveMeasurement) -> None:
    part = measurement.part
    if len(measurement.traces) > MAX_TRACES:
        raise InputError(f"{len(measurement.traces)} traces are more than the limit of {MAX_TRACES}")
    seen = set()
    for trace in measurement.traces:
        if not 1 <= trace.tooth <= part.teeth:
            raise InputError(f"{trace} cannot exist on a gear with {part.teeth} teeth")
        key = (trace.kind, trace.flank, trace.tooth, trace.position_mm)
        if key in seen:
            raise InputError(f"{trace} stands twice, at one and the same position")
        seen.add(key)
        if trace.kind == "profile":
            _check_height(trace.position_mm, part, str(trace))
            start_mm, end_mm = part.gear.rack_start_roll_mm, part.gear.tip_roll_mm
        else:
            _check_diameter(trace.position_mm, part, str(trace))
            start_mm, end_mm = 0, part.face_width_mm
        if trace.along_mm[0] >= end_mm or trace.along_mm[-1] <= start_mm:
            raise InputError(
                f"{trace} runs from {trace.along_mm[0]:g} to {trace.along_mm[-1]:g} mm, but the flank from "
                f"{start_mm:.2f} to {end_mm:.2f} mm of {'roll length' if trace.kind == 'profile' else 'face width'}"
            )


def _check_diameter(diameter_mm: float | None, part: Part, what: str) -> None:
    gear = part.gear
    tip_mm = gear.diameter_mm(gear.tip_roll_mm)
    if diameter_mm is not None and not 2 * gear.base_radius_mm <= diameter_mm <= tip_mm + part.module_mm:
        raise InputError(f"{what} was measured at a diameter of {diameter_mm:g} mm, which is not on the flank")


def _check_height(face_mm: float | None, part: Part, what: str) -> None:
    if face_mm is not None and not 0 <= face_mm <= 1.02 * part.face_width_mm:
        raise InputError(f"{what} was measured at a height of {face_mm:g} mm, which is not on the face")
