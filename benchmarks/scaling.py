"""Time and peak memory of an evaluation, at one and at ten times the data. Usage: python -m benchmarks.scaling"""

import json
import math
import statistics
import sys
import time
import tracemalloc
from dataclasses import dataclass, replace

import numpy as np

import flanklab
from flanklab.vocabulary import FLANKS

ROUNDS = 3
MOST_RATIO = 12
MODULE_MM, FACE_WIDTH_MM = 2, 30


@dataclass(frozen=True)
class Case:
    teeth: int
    traced_teeth: int
    samples_per_trace: int = 480
    helix_angle_deg: float = 0


HELICAL, ALL_TEETH, LARGE = Case(31, 4, helix_angle_deg=20), Case(50, 50), Case(500, 4)
PAIRS = {
    "helical, samples": (HELICAL, replace(HELICAL, samples_per_trace=4800)),
    "helical, teeth": (HELICAL, replace(HELICAL, teeth=310, traced_teeth=40)),
    "all teeth, samples": (ALL_TEETH, replace(ALL_TEETH, samples_per_trace=4800)),
    "all teeth, teeth": (ALL_TEETH, Case(500, 500)),
    "z = 500, samples": (LARGE, replace(LARGE, samples_per_trace=4800)),
    "z = 500, traced teeth": (Case(500, 50), Case(500, 500)),
    "up to z = 500, teeth": (Case(50, 4), Case(500, 40)),
}


def document(case: Case) -> bytes:
    """An eccentric gear with raw traces: sloped, crowned, wavy and rough."""
    random = np.random.default_rng(0)
    part = {
        "teeth": case.teeth,
        "module_mm": MODULE_MM,
        "helix_angle_deg": case.helix_angle_deg,
        "face_width_mm": FACE_WIDTH_MM,
        "tolerance": {"class": 7},
    }
    gear = flanklab.Part.model_validate(part).gear
    across = np.linspace(-1, 1, case.samples_per_trace)

    def traces(abscissa: str, start_mm: float, end_mm: float) -> list[dict[str, object]]:
        along_mm = np.linspace(start_mm, end_mm, len(across)).round(5).tolist()
        return [
            {"tooth": 1 + index * case.teeth // case.traced_teeth, "flank": flank, abscissa: along_mm}
            | {"deviation_um": deviation_um()}
            for flank in FLANKS
            for index in range(case.traced_teeth)
        ]

    def deviation_um() -> object:
        wave_um = 0.3 * np.sin(12 * across + random.uniform(0, math.tau))
        shape_um = random.uniform(1, 2) * across - 2 * across**2 + wave_um
        return (shape_um + random.normal(0, 0.1, len(across))).round(3).tolist()

    def per_tooth_um() -> object:
        eccentric_um = 5 * np.sin(math.tau * np.arange(case.teeth) / case.teeth)
        return (eccentric_um + random.uniform(-1, 1, case.teeth)).round(2).tolist()

    content = {
        "format": "flanklab/1",
        "part": part,
        "pitch": {flank: {"cumulative_um": per_tooth_um()} for flank in FLANKS},
        "runout_um": per_tooth_um(),
        "profiles": traces("roll_mm", gear.rack_start_roll_mm, gear.tip_roll_mm),
        "helices": traces("face_mm", 0, FACE_WIDTH_MM),
    }
    return json.dumps(content).encode()


def cpu_time_ms(content: bytes) -> float:
    start = time.thread_time()
    evaluation = flanklab.evaluate(flanklab.read(content))
    assert evaluation.single_flank
    return 1000 * (time.thread_time() - start)


def peak_memory_mb(content: bytes) -> float:
    """What the work itself allocates. The process's size would hide that behind Python and its modules."""
    tracemalloc.start()
    flanklab.evaluate(flanklab.read(content))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> int:
    print(f"Median CPU time of {ROUNDS}\n{'Gear, and what grows':22}{'file MB':>16}{'time ms':>24}{'peak MB':>24}")
    missed = False
    for name, cases in PAIRS.items():
        contents = [document(case) for case in cases]
        # Taken in turns, so that a busy moment hits both alike.
        rounds_ms = [[cpu_time_ms(content) for content in contents] for _ in range(ROUNDS)]
        times_ms = [statistics.median(each) for each in zip(*rounds_ms, strict=True)]
        peaks_mb = [peak_memory_mb(content) for content in contents]
        row = f"{name:22}{len(contents[0]) / 1e6:8.2f}{len(contents[1]) / 1e6:8.2f}"
        for small, large in (times_ms, peaks_mb):
            row += f"{small:9.1f}{large:8.1f}{large / small:5.1f} ×"
            missed |= large / small > MOST_RATIO
        print(row)
    print(f"Ten times the data takes at most {MOST_RATIO} times the time and memory:", "no" if missed else "yes")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
