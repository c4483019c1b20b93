"""A case as a number of short steps, so that a command can show progress and a job can make way for uploads."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pydantic import Field

from flanklab.errors import InputError
from flanklab.evaluation import evaluate
from flanklab.meshing.gear_flanks import Figures, GearFlanks
from flanklab.model.measurement import CurveMeasurement, Measurement
from flanklab.model.part import Part
from flanklab.model.results import Evaluation, FlankRoll, Notice
from flanklab.readers import ReadContext
from flanklab.readers.document import measurement_from
from flanklab.schema import OutputDocument
from flanklab.standards.tables import ToleranceTable
from flanklab.studies.case import Case
from flanklab.studies.diagnosis import Diagnosis, DiagnosisOptions, at_speed, diagnose
from flanklab.studies.mates import Mating, ranked_by_noise, roll_with_mate
from flanklab.studies.monte_carlo import MonteCarloResult, RandomGears
from flanklab.studies.synthetic_measurement import measurement_document
from flanklab.studies.what_if import surfaces_for
from flanklab.vocabulary import Flank

# Every tooth of a what-if gear has its own traces.
_MOST_TEETH = 500


class Outcome(OutputDocument):
    """The members for the kind of question that was asked; the others are null."""

    single_flank: dict[Flank, FlankRoll] | None = None
    before: dict[Flank, Figures] | None = Field(None, description="Of the measurement that the case started from")
    evaluation: Evaluation | None = Field(
        None, description="Of the simulated gear. Null where that would grade what was never measured"
    )
    diagnosis: Diagnosis | None = None
    monte_carlo: MonteCarloResult | None = None
    mates: list[Mating] | None = Field(None, description="The best first")
    warnings: list[Notice] = []


@dataclass(frozen=True)
class Study:
    """A case from `read_case`, run in steps. `load` reads a measurement that it names, with its part if given."""

    case: Case
    load: Callable[[str, Part | None], Measurement]
    tables: ToleranceTable | None = None

    @property
    def steps(self) -> int:
        return self.case.monte_carlo.gears if self.case.monte_carlo else len(self.case.mates) or 1

    def check(self) -> None:
        """Refuse what can be refused without rolling."""
        if self.case.monte_carlo:
            self._random_gears.gear(0)
        elif not self.case.mates:
            self.gear_document()
        elif self._start:
            GearFlanks.of(self._start)

    def step(self, index: int) -> dict[str, Any]:
        """Compute one step's share of the outcome, as JSON data. Steps do not depend on each other."""
        if self.case.monte_carlo:
            return self._random_gears.figures(index).model_dump()
        return (self._mating(self.case.mates[index]) if self.case.mates else self._what_if()).model_dump(mode="json")

    def outcome(self, shares: list[dict[str, Any]]) -> Outcome:
        """Put the outcome together from the shares that `step` returned."""
        if self.case.monte_carlo:
            return Outcome(monte_carlo=self._random_gears.result([Figures(**share) for share in shares]))
        if self.case.mates:
            mates = ranked_by_noise([Mating(**share) for share in shares])
            return Outcome(mates=mates, warnings=self._base.notices if self._base else [])
        return Outcome(**shares[0])

    def gear_document(self) -> dict[str, Any]:
        """Return the what-if gear as a `flanklab/1` measurement."""
        if self.case.monte_carlo or self.case.mates:
            raise InputError("Monte Carlo runs and mates have no one gear to write")
        if self._part.teeth > _MOST_TEETH:
            raise InputError(f"a what-if gear can have up to {_MOST_TEETH} teeth", field="part.teeth")
        return measurement_document(surfaces_for(self.case, self._part, self._base), self._part, self._base)

    @cached_property
    def _start(self) -> Measurement | None:
        part = self.case.part if isinstance(self.case.part, Part) else None
        return self.load(self.case.measurement, part) if self.case.measurement else None

    @cached_property
    def _base(self) -> GearFlanks | None:
        return GearFlanks.of(self._start) if self._start else None

    @cached_property
    def _part(self) -> Part:
        part = self._start.part if self._start else self.case.part
        if not isinstance(part, Part):
            raise InputError("give the whole part: there is no gear data to go by", field="part")
        return part

    @cached_property
    def _random_gears(self) -> RandomGears:
        class_ = self.case.monte_carlo.class_ if self.case.monte_carlo else None
        return RandomGears.of(self._part, class_, self.case.seed, self.tables)

    def _mating(self, name: str) -> Mating:
        """Roll one mate. One that does not fit gets an error, so that the others are still ranked."""
        if self._base is None:
            raise InputError("mates need a measurement to roll against", field="measurement")
        try:
            mate = self.load(name, self.case.mate_part if isinstance(self.case.mate_part, Part) else None)
            mating = roll_with_mate(self._base, GearFlanks.of(mate), self.case.centre_distance_mm, self.case)
        except InputError as error:
            return Mating(mate=name, error=str(error))
        return mating.model_copy(update={"mate": name, "serial": mate.serial})

    def _can_grade(self, start: Evaluation | None, made: CurveMeasurement) -> bool:
        """Say whether the made gear may be graded: not if it has, as though measured, what the real one lacked."""
        if start is None or self._base is None:
            return True
        traced = {(trace.source.kind, trace.source.flank, trace.source.tooth) for trace, *_ in self._base.planes}
        invented = any((trace.kind, trace.flank, trace.tooth) not in traced for trace in made.traces)
        return not (invented or start.incomplete_because or made.pitch.keys() - self._base.measurement.pitch.keys())

    def _what_if(self) -> Outcome:
        case = self.case
        measurement = measurement_from(self.gear_document(), ReadContext())
        evaluation = evaluate(measurement, tables=self.tables)
        options = DiagnosisOptions(**{name: getattr(case, name) for name in DiagnosisOptions.model_fields})
        diagnosis = diagnose(measurement, options)
        start = evaluate(self._start, tables=self.tables) if self._start else None
        before = start.single_flank if start else None
        warnings = list(self._base.notices) if self._base else []
        if case.waviness and self._part.helix_angle_deg:
            message = (
                "The waviness was put on the profiles. A helical gear's contact line bridges that, so the order shows "
                "weaker than on a real gear, whose waves can run along the contact line."
            )
            warnings.append(Notice(code="waviness_bridged", message=message))
        return Outcome(
            single_flank={
                flank: at_speed(roll, case.speed_rpm) for flank, roll in (evaluation.single_flank or {}).items()
            },
            before={flank: Figures(**dict(roll)) for flank, roll in before.items()} if before else None,
            evaluation=evaluation if self._can_grade(start, measurement) else None,
            diagnosis=diagnosis,
            warnings=warnings,
        )
