"""The settings that a correction may change, as one vector."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from flanklab.geometry.bevel.settings import BevelSettings, FlankMachine, Side
from flanklab.schema import Floats

SettingName = Literal[
    "radial_setting_mm",
    "cradle_angle_deg",
    "root_angle_deg",
    "offset_mm",
    "centre_to_back_mm",
    "sliding_base_mm",
    "cradle_turns_per_work_turn",
    "point_radius_mm",
    "angle_deg",
]
# The size of an ordinary correction. In these units the regularisation treats all settings alike.
USUAL_CHANGES: dict[SettingName, float] = {
    "radial_setting_mm": 0.1,
    "cradle_angle_deg": 0.05,
    "root_angle_deg": 0.05,
    "offset_mm": 0.1,
    "centre_to_back_mm": 0.1,
    "sliding_base_mm": 0.1,
    "cradle_turns_per_work_turn": 0.001,
    "point_radius_mm": 0.05,
    "angle_deg": 0.05,
}


@dataclass(frozen=True)
class Adjustment:
    # Where it stands in the case, such as ("cutter", "inside", "angle_deg").
    path: tuple[str, ...]
    value: float
    usual_change: float

    @property
    def name(self) -> str:
        return ".".join(self.path)


def adjustments_of(settings: BevelSettings, sides: Sequence[Side], names: Collection[SettingName]) -> list[Adjustment]:
    """List the settings that may change. Flanks cut at once share the machine's, even if one alone was measured."""
    machine, found = settings.machine, {}
    for side in sides:
        for name in (name for name in USUAL_CHANGES if name in names):
            if name not in FlankMachine.model_fields:
                path, holder = ("cutter", "inside" if side == "convex" else "outside"), dict(settings.blade(side))
            elif not (machine.formed and name == "cradle_turns_per_work_turn"):
                path, holder = ("machine",) if machine.cuts_both_at_once else ("machine", side), dict(machine.on(side))  # type: ignore[assignment]
            else:
                continue
            found[path, name] = Adjustment((*path, name), holder[name], USUAL_CHANGES[name])
    return sorted(found.values(), key=lambda each: each.path[0] != "machine")


def adjusted(settings: BevelSettings, adjustments: Sequence[Adjustment], steps: Floats) -> dict[str, Any]:
    """Return the settings as a document, each moved by `steps` times its usual change."""
    document = settings.model_dump(exclude_none=True)
    for adjustment, step in zip(adjustments, steps.tolist(), strict=True):
        holder = document
        for key in adjustment.path[:-1]:
            holder = holder.setdefault(key, {})
        holder[adjustment.path[-1]] = adjustment.value + step * adjustment.usual_change
    return document
