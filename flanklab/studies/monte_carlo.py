"""Random gears that keep a class, and the spread of their single-flank figures."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from pydantic import Field

from flanklab.errors import InputError
from flanklab.grading.requirement import limits_of_class
from flanklab.inspection.pitch_values import sector_steps_um
from flanklab.inspection.trace_values import extended_range
from flanklab.meshing.flank_surface import Surface
from flanklab.meshing.gear_flanks import Figures, figures_of, master_pair, with_design
from flanklab.meshing.kinematic import kinematic_deviation_um
from flanklab.model.part import Part
from flanklab.model.ranges import evaluation_range
from flanklab.model.tolerance import StandardName
from flanklab.schema import Floats, OutputDocument
from flanklab.standards.tables import ToleranceTable
from flanklab.vocabulary import TRACE_NAMES, TraceKind

# The band-limited figures change by under 1% from here on, and a helical gear takes a quarter of the time.
_MOST_SAMPLES_PER_PITCH = 64
_HISTOGRAM_BINS = 20
_LIMITS_NEEDED = ["runout", "single_pitch", "total_pitch", "sector_pitch"]
_LIMITS_NEEDED += [f"{kind}_{name}" for kind in TRACE_NAMES for name in ("total", "form", "slope")]


class Spread(OutputDocument):
    mean: float
    min: float
    p5: float
    median: float
    p95: float
    max: float
    histogram: list[int] = Field(description="In even bins from min to max")


class MonteCarloResult(OutputDocument):
    standard: StandardName
    class_: int = Field(alias="class")
    gears: int
    total_um: Spread
    tooth_to_tooth_um: Spread
    dynamic_um_per_rad2: Spread


@dataclass(frozen=True)
class RandomGears:
    """Random gears of one part that keep a class. The left flank stands for both, which are drawn alike."""

    part: Part
    class_: int
    limits_um: dict[str, float]
    seed: int

    @classmethod
    def of(cls, part: Part, class_: int | None, seed: int, tables: ToleranceTable | None) -> Self:
        class_ = part.tolerance.class_ if class_ is None else class_
        if class_ is None:
            raise InputError("the part has no class, so give one", field="monte_carlo.class")
        limits = limits_of_class(part, class_, None, tables).of_class(class_)
        if missing := [name for name in _LIMITS_NEEDED if name not in limits]:
            raise InputError(f"{part.tolerance.standard} has no limit for {missing[0]}", field="monte_carlo")
        settings = part.single_flank.model_dump()
        coarser = {
            name: min(settings[name], _MOST_SAMPLES_PER_PITCH) for name in settings if name.endswith("_per_pitch")
        }
        part = part.model_copy(update={"single_flank": part.single_flank.model_copy(update=coarser)})
        return cls(part, class_, {name: limit.tolerance_um for name, limit in limits.items()}, seed)

    def figures(self, index: int) -> Figures:
        """Draw the gear of this index, and roll it against the master."""
        model, settings = self.gear(index).model(), self.part.single_flank
        kinematic_um = kinematic_deviation_um(model, master_pair(self.part), settings.samples_per_pitch)
        return figures_of(kinematic_um, self.part.teeth, settings)

    def result(self, figures: list[Figures]) -> MonteCarloResult:
        spreads = {name: _spread(np.array([getattr(each, name) for each in figures])) for name in Figures.model_fields}
        return MonteCarloResult(
            standard=self.part.tolerance.standard, class_=self.class_, gears=len(figures), **spreads
        )

    def gear(self, index: int) -> Surface:
        """Draw each deviation as an even share of its limit, and scale all down until every limit is kept."""
        random, teeth, limits = np.random.default_rng([self.seed, index]), self.part.teeth, self.limits_um
        angle_rad = 2 * np.pi * np.arange(teeth) / teeth
        eccentric = self._blank.with_runout(
            random.uniform(0, limits["runout"] / 2) * np.cos(angle_rad + random.uniform(0, 2 * np.pi))
        )
        uneven_um = random.uniform(0, limits["single_pitch"] / 2) * random.uniform(-1, 1, teeth)
        faults = eccentric.plus(uneven_um, self._traces("profile", random), self._traces("helix", random))
        share = max(1, self._pitch_share(faults), *(self._trace_share(faults, kind) for kind in TRACE_NAMES))
        return self._drawn.plus(faults.pitch_um / share, faults.profile_um / share, faults.helix_um / share)

    @cached_property
    def _blank(self) -> Surface:
        return Surface.perfect(self.part.gear, "left")

    @cached_property
    def _drawn(self) -> Surface:
        return with_design(self._blank, self.part)

    @cached_property
    def _abscissae(self) -> dict[TraceKind, tuple[Floats, slice]]:
        """Return each trace's positions in reference lengths, with the samples that are evaluated."""
        found = {}
        for kind, along_mm in zip(TRACE_NAMES, (self._blank.roll_mm, self._blank.face_mm), strict=True):
            extent = evaluation_range(self.part, kind, "left", self.part.recipe)
            inside = slice(*np.searchsorted(along_mm, [extent.start_mm - 1e-9, extent.end_mm + 1e-9]).tolist())
            found[kind] = (along_mm / extent.reference_length_mm, inside)
        return found

    def _traces(self, kind: TraceKind, random: np.random.Generator) -> Floats:
        """Draw a slope that scatters by a fifth of its limit over the teeth, and 1 to 3 waves that all share."""
        along, _ = self._abscissae[kind]
        shares = random.uniform(-0.8, 0.8) + random.uniform(-0.2, 0.2, self.part.teeth)
        slopes_um = self.limits_um[f"{kind}_slope"] * shares
        wave = np.sin(2 * np.pi * (random.uniform(1, 3) * along + random.uniform()))
        return np.outer(along, slopes_um) + random.uniform(0, self.limits_um[f"{kind}_form"] / 2) * wave[:, None]

    def _pitch_share(self, faults: Surface) -> float:
        cumulative_um = faults.pitch_um / faults.pitch_sign
        single_um = cumulative_um - np.roll(cumulative_um, 1)
        values_um = {
            "single_pitch": np.abs(single_um).max(),
            "pitch_jump": np.abs(single_um - np.roll(single_um, 1)).max(),
            "total_pitch": np.ptp(cumulative_um),
            "sector_pitch": np.abs(sector_steps_um(cumulative_um, self.part.recipe)).max(),
        }
        return max(
            float(value_um) / self.limits_um[name] for name, value_um in values_um.items() if name in self.limits_um
        )

    def _trace_share(self, faults: Surface, kind: TraceKind) -> float:
        along, inside = self._abscissae[kind]
        traces_um = faults.profile_um if kind == "profile" else faults.helix_um
        x = along - along[inside].mean()
        slopes_um = x[inside] @ traces_um[inside] / (x[inside] @ x[inside])
        counted = extended_range(inside, kind) if self.part.recipe.counts_excess else inside
        values_um = {
            name: each_um[counted].max(axis=0) - each_um[inside].min(axis=0)
            for name, each_um in (("total", traces_um), ("form", traces_um - np.outer(x, slopes_um)))
        } | {"slope": np.abs(slopes_um)}
        return max(float(each.max()) / self.limits_um[f"{kind}_{name}"] for name, each in values_um.items())


def _spread(values: Floats) -> Spread:
    least, p5, median, p95, most = np.percentile(values, [0, 5, 50, 95, 100]).tolist()
    histogram = np.histogram(values, _HISTOGRAM_BINS)[0].tolist()
    return Spread(mean=float(values.mean()), min=least, p5=p5, median=median, p95=p95, max=most, histogram=histogram)
