"""From a measurement to its characteristics."""

from dataclasses import dataclass

from flanklab.inspection.coverage import coverage_shortfalls
from flanklab.inspection.machine import adopted, cross_check
from flanklab.inspection.pitch_values import pitch_shortfalls, pitch_values
from flanklab.inspection.prepared import Planes, prepare_traces
from flanklab.inspection.trace_values import plane_values, trace_notices
from flanklab.measurement import Measurement, Shortfall, Value
from flanklab.results import Notice
from flanklab.vocabulary import DIN, Standard


@dataclass(frozen=True)
class Inspection:
    planes: list[Planes]
    values: list[Value]
    shortfalls: list[Shortfall]
    notices: list[Notice]


def inspect(measurement: Measurement, standard: Standard) -> Inspection:
    if measurement.part is None:
        return Inspection([], list(measurement.machine_values), [], [])
    planes = prepare_traces(measurement, measurement.drawing, standard)
    traces = [trace for group in planes for trace in group]
    values = _values(measurement, planes, standard)
    notices = trace_notices(traces, standard)
    shortfalls = [shortfall for trace in traces for shortfall in coverage_shortfalls(trace)]
    if measurement.machine_values:
        # The comparison is fair only under the machine's own ranges and recipe, whatever is required now.
        as_machine = prepare_traces(measurement, measurement.machine_part or measurement.drawing, DIN)
        notices += cross_check(measurement.machine_values, _values(measurement, as_machine, DIN))
        machine_values, lacking, machine_notices = adopted(measurement, values, standard)
        values, shortfalls, notices = values + machine_values, shortfalls + lacking, notices + machine_notices
    return Inspection(planes, values, shortfalls + pitch_shortfalls(measurement), notices)


def _values(measurement: Measurement, planes: list[Planes], standard: Standard) -> list[Value]:
    profiles = [group[0] for group in planes if group[0].source.kind == "profile"]
    return [value for group in planes for value in plane_values(group, standard)] + pitch_values(measurement, profiles)
