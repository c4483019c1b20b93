"""From a measurement to its characteristics."""

from dataclasses import dataclass

from flanklab.inspection.machine_results import adopt_machine_values, cross_check
from flanklab.inspection.pitch_values import pitch_shortfalls, pitch_values
from flanklab.inspection.prepared_traces import Planes, prepare_traces
from flanklab.inspection.trace_coverage import coverage_shortfalls
from flanklab.inspection.trace_values import plane_values, trace_notices
from flanklab.model.measurement import CurveMeasurement, MachineResults, Shortfall, Value
from flanklab.model.results import Notice
from flanklab.standards import MACHINE_RECIPE
from flanklab.standards.standard import Recipe, Standard


@dataclass(frozen=True)
class Inspection:
    values: list[Value]
    shortfalls: list[Shortfall]
    notices: list[Notice]


def inspect_results(results: MachineResults, standard: Standard) -> Inspection:
    """Take over a machine's values. Where the part is known, slopes are restated and its design is taken out."""
    if results.part is None:
        return Inspection(list(results.machine_values), [], [])
    return Inspection(*adopt_machine_values(results, results.part, [], standard.recipe))


def inspect_curves(measurement: CurveMeasurement, planes: list[Planes], standard: Standard) -> Inspection:
    """Compute the characteristics from prepared traces and pitch, and add the machine's values that no curve gives."""
    traces = [trace for group in planes for trace in group]
    values = _values(measurement, planes, standard.recipe)
    notices = trace_notices(traces, standard)
    shortfalls = [shortfall for trace in traces for shortfall in coverage_shortfalls(trace)]
    if measurement.machine_values:
        # The comparison is fair only under the machine's own ranges and recipe, whatever is required now.
        as_machine = prepare_traces(measurement, measurement.machine_part or measurement.part, MACHINE_RECIPE)
        notices += cross_check(measurement.machine_values, _values(measurement, as_machine, MACHINE_RECIPE))
        adopted, lacking, more_notices = adopt_machine_values(measurement, measurement.part, values, standard.recipe)
        values, shortfalls, notices = values + adopted, shortfalls + lacking, notices + more_notices
    return Inspection(values, shortfalls + pitch_shortfalls(measurement), notices)


def _values(measurement: CurveMeasurement, planes: list[Planes], recipe: Recipe) -> list[Value]:
    profiles = [group[0] for group in planes if group[0].source.kind == "profile"]
    of_traces = [value for group in planes for value in plane_values(group, recipe)]
    return of_traces + pitch_values(measurement, profiles, recipe)
