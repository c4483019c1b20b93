"""The wheel of a 38/51 pair, with settings from the public SpyGO project. The pages and the API's manual show it."""

from typing import Any

EXAMPLE: dict[str, Any] = {
    "blank": {
        "teeth": 51,
        "mate_teeth": 38,
        "shaft_angle_deg": 90,
        "spiral_angle_deg": 35,
        "outer_pitch_diameter_mm": 193.8,
        "mean_cone_distance_mm": 109.8406,
        "face_width_mm": 22,
        "outer_addendum_mm": 2.5707,
        "outer_dedendum_mm": 4.6037,
        "addendum_angle_deg": 1.557223,
        "dedendum_angle_deg": 2.181757,
        "outer_tooth_thickness_mm": 5.25394,
    },
    "cutter": {
        "inside": {"point_radius_mm": 94.235, "angle_deg": 22},
        "outside": {"point_radius_mm": 96.265, "angle_deg": 18},
    },
    "machine": {
        "radial_setting_mm": 95.559965,
        "cradle_angle_deg": -54.735452,
        "root_angle_deg": 51.1285,
        "cradle_turns_per_work_turn": 0.802465,
    },
}

# Synthetic: cut with the offset 0.12 mm and the radial setting 0.06 mm too large.
MEASURED_EXAMPLE: dict[str, Any] = {
    "format": "flanklab-bevel/1",
    "case": EXAMPLE | {"grid": {"columns": 5, "rows": 3}},
    "convex": {
        "deviation_um": [[-12.0, -4.7, 2.5, 9.6, 16.6], [-14.3, -7.1, 0.0, 7.0, 14.0], [-16.4, -9.3, -2.3, 4.7, 11.5]]
    },
    "concave": {
        "deviation_um": [[16.8, 9.7, 2.7, -4.2, -11.1], [14.3, 7.1, 0.0, -7.0, -14.0], [12.0, 4.7, -2.5, -9.6, -16.6]]
    },
}
