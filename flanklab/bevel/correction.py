"""The change of settings that best cancels a measured topography.

The machine is taken to have cut with its settings off by some error. Gauss and Newton's method finds the error that
explains the topography, with Tikhonov's penalty on its size. The correction is its opposite.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from pydantic import Field, ValidationError

from flanklab.bevel.adjustments import Adjustment, SettingName, adjusted, adjustments_of
from flanklab.bevel.flanks import slot_rad
from flanklab.bevel.kinematic import blade_reach_mm, kinematic_flank
from flanklab.bevel.settings import SIDES, BevelSettings, Side
from flanklab.bevel.topography import NominalFlank, Topography
from flanklab.errors import InputError
from flanklab.results import Notice, ToolResult
from flanklab.schema import Floats, OutputDocument

_MOST_ROUNDS = 12
_SETTLED_UM = 1e-3
_PROBE = 0.01
_FEWEST_POINTS = 9
# The two flanks' depths and the thickness. A µm of one counts as this many µm at a point of a flank.
_SIZES, _SIZE_WEIGHTS = 3, (0.05, 0.02, 0.01, 0.005, 0.002, 0.0)
# Holding them may leave this many times as much of the topography.
_DEARER = 1.5
_NOTABLE_SIZE_UM = 20
# Of a setting's error, the share that the fit must put back on that very setting.
_TOLD_APART = 0.8
_CONFUSED = 0.08
_LARGE_STEPS = 10
_TOO_FAR = "no small change of these settings explains this topography: check that it belongs to this gear"


class SettingChange(OutputDocument):
    setting: str = Field(description="Its path in the case, which ends in its unit")
    value: float
    change: float = Field(description="To be added to what the machine is set to")
    corrected: float
    resolution: float = Field(description="The share of an error in this setting that the fit lays on it, from 0 to 1")
    confused_with: list[str] = Field(description="The settings that the rest is laid on, the most first")


class Correction(ToolResult):
    changes: list[SettingChange]
    corrected_case: dict[str, Any] = Field(description="For the machine. Gears are still inspected against the nominal")
    measured: dict[Side, Topography]
    remaining: dict[Side, Topography] = Field(description="What the next gear is expected to show")
    tooth_thickness_change_um: float | None = Field(description="An arc at the mean point, by this correction")
    depth_change_um: float = Field(description="Of the slot at the mean point; of two set-ups, the larger")


class _Fit:
    """The measured flanks as one vector, with each flank's turn about the axis taken out; then the sizes."""

    def __init__(self, settings: BevelSettings, measured_um: Mapping[Side, Floats], names: Collection[SettingName]):
        self.settings, self.measured_um = settings, measured_um
        self.flanks = {side: NominalFlank.of(settings, side) for side in measured_um}
        self.known = {side: np.isfinite(measured_um[side] + self.flanks[side].grid.angle_rad) for side in measured_um}
        self.adjustments = adjustments_of(settings, list(measured_um), names)
        if not self.adjustments:
            raise InputError("none of these settings acts on this gear", field="adjust")
        if thin := [side for side, known in self.known.items() if known.sum() < _FEWEST_POINTS]:
            raise InputError(f"the {thin[0]} flank has fewer than {_FEWEST_POINTS} measured points to go by")

        self._mean = next(iter(self.flanks.values())).mean.places
        self._sizes_um = self._depths_and_thickness_um(settings)

    def size_changes_um(self, steps: Floats) -> Floats:
        """Of the depth on each flank, and of the tooth's thickness, which is NaN where it is not known."""
        return self._depths_and_thickness_um(self.moved(steps)) - self._sizes_um

    def _depths_and_thickness_um(self, settings: BevelSettings) -> Floats:
        sizes_mm = [float(blade_reach_mm(settings, side, self._mean)[0]) for side in SIDES]
        flanks = {side: kinematic_flank(settings, side, self._mean) for side in SIDES}
        slot_mm = self._mean.radius_mm[0] * slot_rad(settings, flanks)[0]
        return 1000 * np.array([*sizes_mm, -slot_mm if settings.machine.cuts_both_at_once else np.nan])

    def moved(self, steps: Floats) -> BevelSettings:
        try:
            return type(self.settings).model_validate(adjusted(self.settings, self.adjustments, steps))
        except ValidationError:
            raise InputError(_TOO_FAR) from None

    def remaining_um(self, steps: Floats) -> dict[Side, Floats]:
        moved = self.moved(steps)
        return {
            side: self.measured_um[side] - flank.deviation_of_um(kinematic_flank(moved, side, flank.grid.places))
            for side, flank in self.flanks.items()
        }

    def misses_um(self, steps: Floats) -> Floats:
        parts_um = []
        for side, remaining_um in self.remaining_um(steps).items():
            known_um, turn_um = remaining_um[self.known[side]], self.flanks[side].grid.um_per_rad[self.known[side]]
            parts_um.append(known_um - turn_um * (turn_um @ known_um) / (turn_um @ turn_um))
        if not np.isfinite(misses_um := np.concatenate(parts_um)).all():
            raise InputError(f"{_TOO_FAR}, and that the grid keeps clear of the root")
        return np.r_[misses_um, np.nan_to_num(self.size_changes_um(steps))]


def correct(
    settings: BevelSettings, measured_um: Mapping[Side, Floats], names: Collection[SettingName], noise_um: float
) -> Correction:
    """`noise_um` is the scatter of a measured point: the less it is, the further the settings may move."""
    fit = _Fit(settings, measured_um, names)
    steps, identity = np.zeros(len(fit.adjustments)), np.eye(len(fit.adjustments))
    # These two set depth and thickness, and hardly touch the topography. Without them, holding the sizes would.
    weights = _SIZE_WEIGHTS if {"sliding_base_mm", "point_radius_mm"} <= set(names) else (0.0,)
    for round_ in range(_MOST_ROUNDS):
        misses_um = fit.misses_um(steps)
        effects_um = np.column_stack([misses_um - fit.misses_um(steps + _PROBE * each) for each in identity]) / _PROBE
        weight, further = _firmest_step(misses_um, effects_um, steps, noise_um, weights)
        if round_:  # By now the fit is close, and a weight that went on changing would keep it from settling.
            weights = (weight,)
        steps += further
        if np.abs(effects_um @ further).max() < _SETTLED_UM:
            break
    else:
        raise InputError(f"the fit does not converge: {_TOO_FAR}")

    # By the flanks alone: the sizes were held, not measured.
    normal = effects_um[:-_SIZES].T @ effects_um[:-_SIZES]
    resolution = np.linalg.solve(normal + noise_um**2 * identity, normal).astype(float)
    changes = [_change(index, fit.adjustments, -step, resolution) for index, step in enumerate(steps.tolist())]
    corrected, sizes_um = fit.moved(-steps), -fit.size_changes_um(steps)
    return Correction(
        changes=changes,
        corrected_case=corrected.model_dump(mode="json", exclude_none=True),
        measured={side: flank.topography(measured_um[side]) for side, flank in fit.flanks.items()},
        remaining={side: fit.flanks[side].topography(each) for side, each in fit.remaining_um(steps).items()},
        tooth_thickness_change_um=sizes_um[2] if np.isfinite(sizes_um[2]) else None,
        depth_change_um=max(sizes_um[:2], key=abs),
        warnings=_notices(fit, changes, steps, sizes_um),
    )


def _firmest_step(
    misses_um: Floats, effects_um: Floats, steps: Floats, noise_um: float, weights: Sequence[float]
) -> tuple[float, Floats]:
    """Hold the sizes as firmly as the topography allows. Where an error has changed them too, it allows little."""
    tried = []
    for weight in weights:
        scale = np.r_[np.ones(len(misses_um) - _SIZES), np.full(_SIZES, weight)]
        system = np.vstack([scale[:, None] * effects_um, noise_um * np.eye(len(steps))])
        further = np.linalg.lstsq(system, np.r_[scale * misses_um, -noise_um * steps])[0].astype(float)
        tried.append((np.sqrt(np.mean((misses_um - effects_um @ further)[:-_SIZES] ** 2)), weight, further))
    allowed_um = _DEARER * tried[-1][0]
    return next((weight, further) for left_um, weight, further in tried if left_um <= allowed_um)


def _change(index: int, adjustments: Sequence[Adjustment], step: float, resolution: Floats) -> SettingChange:
    own, shares = adjustments[index], np.abs(resolution[index])
    others = [other for other in np.argsort(-shares).tolist() if other != index and shares[other] > _CONFUSED]
    return SettingChange(
        setting=own.name,
        value=own.value,
        change=step * own.usual_change,
        corrected=own.value + step * own.usual_change,
        resolution=float(shares[index]),
        confused_with=[adjustments[other].name for other in others] if shares[index] < _TOLD_APART else [],
    )


def _notices(fit: _Fit, changes: list[SettingChange], steps: Floats, sizes_um: Floats) -> list[Notice]:
    messages = {}
    if np.nanmax(np.abs(sizes_um)) > _NOTABLE_SIZE_UM:
        messages["size_changes"] = (
            f"These changes move the tooth's depth or thickness by {np.nanmax(np.abs(sizes_um)):.0f} µm. The fit holds "
            "those only where sliding_base_mm and point_radius_mm may change, and gives way to the topography."
        )
    if confused := [each.setting for each in changes if each.confused_with]:
        messages["not_told_apart"] = (
            f"The data cannot tell these settings from others: {', '.join(confused)}. Make all the changes together. "
            "They cancel the topography, but do not say which setting was wrong."
        )
    if idle := [each.setting for each in changes if each.resolution < _CONFUSED and not each.confused_with]:
        messages["no_effect"] = f"These settings hardly show in the topography, if at all: {', '.join(idle)}."
    if large := [each.setting for each, step in zip(changes, steps, strict=True) if abs(step) > _LARGE_STEPS]:
        messages["large_change"] = f"Unusually large: {', '.join(large)}. Look for another cause before you cut."
    if len(fit.flanks) == 1 and fit.settings.machine.cuts_both_at_once:
        messages["other_flank_unknown"] = "Only one flank was measured. These changes move the other one too."
    return [Notice(code=code, message=message) for code, message in messages.items()]
