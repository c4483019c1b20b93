"""Time 1,000 random gears of class 7, on one core."""

import time

from flanklab.studies.case import read_case
from flanklab.studies.study import Study

PARTS = {
    "spur, z 24": {"teeth": 24, "module_mm": 3, "face_width_mm": 20},
    "spur, z 51": {"teeth": 51, "module_mm": 1, "face_width_mm": 17},
    "helical, z 31": {"teeth": 31, "module_mm": 2.5, "face_width_mm": 24, "helix_angle_deg": 15},
}

for name, part in PARTS.items():
    start = time.perf_counter()
    study = Study(read_case({"part": part, "monte_carlo": {"class": 7, "gears": 1000}}, {}.get), None)
    result = study.outcome([study.step(index) for index in range(study.steps)]).monte_carlo
    print(f"{name:14} {time.perf_counter() - start:5.1f} s, median F'i {result.total_um.median:.1f} µm")
