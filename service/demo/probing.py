"""What a measuring machine records of a simulated gear."""

from typing import Any

import numpy as np

from flanklab.model.part import Part
from flanklab.schema import Floats
from flanklab.studies.case import Case
from flanklab.studies.synthetic_measurement import measurement_document
from flanklab.studies.what_if import surfaces_for

_SAMPLES_PER_TRACE = 120
_USUAL_TRACED_TEETH = 4
_TEXTURE_SAMPLES = 9
_TEXTURE_UM = 0.12
_SPECK_HEIGHT_UM = 11.0
_SPECK_WIDTH_MM = 0.16


def probed(case: Case, part: Part, random: np.random.Generator, *, every_tooth: bool, dirty: bool) -> dict[str, Any]:
    """Measure a simulated gear into a `flanklab/1` document. Only profiles of every tooth can show a ghost order."""
    document = measurement_document(surfaces_for(case, part, None), part)
    usual_teeth = {1 + part.teeth * index // _USUAL_TRACED_TEETH for index in range(_USUAL_TRACED_TEETH)}
    profiles = [
        _scanned(trace, "roll_mm", part.gear.rack_start_roll_mm, random)
        for trace in document["profiles"]
        if every_tooth or trace["tooth"] in usual_teeth
    ]
    helices = [_scanned(trace, "face_mm", 0, random) for trace in document["helices"] if trace["tooth"] in usual_teeth]
    if dirty:
        profiles[1] = _with_speck(profiles[1])
    return document | {"part": part.number, "profiles": profiles, "helices": helices}


def _scanned(trace: dict[str, Any], abscissa: str, start_mm: float, random: np.random.Generator) -> dict[str, Any]:
    along_mm = np.floor(np.linspace(start_mm, trace[abscissa][-1], _SAMPLES_PER_TRACE) * 1000) / 1000
    deviation_um = np.interp(along_mm, trace[abscissa], trace["deviation_um"]) + _texture_um(random)
    return trace | {abscissa: along_mm.tolist(), "deviation_um": deviation_um.round(2).tolist()}


def _texture_um(random: np.random.Generator) -> Floats:
    """Draw roughness as a machine's filter leaves it: white noise, smoothed by a Hann window."""
    window = np.hanning(_TEXTURE_SAMPLES)
    roughness_um = random.normal(0, _TEXTURE_UM, _SAMPLES_PER_TRACE + _TEXTURE_SAMPLES - 1)
    return np.convolve(roughness_um, window / np.linalg.norm(window), "valid")


def _with_speck(profile: dict[str, Any]) -> dict[str, Any]:
    roll_mm = np.array(profile["roll_mm"])
    speck_um = _SPECK_HEIGHT_UM * np.exp(-(((roll_mm - np.quantile(roll_mm, 0.6)) / _SPECK_WIDTH_MM) ** 2) / 2)
    return profile | {"deviation_um": (profile["deviation_um"] + speck_um).round(2).tolist()}
