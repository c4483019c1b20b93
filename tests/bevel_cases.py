"""Bevel cases for tests."""

import math
import tomllib
from pathlib import Path

EXAMPLE_FILE = Path(__file__).parents[1] / "examples" / "bevel-38-51.toml"
WHEEL = tomllib.loads(EXAMPLE_FILE.read_text(encoding="utf-8"))


def changed(case, **tables):
    return case | {name: case.get(name, {}) | members for name, members in tables.items()}


def pinion(teeth=11, shift=0.35, hand=1, edge_radius_mm=0.0):
    """Of module 5 against 41 teeth, with the textbook settings for a spiral angle of 35°."""
    pitch_rad, cutter_mm, spiral_rad = math.atan(teeth / 41), 95.25, math.radians(35)
    heel_mm, dedendum_mm = 2.5 * teeth / math.sin(pitch_rad), 5 * (1.04 - shift)
    dedendum_rad = math.atan(dedendum_mm / heel_mm)
    x_mm, y_mm = heel_mm - 15 - cutter_mm * math.sin(spiral_rad), cutter_mm * math.cos(spiral_rad)
    return {
        "blank": {
            "teeth": teeth,
            "mate_teeth": 41,
            "outer_pitch_diameter_mm": 5 * teeth,
            "face_width_mm": 30,
            "outer_addendum_mm": 5 * (0.85 + shift),
            "outer_dedendum_mm": dedendum_mm,
            "addendum_angle_deg": 3,
            "dedendum_angle_deg": math.degrees(dedendum_rad),
        },
        "cutter": {
            "inside": {"point_radius_mm": 94.2, "angle_deg": 22, "edge_radius_mm": edge_radius_mm},
            "outside": {"point_radius_mm": 96.3, "angle_deg": 18, "edge_radius_mm": edge_radius_mm},
        },
        "machine": {
            "radial_setting_mm": math.hypot(x_mm, y_mm),
            "cradle_angle_deg": hand * math.degrees(math.atan2(y_mm, x_mm)),
            "root_angle_deg": math.degrees(pitch_rad - dedendum_rad),
            "cradle_turns_per_work_turn": math.sin(pitch_rad) / math.cos(dedendum_rad),
        },
    }
