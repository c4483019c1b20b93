"""Pitch, runout and thickness variation."""

import numpy as np

from flanklab.geometry.untraced_teeth import fill_weights
from flanklab.inspection.prepared_traces import PreparedTrace
from flanklab.model.measurement import CurveMeasurement, Shortfall, Value
from flanklab.schema import Floats
from flanklab.standards.standard import Recipe
from flanklab.vocabulary import DERIVED_NAMES, PITCH_NAMES, Flank


def pitch_values(measurement: CurveMeasurement, profiles: list[PreparedTrace], recipe: Recipe) -> list[Value]:
    """Compute fp, fu, Rp, Fp, Fpz/8, fpe, Fr and Rs. `profiles` are both flanks' middle traces, in tooth order."""
    values: list[Value] = []

    def add(name: str, flank: Flank | None, per_tooth_um: Floats, *, as_range: bool = False) -> None:
        if len(known_um := per_tooth_um[~np.isnan(per_tooth_um)]):
            value_um = float(np.ptp(known_um) if as_range else np.abs(known_um).max())
            values.append(Value(name, value_um, flank, origin="derived" if name in DERIVED_NAMES else "measured"))

    for flank, pitch in measurement.pitch.items():
        single_um = pitch.single_um
        add("single_pitch", flank, single_um)
        add("pitch_jump", flank, single_um - _earlier(single_um))
        add("pitch_range", flank, single_um, as_range=True)
        add("total_pitch", flank, pitch.cumulative_um, as_range=True)
        add("sector_pitch", flank, sector_steps_um(pitch.cumulative_um, recipe))
        gradients = {p.source.tooth: p.line.gradient_um_per_mm for p in profiles if p.line and p.source.flank == flank}
        if gradients:
            add("base_pitch", flank, _base_pitch_um(measurement, flank, gradients))
    if measurement.runout_um is not None:
        add("runout", None, measurement.runout_um, as_range=True)
    if len(measurement.pitch) == 2:
        thickness_um = measurement.pitch["left"].cumulative_um - measurement.pitch["right"].cumulative_um
        add("thickness_variation", None, thickness_um, as_range=True)
    return values


def sector_steps_um(cumulative_um: Floats, recipe: Recipe) -> Floats:
    """Return the steps of the cumulative deviation whose largest is Fpk: over each sector, or also within it."""
    sector = recipe.sector_pitches(len(cumulative_um))
    spans = range(1, sector + 1) if recipe.sector_is_range else [sector]
    return np.concatenate([cumulative_um - _earlier(cumulative_um, pitches) for pitches in spans])


def _earlier(per_tooth: Floats, pitches: int = 1) -> Floats:
    """Return each tooth's value from `pitches` teeth before, as `np.roll` does in five times the time."""
    return np.concatenate([per_tooth[-pitches:], per_tooth[:-pitches]])


def _base_pitch_um(measurement: CurveMeasurement, flank: Flank, gradients_um_per_mm: dict[int, float]) -> Floats:
    """Return fp cos αt plus the profile slope over a base pitch, as the leading tooth is touched that much higher."""
    gear = measurement.part.gear
    gradient = np.array(list(gradients_um_per_mm.values()))
    if len(gradient) < gear.teeth:
        gradient = fill_weights(tuple(gradients_um_per_mm), gear.teeth) @ gradient
    slope_share_um: Floats = (gradient + _earlier(gradient)) / 2 * gear.base_pitch_mm
    # Material that grows toward the tip widens the base pitch, on either flank and in either numbering.
    pitch = measurement.pitch[flank]
    return pitch.single_um * pitch.to_line_of_action(gear) + slope_share_um


def pitch_shortfalls(measurement: CurveMeasurement) -> list[Shortfall]:
    """Report the teeth that a pitch or runout table lacks, with the characteristics that depend on them."""
    shortfalls = []
    for flank, pitch in measurement.pitch.items():
        if teeth := _missed(pitch.cumulative_um):
            reason = f"The {flank} pitch table has no value for {teeth}."
            shortfalls.append(Shortfall((*PITCH_NAMES, *DERIVED_NAMES), flank, reason))
            if len(measurement.pitch) == 2:
                shortfalls.append(Shortfall(("thickness_variation",), None, reason))
    if measurement.runout_um is not None and (teeth := _missed(measurement.runout_um)):
        shortfalls.append(Shortfall(("runout",), None, f"The runout table has no value after {teeth}."))
    return shortfalls


def _missed(per_tooth_um: Floats) -> str:
    teeth = (np.flatnonzero(np.isnan(per_tooth_um)) + 1).tolist()
    listed = ", ".join(map(str, teeth[:10])) + (f" and {len(teeth) - 10} more" if len(teeth) > 10 else "")
    return f"{'tooth' if len(teeth) == 1 else 'teeth'} {listed}" if teeth else ""
