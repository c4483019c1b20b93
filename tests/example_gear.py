"""Made-up gears for the examples, the benchmarks and the tests."""

from typing import Any

import numpy as np

from flanklab.model.part import Part
from flanklab.vocabulary import FLANKS

_PART = {
    "number": "G-24",
    "teeth": 24,
    "module_mm": 3,
    "pressure_angle_deg": 20,
    "face_width_mm": 20,
    "tip_diameter_mm": 78,
    "tolerance": {"standard": "DIN 3962", "class": 7},
}
_TRACED_TEETH = (1, 7, 13, 19)


def example_document(serial: str = "0417", *, scale: float = 1.0, seed: int = 0) -> dict[str, Any]:
    """A `flanklab/1` document of a spur gear that keeps its class 7 with ease. `scale` multiplies its faults."""
    random = np.random.default_rng(seed)
    gear = Part.model_validate(_PART).gear
    angle_rad = 2 * np.pi * np.arange(gear.teeth) / gear.teeth + random.uniform(0, 2 * np.pi)
    pressure_rad = gear.transverse_pressure_angle_rad
    eccentricity_um = 4.0

    def listed(values_um: Any) -> Any:
        return np.round(scale * values_um, 2).tolist()

    def trace(samples: int, slope_um: float, crowning_um: float) -> Any:
        across = np.linspace(-1, 1, samples)
        waviness_um = 0.4 * np.sin(random.uniform(8, 14) * across + random.uniform(0, 2 * np.pi))
        return listed((slope_um + random.uniform(-0.7, 0.7)) * across / 2 - crowning_um * across**2 + waviness_um)

    roll_mm, face_mm = np.linspace(3.2, 19.4, 82).round(2).tolist(), np.linspace(0, 20, 51).round(2).tolist()
    places = [{"tooth": tooth, "flank": flank} for flank in FLANKS for tooth in _TRACED_TEETH]
    pitch_um = {
        flank: -eccentricity_um * np.sin(angle_rad - side * pressure_rad) / np.cos(pressure_rad)
        + random.uniform(-1.2, 1.2, gear.teeth)
        for flank, side in zip(FLANKS, (-1, 1), strict=True)
    }
    # A ball sits further out in a gap that is narrower.
    runout_um = (pitch_um["right"] - np.roll(pitch_um["left"], -1)) / (2 * np.tan(pressure_rad))
    return {
        "format": "flanklab/1",
        "serial": serial,
        "station": "synthetic",
        "part": Part.model_validate(_PART).model_dump(mode="json", exclude_unset=True),
        "pitch": {flank: {"cumulative_um": listed(values_um)} for flank, values_um in pitch_um.items()},
        "runout_um": listed(runout_um),
        "filtered": True,
        "profiles": [
            place | {"roll_mm": list(roll_mm), "deviation_um": trace(len(roll_mm), -3.6, 1.5)} for place in places
        ],
        "helices": [
            place | {"face_mm": list(face_mm), "deviation_um": trace(len(face_mm), 2.5, 1.5)} for place in places
        ],
    }
