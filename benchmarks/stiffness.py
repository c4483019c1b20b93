"""Time, memory and accuracy of the stiffness solver and its network. Usage: python -m benchmarks.stiffness"""

import os
import statistics
import subprocess
import sys
import time
import timeit

from flanklab.tools.stiffness.curves import stiffness_curves
from tests.stiffness_cases import CORNERS, REFERENCES, THESIS_UNSEEN, case, network_misses, random_cases

MOST_SECONDS, MOST_MEGABYTES, MOST_NETWORK_MS = 2, 500, 1
MOST_REFERENCE_MISS, MOST_NETWORK_MISS = 0.02, 0.005
ROUNDS = 5
COLD_RUN = """
import resource
from flanklab.tools.stiffness.curves import StiffnessCase, stiffness_curves
stiffness_curves(StiffnessCase(teeth=(21, 97), module_mm=2, load_n_per_mm=150))
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def cold_run() -> tuple[float, float]:
    """Seconds and megabytes of a new process, with its imports."""
    start = time.perf_counter()
    peak = subprocess.check_output([sys.executable, "-c", COLD_RUN], env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})
    return time.perf_counter() - start, int(peak) / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def main() -> int:
    seconds, megabytes = map(statistics.median, zip(*(cold_run() for _ in range(ROUNDS)), strict=True))
    print(f"Solver, 21/97 teeth, in a new process: {seconds:.2f} s, {megabytes:.0f} MB")
    quick = case((21, 97), method="network")
    network_ms = 1000 * statistics.median(timeit.repeat(lambda: stiffness_curves(quick), number=1, repeat=2000))
    print(f"Network, the whole result: {network_ms:.2f} ms")
    met = [seconds < MOST_SECONDS, megabytes < MOST_MEGABYTES, network_ms < MOST_NETWORK_MS]

    for given, *wanted in REFERENCES:
        point = stiffness_curves(given).pitch_point
        found = point.pair_n_per_mm_um, point.tooth_only_n_per_mm_um
        misses = [ours / theirs - 1 for ours, theirs in zip(found, wanted, strict=True)]
        shown = ", ".join(f"{ours:.2f} ({miss:+.2%})" for ours, miss in zip(found, misses, strict=True))
        print(f"Reference {given.teeth}, m {given.module_mm:g}, {given.load_n_per_mm:g} N/mm: {shown}")
        met.append(max(map(abs, misses)) < MOST_REFERENCE_MISS)

    for name, cases in {"the thesis's 10": THESIS_UNSEEN, "100 random": random_cases(100), "8 corner": CORNERS}.items():
        stiffness, deflection = map(max, zip(*map(network_misses, cases), strict=True))
        print(
            f"Network's worst miss on {name} cases: stiffness {stiffness:.2%}, one tooth's deflection {deflection:.2%}"
        )
        met.append(max(stiffness, deflection) < MOST_NETWORK_MISS)
    print("All targets are met" if all(met) else "A target is missed")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
