"""The one evaluation that the command, the embedded runner and the Celery worker all call."""

from dataclasses import dataclass, replace
from os import PathLike

from flanklab.curves import Curves
from flanklab.errors import InputError
from flanklab.grading.requirement import Requirement, requirement_for, requirement_notices
from flanklab.grading.tables import ToleranceTable, load_plant_tables
from flanklab.grading.verdict import grade
from flanklab.inspection import inspect
from flanklab.inspection.dirt import dirt_notice, find_bumps, wiped
from flanklab.inspection.plot_data import plot_data
from flanklab.inspection.prepared import Planes
from flanklab.inspection.summaries import summarise
from flanklab.measurement import Measurement, Shortfall, Value
from flanklab.meshing import SingleFlankTest, single_flank_test
from flanklab.meshing.noise_limits import judged_noise
from flanklab.results import Evaluation, PossibleDirt, RollComparison
from flanklab.version import __version__
from flanklab.vocabulary import SYMBOLS

Tables = ToleranceTable | str | PathLike[str] | None

_RANK_OF_NAME = {name: rank for rank, name in enumerate(SYMBOLS)}


@dataclass(frozen=True)
class Analysis:
    evaluation: Evaluation
    _measurement: Measurement
    planes: list[Planes]
    _rolled: SingleFlankTest | None

    @property
    def curves(self) -> Curves:
        if self._rolled is None:
            return plot_data(self._measurement, [], {}, {})
        return plot_data(self._measurement, self.planes, self._rolled.curves, self._rolled.comparison)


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
    """`evaluate`, with the curves behind the result."""
    if uncertainty_um is not None and not 0 <= uncertainty_um <= 1000:
        raise InputError("must lie between 0 and 1000 µm", field="uncertainty")
    if measurement.bevel:
        from flanklab.grading.bevel import bevel_evaluation, refuse_classes

        refuse_classes(class_required, standard)
        return Analysis(bevel_evaluation(measurement, measurement.bevel, uncertainty_um), measurement, [], None)
    requirement = requirement_for(measurement, class_required, standard, _loaded(tables))
    analysis = _analysed(measurement, requirement, class_required, uncertainty_um)
    if not (bumps := find_bumps(analysis.planes)):
        return analysis
    cleaned = _analysed(wiped(measurement, bumps), requirement, class_required, uncertainty_um).evaluation
    specks = [bump.speck for bump in bumps]
    dirt = PossibleDirt(specks=specks, verdict_without=cleaned.verdict, class_achieved_without=cleaned.class_achieved)
    warnings = [dirt_notice(dirt, analysis.evaluation.verdict), *analysis.evaluation.warnings]
    return replace(
        analysis, evaluation=analysis.evaluation.model_copy(update={"possible_dirt": dirt, "warnings": warnings})
    )


def _analysed(
    measurement: Measurement, requirement: Requirement, class_required: int | None, uncertainty_um: float | None
) -> Analysis:
    inspection = inspect(measurement, requirement.classes.standard)
    rolled = single_flank_test(measurement, inspection.planes)
    values = sorted(inspection.values + rolled.values, key=_protocol_order)
    noise, lacking = judged_noise(measurement, inspection.planes, rolled.figures, rolled.curves)
    graded = grade(
        values,
        (*measurement.other_results, *noise),
        [
            *measurement.shortfalls,
            *inspection.shortfalls,
            *rolled.shortfalls,
            *(Shortfall((), None, reason) for reason in lacking),
        ],
        requirement,
        max(uncertainty_um or 0, requirement.tolerance.uncertainty_um or 0),
    )
    evaluation = Evaluation(
        verdict=graded.verdict,
        standard=requirement.classes.standard,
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
            *requirement_notices(requirement, class_required),
            *graded.notices,
            *inspection.notices,
            *rolled.notices,
        ],
        software_version=__version__,
    )
    return Analysis(evaluation, measurement, inspection.planes, rolled)


def check_requirement(
    measurement: Measurement, *, class_required: int | None = None, standard: str | None = None, tables: Tables = None
) -> None:
    """Refuse, quickly, what `evaluate` would refuse."""
    if measurement.bevel:
        from flanklab.grading.bevel import refuse_classes

        refuse_classes(class_required, standard)
    else:
        requirement_for(measurement, class_required, standard, _loaded(tables))


def _loaded(tables: Tables) -> ToleranceTable | None:
    return tables if tables is None or isinstance(tables, ToleranceTable) else load_plant_tables(tables)


def _protocol_order(value: Value) -> tuple[int, str, int, bool]:
    return _RANK_OF_NAME[value.name], value.flank or "", value.tooth or 0, value.off_centre
