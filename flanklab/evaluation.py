"""The one evaluation that the command, the embedded runner and the Celery worker all call."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike

from flanklab.errors import InputError
from flanklab.grading.cylindrical import grade
from flanklab.grading.part_units import doubts_of_units
from flanklab.grading.requirement import Requirement, requirement_for, requirement_notices
from flanklab.inspection import Inspection, inspect_curves, inspect_results
from flanklab.inspection.dirt import dirt_notice, find_bumps, without_bumps
from flanklab.inspection.plot_data import plot_data
from flanklab.inspection.prepared_traces import Planes, prepare_traces
from flanklab.inspection.summaries import summarise
from flanklab.meshing import SingleFlankTest, single_flank_test
from flanklab.meshing.noise_limits import judged_noise, unjudged_noise
from flanklab.meshing.simulation import not_simulated
from flanklab.model.curves import Curves
from flanklab.model.measurement import (
    BevelMeasurement,
    CurveMeasurement,
    CylindricalMeasurement,
    MachineResults,
    Measurement,
    Shortfall,
    Value,
)
from flanklab.model.results import Evaluation, OtherResult, PossibleDirt, RollComparison
from flanklab.readers.tolerance_tables import load_plant_tables
from flanklab.standards.tables import ToleranceTable
from flanklab.version import __version__
from flanklab.vocabulary import SYMBOLS

Tables = ToleranceTable | str | PathLike[str] | None

_RANK_OF_NAME = {name: rank for rank, name in enumerate(SYMBOLS)}


@dataclass(frozen=True)
class Analysis:
    """An evaluation with the curves behind it, which are put together only when they are asked for."""

    evaluation: Evaluation
    _make_curves: Callable[[], Curves]
    planes: Sequence[Planes] = ()

    @property
    def curves(self) -> Curves:
        return self._make_curves()


def evaluate(
    measurement: Measurement,
    *,
    class_required: int | None = None,
    standard: str | None = None,
    tables: Tables = None,
    uncertainty_um: float | None = None,
) -> Evaluation:
    """Inspect, simulate and grade a measurement. Raises `InputError` for a requirement that cannot apply to it.

    `class_required` and `standard` take the place of the part's. `tables` is the path of a plant's own DIN tables.
    `uncertainty_um` is the station's measuring uncertainty; the larger of it and the part's counts.
    """
    return analyse(
        measurement, class_required=class_required, standard=standard, tables=tables, uncertainty_um=uncertainty_um
    ).evaluation


def analyse(
    measurement: Measurement,
    *,
    class_required: int | None = None,
    standard: str | None = None,
    tables: Tables = None,
    uncertainty_um: float | None = None,
) -> Analysis:
    """Evaluate as `evaluate` does, and keep the curves behind the result."""
    if uncertainty_um is not None and not 0 <= uncertainty_um <= 1000:
        raise InputError("must lie between 0 and 1000 µm", field="uncertainty")
    return _analyser(measurement, class_required, standard, tables)(uncertainty_um)


def check_requirement(
    measurement: Measurement, *, class_required: int | None = None, standard: str | None = None, tables: Tables = None
) -> None:
    """Refuse what `evaluate` would refuse, without doing the evaluation's work."""
    _analyser(measurement, class_required, standard, tables)


def _analyser(
    measurement: Measurement, class_: int | None, standard: str | None, tables: Tables
) -> Callable[[float | None], Analysis]:
    """Tell the kinds of measurement apart, and check the requirement. The work is left to the function returned."""
    match measurement:
        case CurveMeasurement():
            requirement = requirement_for(measurement, class_, standard, _loaded(tables), measurement.rolls)
            return partial(_analyse_with_dirt_search, measurement, requirement)
        case MachineResults():
            requirement = requirement_for(measurement, class_, standard, _loaded(tables))
            return partial(_analyse_results, measurement, requirement)
        case BevelMeasurement():
            from flanklab.grading.bevel import bevel_evaluation, refuse_classes

            refuse_classes(class_, standard)
            return lambda uncertainty_um: Analysis(bevel_evaluation(measurement, uncertainty_um), Curves.none)
    raise TypeError("evaluate takes a measurement that `read` or `read_all` returned")


def _analyse_with_dirt_search(
    measurement: CurveMeasurement, requirement: Requirement, uncertainty_um: float | None
) -> Analysis:
    """Where a trace has a speck, evaluate once more without it, to say what it does to the verdict."""
    analysis = _analyse_curves(measurement, requirement, uncertainty_um)
    if not (bumps := find_bumps(analysis.planes)):
        return analysis
    cleaned = _analyse_curves(without_bumps(measurement, bumps), requirement, uncertainty_um).evaluation
    specks = [bump.speck for bump in bumps]
    dirt = PossibleDirt(specks=specks, verdict_without=cleaned.verdict, class_achieved_without=cleaned.class_achieved)
    warnings = [dirt_notice(dirt, analysis.evaluation.verdict), *analysis.evaluation.warnings]
    evaluation = analysis.evaluation.model_copy(update={"possible_dirt": dirt, "warnings": warnings})
    return replace(analysis, evaluation=evaluation)


def _analyse_curves(measurement: CurveMeasurement, requirement: Requirement, uncertainty_um: float | None) -> Analysis:
    standard = requirement.classes.standard
    planes = prepare_traces(measurement, measurement.part, standard.recipe)
    inspection = inspect_curves(measurement, planes, standard)
    rolled = single_flank_test(measurement, planes)
    noise, lacking = judged_noise(measurement, planes, rolled.figures, rolled.curves)
    evaluation = _evaluation(measurement, inspection, rolled, noise, lacking, requirement, uncertainty_um)
    return Analysis(evaluation, partial(plot_data, measurement, planes, rolled.curves, rolled.comparison), planes)


def _analyse_results(results: MachineResults, requirement: Requirement, uncertainty_um: float | None) -> Analysis:
    inspection = inspect_results(results, requirement.classes.standard)
    lacking = unjudged_noise(results.part) if results.part else []
    evaluation = _evaluation(results, inspection, not_simulated(), [], lacking, requirement, uncertainty_um)
    return Analysis(evaluation, partial(Curves.none, results.part.teeth if results.part else None, results.numbering))


def _evaluation(
    measurement: CylindricalMeasurement,
    inspection: Inspection,
    rolled: SingleFlankTest,
    noise: list[OtherResult],
    noise_shortfalls: list[Shortfall],
    requirement: Requirement,
    uncertainty_um: float | None,
) -> Evaluation:
    values = sorted(inspection.values + rolled.values, key=_protocol_order)
    unit_notices, unit_shortfalls = doubts_of_units(measurement.part)
    graded = grade(
        values,
        (*measurement.other_results, *noise),
        [*measurement.shortfalls, *inspection.shortfalls, *rolled.shortfalls, *noise_shortfalls, *unit_shortfalls],
        requirement,
        max(uncertainty_um or 0, requirement.tolerance.uncertainty_um or 0),
    )
    return Evaluation(
        verdict=graded.verdict,
        standard=requirement.classes.standard.name,
        class_required=requirement.class_,
        class_achieved=graded.class_achieved,
        part=measurement.part_number,
        serial=measurement.serial,
        incomplete_because=graded.incomplete_because,
        not_measured=graded.not_measured,
        characteristics=graded.characteristics,
        summaries=summarise(values),
        sizes=list(measurement.sizes),
        other_results=graded.other_results,
        single_flank=rolled.figures or None,
        comparison={flank: RollComparison.model_validate(dict(each)) for flank, each in rolled.comparison.items()},
        simulation=rolled.simulation,
        warnings=[
            *measurement.notices,
            *unit_notices,
            *requirement_notices(requirement),
            *graded.notices,
            *inspection.notices,
            *rolled.notices,
        ],
        software_version=__version__,
    )


def _loaded(tables: Tables) -> ToleranceTable | None:
    return tables if tables is None or isinstance(tables, ToleranceTable) else load_plant_tables(tables)


def _protocol_order(value: Value) -> tuple[int, str, int, bool]:
    return _RANK_OF_NAME[value.name], value.flank or "", value.tooth or 0, value.off_centre
