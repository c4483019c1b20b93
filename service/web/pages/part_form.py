"""A part as the fields of a form, and as lines to read."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from flanklab.standards import standard_names
from flanklab.vocabulary import SYMBOLS, WHOLE_GEAR_NAMES
from service.web.pages.entries import FLANK_CHOICES, Entry, Grid, Values, entries_of, flattened, other_entries

STANDARD_CHOICES = tuple((name, name) for name in standard_names())
GEAR = (
    Entry("teeth", "Teeth z", required=True),
    Entry("module_mm", "Normal module, mm"),
    Entry("diametral_pitch", "Or normal diametral pitch"),
    Entry("pressure_angle_deg", "Pressure angle, °", hint="20"),
    Entry("helix_angle_deg", "Helix angle, ° (right +)", hint="0"),
    Entry("face_width_mm", "Face width, mm"),
    Entry("face_width_in", "Or face width, in"),
    Entry("profile_shift", "Profile shift x"),
    Entry("tip_diameter_mm", "Tip diameter, mm"),
    Entry("tip_diameter_in", "Or tip diameter, in"),
    Entry("tip_form_diameter_mm", "Tip form diameter, mm"),
    Entry("tip_form_diameter_in", "Or tip form diameter, in"),
)
TOLERANCE = (
    Entry("tolerance.standard", "Standard", "text", choices=STANDARD_CHOICES),
    Entry("tolerance.class", "Class"),
    Entry("tolerance.uncertainty_um", "Uncertainty, µm"),
    Entry("tolerance.required", "Class applies only to", "list", hint="all; or such as total_pitch, runout"),
)
_ROLLING = (
    Entry("master.teeth", "Master: teeth"),
    Entry("master.profile_shift", "Master: profile shift"),
    Entry("master.tip_diameter_mm", "Master: tip diameter, mm"),
    Entry("master.tip_diameter_in", "Master: or tip diameter, in"),
    Entry("master.centre_distance_mm", "Centre distance, mm"),
    Entry("master.centre_distance_in", "Or centre distance, in"),
    Entry("single_flank.samples_per_pitch", "Samples per pitch", hint="128"),
    Entry("single_flank.spline_samples_per_pitch", "Spline samples per pitch", hint="32"),
    Entry("single_flank.cutoff_mesh_harmonics", "Cutoff, mesh harmonics", hint="4"),
)
_SIDES = {"": "", "left.": ", left", "right.": ", right"}
_LIMIT_MEMBERS = {"class": "class", "lower_um": "lower limit, µm", "upper_um": "upper limit, µm"}
_MODIFICATIONS = {
    "profile_slope_um": "Profile slope, µm",
    "profile_crowning_um": "Profile crowning, µm",
    "tip_relief.amount_um": "Tip relief, µm (negative)",
    "tip_relief.diameters_mm.0": "Tip relief from Ø, mm",
    "tip_relief.diameters_mm.1": "Tip relief to Ø, mm",
    "tip_relief.shape": "Tip relief shape",
    "root_relief.amount_um": "Root relief, µm (negative)",
    "root_relief.diameters_mm.0": "Root relief from Ø, mm",
    "root_relief.diameters_mm.1": "Root relief to Ø, mm",
    "root_relief.shape": "Root relief shape",
    "helix_slope_um": "Helix slope, µm",
    "helix_crowning_um": "Helix crowning, µm",
    "end_relief.amount_um": "End relief, µm (negative)",
    "end_relief.length_mm": "End relief length, mm",
    "end_relief.shape": "End relief shape",
}
_RANGES = {
    "profile_diameters_mm.0": "Profile range from Ø, mm",
    "profile_diameters_mm.1": "Profile range to Ø, mm",
    "tip_relief_diameters_mm.0": "Tip relief range from Ø, mm",
    "tip_relief_diameters_mm.1": "Tip relief range to Ø, mm",
    "helix_mm.0": "Helix range from, mm",
    "helix_mm.1": "Helix range to, mm",
}
# The default is not sent, or each empty row would ask for a relief without an amount.
_SHAPES = (("", "linear"), ("parabolic", "parabolic"))
# Every revision has these, empty where nothing is set.
_CONTAINERS = ("evaluation", "modifications", "tolerance.limits", "tolerance.noise")
_BLANK_NOISE_ROWS = 2


def characteristic_text(name: str) -> str:
    return f"{SYMBOLS.get(name, '')} {name.replace('_', ' ')}".strip()


def _by_flank(member: str, labels: Mapping[str, str]) -> Grid:
    return {
        label: [
            Entry(f"{member}.{side}{path}", label + words, "text", choices=_SHAPES)
            if path.endswith("shape")
            else Entry(f"{member}.{side}{path}", label + words)
            for side, words in _SIDES.items()
        ]
        for path, label in labels.items()
    }


def _in_inches(labels: Mapping[str, str]) -> dict[str, str]:
    return {
        path.replace("_mm", "_in"): label.replace(", mm", ", in") for path, label in labels.items() if "_mm" in path
    }


def _limit_row(name: str) -> list[Entry | None]:
    return [
        None
        if side and name in WHOLE_GEAR_NAMES
        else Entry(f"tolerance.limits.{name}.{side}{member}", f"{characteristic_text(name)}{words}: {what}")
        for side, words in _SIDES.items()
        for member, what in _LIMIT_MEMBERS.items()
    ]


def _noise_row(index: int) -> list[Entry | None]:
    path, label = f"tolerance.noise.{index}", f"Noise limit {index + 1}"
    return [
        Entry(f"{path}.order", f"{label}: order"),
        Entry(f"{path}.upper_um", f"{label}: amplitude, µm"),
        Entry(f"{path}.dynamic_um_per_rad2", f"{label}: dynamic deviation, µm/rad²"),
        Entry(f"{path}.flank", f"{label}: flank", "text", choices=FLANK_CHOICES),
    ]


@dataclass(frozen=True)
class PartForm:
    values: Values
    noise: Grid

    gear = GEAR
    tolerance = TOLERANCE
    rolling = _ROLLING
    limits = {characteristic_text(name): _limit_row(name) for name in SYMBOLS}
    modifications = _by_flank("modifications", _MODIFICATIONS)
    ranges = _by_flank("evaluation", _RANGES)
    inches = _by_flank("modifications", _in_inches(_MODIFICATIONS)) | _by_flank("evaluation", _in_inches(_RANGES))

    @classmethod
    def of(cls, document: Mapping[str, Any]) -> "PartForm":
        values = {path: value for path, value in flattened(document).items() if path not in ("number", *_CONTAINERS)}
        noise_rows = len(document.get("tolerance", {}).get("noise", ())) + _BLANK_NOISE_ROWS
        return cls(values, {f"Limit {index + 1}": _noise_row(index) for index in range(noise_rows)})

    @property
    def others(self) -> list[Entry]:
        return other_entries(self.values, self._own_entries)

    @property
    def sections(self) -> dict[str, list[tuple[str, str]]]:
        """List the label and text of each value that is set, by section."""
        groups = {
            "Gear": list(GEAR),
            "Tolerance": [*TOLERANCE, *entries_of(self.limits, self.noise)],
            "Modifications and evaluation ranges": entries_of(self.modifications, self.ranges),
            "Single-flank test and other settings": [*_ROLLING, *self.others],
        }
        return {
            title: [(entry.label, entry.text_in(self.values)) for entry in entries if entry.path in self.values]
            for title, entries in groups.items()
        }

    def changes_since(self, earlier: "PartForm") -> list[tuple[str, str, str]]:
        """List each change as its label, its text before and its text after."""
        before, after = (
            {label: text for lines in form.sections.values() for label, text in lines} for form in (earlier, self)
        )
        return [
            (label, before.get(label, "not set"), after.get(label, "not set"))
            for label in after | before
            if before.get(label) != after.get(label)
        ]

    @property
    def _own_entries(self) -> list[Entry]:
        return [*GEAR, *TOLERANCE, *_ROLLING, *entries_of(self.limits, self.noise, self.modifications, self.ranges)]
