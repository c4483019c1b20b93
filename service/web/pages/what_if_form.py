"""A simulation's case as the fields of a form."""

from dataclasses import dataclass
from typing import Any, Literal

from flanklab.studies.case import Case
from service.web.pages.entries import FLANK_CHOICES, Entry, Grid, Values, entries_of, flattened, other_entries
from service.web.pages.part_form import GEAR, STANDARD_CHOICES

Source = Literal["registered", "typed", "measured"]

_TYPED_GEAR = (
    *(Entry(f"part.{each.path}", each.label, hint=each.hint, required=each.required) for each in GEAR),
    Entry("part.tolerance.standard", "Standard", "text", choices=STANDARD_CHOICES),
    Entry("part.tolerance.class", "Class"),
)
_MEASURED_GEAR = (
    Entry("measurement", "Measurement id", "text", required=True),
    Entry("without", "Causes to take out", "list", hint="such as eccentricity, uneven_pitch"),
)
_SHAPES = (
    Entry("add.profile_crowning_um", "Profile crowning, µm"),
    Entry("add.helix_crowning_um", "Helix crowning, µm"),
    Entry("waviness.0.order", "Waviness: order"),
    Entry("waviness.0.amplitude_um", "Waviness: amplitude, µm"),
    Entry("speed_rpm", "Speed, rpm"),
    Entry("misalignment_um", "Misalignment, µm", hint="0"),
    Entry("compound_um", "Marking compound, µm", hint="6"),
)
_MONTE_CARLO = (
    Entry("monte_carlo.class", "Class to keep", hint="the part's"),
    Entry("monte_carlo.gears", "Gears to roll", required=True),
)
_SEED = Entry("seed", "Seed of random values", hint="0")
_FIRST_TRY = {"part.teeth": 24, "part.module_mm": 3, "part.face_width_mm": 20, "part.tolerance.class": 7}
# Enough for the percentiles, and done within seconds.
_FIRST_GEARS = 200


def _deviation_row(member: str, label: str) -> list[Entry | None]:
    return [
        Entry(f"{member}.maximum_um", f"{label}: fixed, µm"),
        Entry(f"{member}.random_maximum_um", f"{label}: random, µm"),
        None if member == "runout" else Entry(f"{member}.flank", f"{label}: flank", "text", choices=FLANK_CHOICES),
    ]


_DEVIATIONS: Grid = {
    label: _deviation_row(member, label)
    for member, label in {
        "pitch": "Pitch",
        "profile_slope": "Profile slope",
        "helix_slope": "Helix slope",
        "runout": "Runout",
    }.items()
}


@dataclass(frozen=True)
class CaseForm:
    values: Values
    source: Source
    part_number: str | None = None
    is_monte_carlo: bool = False

    typed_gear = _TYPED_GEAR
    measured_gear = _MEASURED_GEAR
    deviations = _DEVIATIONS
    shapes = _SHAPES
    monte_carlo = _MONTE_CARLO
    seed = _SEED

    @classmethod
    def blank(cls, source: Source, part_number: str | None, measurement: str | None) -> "CaseForm":
        return cls(
            _FIRST_TRY | {"monte_carlo.gears": _FIRST_GEARS, "measurement": measurement or ""}, source, part_number
        )

    @classmethod
    def of(cls, case: Case, part_number: str | None) -> "CaseForm":
        """Fill the form from a case. `part_number` is given where the registry's newest revision is just its part."""
        document: dict[str, Any] = case.model_dump(mode="json", exclude_defaults=True, exclude={"monte_carlo"})
        values = flattened(document) | {
            "monte_carlo.gears": case.monte_carlo.gears if case.monte_carlo else _FIRST_GEARS
        }
        if case.monte_carlo and case.monte_carlo.class_ is not None:
            values["monte_carlo.class"] = case.monte_carlo.class_
        if case.measurement:
            # A part beside a measurement has no fields, and so goes whole among the other settings.
            values = {path: value for path, value in values.items() if not path.startswith("part.")}
            values |= {"part": document["part"]} if case.part else {}
        source: Source = "measured" if case.measurement else "registered" if part_number else "typed"
        return cls(values, source, part_number, case.monte_carlo is not None)

    def others(self, within: Literal["typed", "measured", "deviations"]) -> list[Entry]:
        """List what a case from the API has beyond the fields. Each is sent only with the choice that it belongs to."""
        known = [*_TYPED_GEAR, *_MEASURED_GEAR, *entries_of(_DEVIATIONS), *_SHAPES, *_MONTE_CARLO, _SEED]
        return [entry for entry in other_entries(self.values, known) if _choice_of(entry.path) == within]

    @property
    def asked(self) -> list[tuple[str, str]]:
        """List the label and text of what was asked, apart from the gear."""
        question = _MONTE_CARLO if self.is_monte_carlo else (_MEASURED_GEAR[1], *entries_of(_DEVIATIONS), *_SHAPES)
        entries = [*question, _SEED, *self.others("deviations")]
        return [(entry.label, entry.text_in(self.values)) for entry in entries if entry.path in self.values]


def _choice_of(path: str) -> str:
    return "typed" if path.startswith("part.") else "measured" if path == "part" else "deviations"
