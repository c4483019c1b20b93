"""Surfaces as a `flanklab/1` document."""

from typing import Any

import numpy as np

from flanklab.geometry.untraced_teeth import fill_weights
from flanklab.meshing.flank_surface import Surface
from flanklab.meshing.gear_flanks import GearFlanks
from flanklab.model.part import Part
from flanklab.schema import Floats
from flanklab.vocabulary import Flank, TraceKind

_SAME_UM = 0.01


def measurement_document(surfaces: dict[Flank, Surface], part: Part, base: GearFlanks | None = None) -> dict[str, Any]:
    """Write the surfaces as a measurement. Of a `base`, only traced teeth are written if they give the others."""
    first = next(iter(surfaces.values()))
    pitch: dict[str, Any] = {
        flank: {"cumulative_um": _listed(each.pitch_um / each.pitch_sign)} for flank, each in surfaces.items()
    }
    document = {
        "format": "flanklab/1",
        "station": "simulated",
        "part": part.model_dump(mode="json", exclude_defaults=True),
        "numbering": "clockwise" if first.clockwise_sign > 0 else "counterclockwise",
        "pitch": {**pitch, "probed_diameter_mm": first.gear.diameter_mm(first.probe_roll_mm)},
        "filtered": True,
        "profiles": [trace for each in surfaces.values() for trace in _profiles(each, base)],
        "helices": [
            trace
            for each in surfaces.values()
            for trace in _traces(each, "helix", each.helix_um, _teeth_to_write(each, "helix", each.helix_um, base))
        ],
    }
    if len(surfaces) == 2:
        document["runout_um"] = _listed(runout_of(surfaces["left"], surfaces["right"]))
    return document


def runout_of(left: Surface, right: Surface) -> Floats:
    """Return the runout that a ball would show: it sits further out in a gap whose flanks have more material."""
    before, after = (right, left) if left.clockwise_sign > 0 else (left, right)
    narrowing_um = before.pitch_um + np.roll(after.pitch_um, -1)
    gear = left.gear
    # The angle between a flank's normal and the tangent to the circle in the middle of its gap.
    wedge_rad = left.probe_roll_mm / gear.base_radius_mm - gear.base_half_thickness_rad + np.pi / gear.teeth
    return (narrowing_um - float(narrowing_um.mean())) / (2 * float(np.sin(wedge_rad)))


def _teeth_to_write(surface: Surface, kind: TraceKind, traces_um: Floats, base: GearFlanks | None) -> list[int]:
    if base:
        traced, teeth = base.traced_teeth(kind, surface.flank), surface.gear.teeth
        filled_um = traces_um[:, np.subtract(traced, 1)] @ fill_weights(tuple(traced), teeth).T if traced else 0
        if np.abs(traces_um - filled_um).max() < _SAME_UM:
            return traced
    return list(range(1, surface.gear.teeth + 1))


def _profiles(surface: Surface, base: GearFlanks | None) -> list[dict[str, Any]]:
    teeth = _teeth_to_write(surface, "profile", surface.profile_um, base)
    if not surface.twist_um_per_mm2.any():
        return _traces(surface, "profile", surface.profile_um, teeth)
    return [
        trace | {"face_mm": face_mm}
        for face_mm in (surface.gear.face_width_mm * np.array([0.1, 0.5, 0.9])).tolist()
        for trace in _traces(
            surface, "profile", surface.profile_um + surface.model().twist_um(surface.roll_mm, face_mm), teeth or [1]
        )
    ]


def _traces(surface: Surface, kind: TraceKind, traces_um: Floats, teeth: list[int]) -> list[dict[str, Any]]:
    abscissa = "roll_mm" if kind == "profile" else "face_mm"
    # Rounded down, so that the last sample stays on the flank.
    along = (np.floor(getattr(surface, abscissa) * 1e6 + 1e-3) / 1e6).tolist()
    return [
        {"tooth": tooth, "flank": surface.flank, abscissa: along, "deviation_um": _listed(traces_um[:, tooth - 1])}
        for tooth in teeth
    ]


def _listed(values_um: Floats) -> Any:
    return (values_um.round(4) + 0.0).tolist()
