"""The change of settings that best cancels a measured topography.

The machine is taken to have cut with its settings off by some error. Gauss and Newton's method finds the error that
explains the topography, with Tikhonov's penalty on its size. The correction is its opposite.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from pydantic import Field

from flanklab.errors import InputError
from flanklab.geometry.bevel.settings import BevelSettings, Side
from flanklab.geometry.bevel.topography import Topography
from flanklab.model.results import Notice, ToolResult, notices_of
from flanklab.schema import Floats, OutputDocument
from flanklab.tools.bevel.adjustments import Adjustment, SettingName
from flanklab.tools.bevel.correction_problem import SIZE_ROWS, TOO_FAR, CorrectionProblem

_MOST_ROUNDS = 12
_SETTLED_UM = 1e-3
# A µm of depth or thickness counts as this many µm at a point of a flank.
_SIZE_WEIGHTS: Sequence[float] = (0.05, 0.02, 0.01, 0.005, 0.002, 0.0)
# Holding the depth and the thickness may leave this many times as much of the topography.
_MOST_RESIDUAL_GROWTH = 1.5
_NOTABLE_SIZE_UM = 20
# A setting is told apart where the fit puts this share of its error back on that very setting.
_TOLD_APART = 0.8
_CONFUSED = 0.08
_LARGE_STEPS = 10
# An outlier misses by this many times the median miss, and the noise.
_OUTLIER = 10
_MOST_OUTLIERS = 5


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


def correct(
    settings: BevelSettings,
    measured_um: Mapping[Side, Floats],
    names: Collection[SettingName],
    noise_um: float,
    stock_um: float | None = None,
) -> Correction:
    """Fit the correction. `noise_um` is a measured point's scatter: the less it is, the further settings move."""
    fit = CorrectionProblem(settings, measured_um, names, stock_um)
    steps, identity = np.zeros(len(fit.adjustments)), np.eye(len(fit.adjustments))
    outliers, weights = _leave_out_outliers(fit, noise_um), _SIZE_WEIGHTS
    for round_ in range(_MOST_ROUNDS):
        misses_um, effects_um = fit.linearised(steps)
        weight, further = _step_toward_sizes(misses_um, effects_um, steps, noise_um, weights)
        if round_:  # By now the fit is close, and a weight that went on changing would keep it from settling.
            weights = (weight,)
        steps += further
        if np.abs(effects_um @ further).max() < _SETTLED_UM:
            break
    else:
        raise InputError(f"the fit does not converge: {TOO_FAR}")

    # The resolution goes by the flanks alone, since the sizes may have been assumed.
    normal = effects_um[:-SIZE_ROWS].T @ effects_um[:-SIZE_ROWS]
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
        warnings=_notices(fit, changes, steps, sizes_um, outliers),
    )


def _leave_out_outliers(fit: CorrectionProblem, noise_um: float) -> list[str]:
    steps, named = np.zeros(len(fit.adjustments)), list[str]()
    while len(named) < _MOST_OUTLIERS:
        misses_um, effects_um = fit.linearised(steps)
        _, further = _step_toward_sizes(misses_um, effects_um, steps, noise_um, (0.0,))
        left_um = np.abs(misses_um - effects_um @ further)[:-SIZE_ROWS]
        if left_um.max() < _OUTLIER * max(float(np.median(left_um)), noise_um):
            break
        named.append(fit.leave_out(int(left_um.argmax())))
    return named


def _step_toward_sizes(
    misses_um: Floats, effects_um: Floats, steps: Floats, noise_um: float, weights: Sequence[float]
) -> tuple[float, Floats]:
    """Step to meet the sizes as far as the topography allows, which is little if they are off and unmeasured."""
    tried = []
    for weight in weights:
        scale = np.r_[np.ones(len(misses_um) - SIZE_ROWS), np.full(SIZE_ROWS, weight)]
        system = np.vstack([scale[:, None] * effects_um, noise_um * np.eye(len(steps))])
        further = np.linalg.lstsq(system, np.r_[scale * misses_um, -noise_um * steps])[0].astype(float)
        tried.append((np.sqrt(np.mean((misses_um - effects_um @ further)[:-SIZE_ROWS] ** 2)), weight, further))
    allowed_um = _MOST_RESIDUAL_GROWTH * tried[-1][0]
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


def _notices(
    fit: CorrectionProblem, changes: list[SettingChange], steps: Floats, sizes_um: Floats, outliers: list[str]
) -> list[Notice]:
    messages = {}
    if outliers:
        messages["outliers"] = f"Left out as a burr, dirt or a slip of the probe (row/column): {', '.join(outliers)}."
    if fit.stock_um is None and np.nanmax(np.abs(sizes_um)) > _NOTABLE_SIZE_UM:
        messages["size_changes"] = (
            "These changes move the slot's depth or the tooth's thickness. Neither was measured, so check that the "
            "gear needs it."
        )
    messages["depth_not_measured"] = "A topography does not show the slot's depth, so an error in that can remain."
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
    return notices_of(messages)
