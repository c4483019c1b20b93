"""The drawings of the made-up plant."""

from flanklab.model.part import Part
from flanklab.vocabulary import DEMO_PREFIX

HONED_GEAR = Part.model_validate(
    {
        "number": f"{DEMO_PREFIX}GEAR-31",
        "teeth": 31,
        "module_mm": 2.5,
        "face_width_mm": 22,
        "modifications": {"profile_crowning_um": 2, "helix_crowning_um": 4},
        "tolerance": {"standard": "DIN 3962", "class": 6},
    }
)
GROUND_PINION = Part.model_validate(
    {
        "number": f"{DEMO_PREFIX}PINION-24",
        "teeth": 24,
        "module_mm": 3,
        "face_width_mm": 20,
        "modifications": {"helix_crowning_um": 5},
        "tolerance": {"standard": "DIN 3962", "class": 6, "limits": {"runout": {"upper_um": 18}}},
    }
)
HELICAL_WHEEL = Part.model_validate(
    {
        "number": f"{DEMO_PREFIX}HELICAL-43",
        "teeth": 43,
        "module_mm": 2,
        "helix_angle_deg": 18,
        "face_width_mm": 24,
        "modifications": {"profile_crowning_um": 3, "helix_crowning_um": 5},
        "tolerance": {
            "standard": "ISO 1328-1:2013",
            "class": 6,
            "limits": {"helix_slope": {"lower_um": -7, "upper_um": 7}},
        },
    }
)
PARTS = (HONED_GEAR, GROUND_PINION, HELICAL_WHEEL)
