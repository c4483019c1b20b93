"""Synthetic measurements of the example bevel gear, with planted errors."""

import json
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np

from flanklab.geometry.bevel.envelope import kinematic_flank
from flanklab.geometry.bevel.grid import grid_places
from flanklab.geometry.bevel.settings import SIDES
from flanklab.model.bevel_case import BevelCase

EXAMPLES = Path(__file__).parents[1] / "examples"
LIMITS = {"topography_um": 20, "pressure_angle_error_deg": 0.15, "spiral_angle_error_deg": 0.05}
CASE = tomllib.loads((EXAMPLES / "bevel-38-51.toml").read_text()) | {"number": "DEMO-B51", "limits": LIMITS}
ALONG, UP = np.meshgrid(np.linspace(-1, 1, 9), np.linspace(-1, 1, 5))
SMALL_UM = 4 * ALONG - 2 * UP - 3 * ALONG**2 + 2 * ALONG * UP


def probed(deviation_um=SMALL_UM, *, case=CASE, stylus_mm=0.0, turn_rad=0.0, scatter_mm=0.0):
    """By flank, rows × columns × 3: each point stands off the surface along its normal."""
    settings, random, points = BevelCase.model_validate(case), np.random.default_rng(1), {}
    for side in SIDES:
        places = grid_places(settings.blank, settings.grid)
        along_mm, up_mm = random.uniform(-scatter_mm, scatter_mm, (2, *places.along_mm.shape))
        places = replace(places, along_mm=places.along_mm + along_mm, height_mm=places.height_mm + up_mm)
        flank = kinematic_flank(settings, side, places)
        stand_off_mm = np.asarray(stylus_mm / 2 + deviation_um / 1000)[..., None]
        x, y, z = np.moveaxis(flank.points_mm + stand_off_mm * flank.normals, -1, 0)
        turned = (x + 1j * y) * np.exp(1j * turn_rad)
        points[side] = np.stack([turned.real, turned.imag, z], axis=-1)
    return points


def document(flanks, case=CASE, **members):
    def listed(values):
        rows = [[each.tolist() if np.isfinite(each).all() else None for each in row] for row in values]
        return {"points_mm" if values.ndim == 3 else "deviation_um": rows}

    measured = {side: listed(values) for side, values in flanks.items()}
    return json.dumps({"format": "flanklab-bevel/1", "case": case, **measured, **members}).encode()


def table(flanks, decimals=5):
    is_points = next(iter(flanks.values())).ndim == 3
    lines = ["flank,row,column," + ("x_mm,y_mm,z_mm" if is_points else "deviation_um")]
    for side, values in flanks.items():
        for row, column in np.ndindex(values.shape[:2]):
            numbers = ",".join(f"{each:.{decimals}f}" for each in np.atleast_1d(values[row, column]))
            lines.append(f"{side},{row + 1},{column + 1},{numbers}")
    return "\n".join([*lines, ""]).encode()


def both(values):
    return dict.fromkeys(SIDES, values)
