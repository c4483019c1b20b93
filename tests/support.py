"""Small made-up gears whose results are known in closed form."""

import json

import numpy as np

import flanklab

SPUR = {"number": "T-24", "teeth": 24, "module_mm": 3, "face_width_mm": 20, "tip_diameter_mm": 78}
MASTER = {"teeth": 40, "tip_diameter_mm": 126, "centre_distance_mm": 96}
SPUR_GEAR = flanklab.Part(**SPUR).gear
# Evaluated from 6 to 18 mm of roll length.
RANGED = SPUR | {"evaluation": {"profile_diameters_mm": [SPUR_GEAR.diameter_mm(6), SPUR_GEAR.diameter_mm(18)]}}
ROLL_MM = np.linspace(3, 19.4, 329)
FACE_MM = np.linspace(0, 20, 401)


def listed(values):
    return [None if np.isnan(value) else value for value in np.asarray(values, dtype=float).tolist()]


def profile(shape, tooth=1, flank="left", roll_mm=ROLL_MM, **more):
    return {"tooth": tooth, "flank": flank, "roll_mm": listed(roll_mm), "deviation_um": listed(shape(roll_mm)), **more}


def helix(shape, tooth=1, flank="left", face_mm=FACE_MM, **more):
    return {"tooth": tooth, "flank": flank, "face_mm": listed(face_mm), "deviation_um": listed(shape(face_mm)), **more}


def pitch(**cumulative_um):
    return {flank: {"cumulative_um": listed(values)} for flank, values in cumulative_um.items()}


def one_tooth_off(offset_um, teeth=24):
    return np.where(np.arange(teeth) == 4, offset_um, 0.0)


def encoded(part=RANGED, **data):
    return json.dumps({"format": "flanklab/1", "part": part, "filtered": True, **data}).encode()


def evaluated(part=RANGED, *, options=None, **data):
    return flanklab.evaluate(flanklab.read(encoded(part, **data)), **(options or {}))


def found(evaluation, name, flank="left", tooth=None):
    (match,) = (
        each
        for each in evaluation.characteristics
        if (each.name, each.flank) == (name, flank) and tooth in (None, each.tooth)
    )
    return match


def value(evaluation, name, flank="left", tooth=None):
    return found(evaluation, name, flank, tooth).value_um


def codes(evaluation):
    return [warning.code for warning in evaluation.warnings]
