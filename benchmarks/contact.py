"""Time the loaded contact of a measured helical gear, on one core."""

import json
import resource
import time

import flanklab
from flanklab.model.sources import Sources
from flanklab.studies.case import read_case
from flanklab.studies.study import Study
from flanklab.tools.contact.tool import TOOL

HELICAL = {"teeth": 31, "module_mm": 2.5, "face_width_mm": 24, "helix_angle_deg": 15}


def rough_gear(part: dict) -> bytes:
    deviations = {name: {"random_maximum_um": 5} for name in ("pitch", "profile_slope", "helix_slope")}
    case = {"part": part, "add": {"helix_crowning_um": 5, "profile_crowning_um": 4}, **deviations}
    return json.dumps(Study(read_case(case, {}.get), None).gear_document()).encode()


GEARS = {
    "gear": flanklab.read(rough_gear(HELICAL)),
    "mate": flanklab.read(rough_gear(HELICAL | {"teeth": 47, "helix_angle_deg": -15})),
}
CASES = {
    "one turn, first call, with the finite elements": {"torque_nm": 200},
    "one turn, teeth already solved": {"torque_nm": 200},
    "one turn, other teeth, with the finite elements": {
        "torque_nm": 200,
        "mate_part": HELICAL | {"teeth": 53, "helix_angle_deg": -15},
        "elasticity": {"poisson_ratio": 0.29},
    },
    "one turn, stated stiffness": {"torque_nm": 200, "pair_stiffness_n_per_mm_um": 13},
    "sweep of 21 torques": {"sweep": {"to_nm": 400}},
    "measured mate": {"torque_nm": 200, "mate": "mate"},
    "measured mate, sweep of 21 torques": {"sweep": {"to_nm": 400}, "mate": "mate"},
}

for name, case in CASES.items():
    start = time.perf_counter()
    _, result = TOOL.run({"measurement": "gear"} | case, Sources({}.get, lambda name, _part: GEARS[name]))
    pitches = f"{result.mesh.pitches} of {result.mesh.cycle_pitches} pitches"
    print(f"{name:48} {time.perf_counter() - start:5.2f} s, {pitches}")
print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
