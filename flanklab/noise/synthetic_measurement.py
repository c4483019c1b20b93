"""Surfaces as a `flanklab/1` document: what a machine that traced every tooth would have written."""

from typing import Any

import numpy as np

from flanklab.noise.surface import Surface
from flanklab.part import Part
from flanklab.schema import Floats
from flanklab.vocabulary import Flank


def document_of(surfaces: dict[Flank, Surface], part: Part, *, serial: str | None = None) -> dict[str, Any]:
    first = next(iter(surfaces.values()))
    document = {
        "format": "flanklab/1",
        "serial": serial,
        "station": "simulated",
        "part": part.model_dump(mode="json", exclude_defaults=True),
        "numbering": "clockwise" if first.clockwise_sign > 0 else "counterclockwise",
        "pitch": {
            flank: {"cumulative_um": _listed(each.pitch_um / each.pitch_sign)} for flank, each in surfaces.items()
        },
        "filtered": True,
        "profiles": [trace for each in surfaces.values() for trace in _profiles(each)],
        "helices": [
            trace for each in surfaces.values() for trace in _traces(each, "face_mm", each.face_mm, each.helix_um)
        ],
    }
    if len(surfaces) == 2:
        document["runout_um"] = _listed(runout_of(surfaces["left"], surfaces["right"]))
    return document


def runout_of(left: Surface, right: Surface) -> Floats:
    """A ball sits further out in a gap whose two flanks have more material."""
    before, after = (right, left) if left.clockwise_sign > 0 else (left, right)
    narrowing_um = before.pitch_um + np.roll(after.pitch_um, -1)
    gear = left.gear
    # The angle between a flank's normal and the tangent to the circle in the middle of its gap.
    wedge_rad = left.probe_roll_mm / gear.base_radius_mm - gear.base_half_thickness_rad + np.pi / gear.teeth
    return (narrowing_um - float(narrowing_um.mean())) / (2 * float(np.sin(wedge_rad)))


def _profiles(surface: Surface) -> list[dict[str, Any]]:
    if not surface.twist_um_per_mm2.any():
        return _traces(surface, "roll_mm", surface.roll_mm, surface.profile_um)
    heights_mm = surface.gear.face_width_mm * np.array([0.1, 0.5, 0.9])
    return [
        trace | {"face_mm": face_mm}
        for face_mm in heights_mm.tolist()
        for trace in _traces(
            surface, "roll_mm", surface.roll_mm, surface.profile_um + surface.model().twist_um(surface.roll_mm, face_mm)
        )
    ]


def _traces(surface: Surface, abscissa: str, along_mm: Floats, deviations_um: Floats) -> list[dict[str, Any]]:
    # Rounded down, so that the last sample stays on the flank.
    along = (np.floor(along_mm * 1e6 + 1e-3) / 1e6).tolist()
    return [
        {"tooth": tooth, "flank": surface.flank, abscissa: along, "deviation_um": deviation_um}
        for tooth, deviation_um in enumerate(_listed(deviations_um.T), 1)
    ]


def _listed(values_um: Floats) -> Any:
    return (values_um.round(4) + 0.0).tolist()
