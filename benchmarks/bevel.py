"""Time both 9 × 5 grids of a bevel gear by both methods, and give their gap. Usage: python -m benchmarks.bevel"""

import statistics
import timeit

import numpy as np

from flanklab.tools.bevel.flanks import FlanksCase, FlanksResult, generate_flanks
from tests.bevel_cases import WHEEL, pinion


def timed(case: FlanksCase) -> tuple[float, FlanksResult]:
    seconds = timeit.repeat(lambda: generate_flanks(case), number=1, repeat=7)
    return 1000 * statistics.median(seconds), generate_flanks(case)


def main() -> None:
    for name, case in (("wheel of 38/51", WHEEL), ("pinion of 11/41", pinion())):
        took_ms, exact = timed(FlanksCase(**case))
        print(f"{name}, kinematic: {took_ms:.1f} ms")
        for step_deg in (0.4, 0.2, 0.1):
            took_ms, cut = timed(FlanksCase(**case, method="cutting", cutting_step_deg=step_deg))
            gaps_mm = np.subtract(*(each.convex.points_mm + each.concave.points_mm for each in (exact, cut)))
            gap_um = 1000 * np.linalg.norm(gaps_mm, axis=1).max()
            print(f"  cutting in steps of {step_deg}°: {took_ms:.0f} ms, at most {gap_um:.3f} µm away")


if __name__ == "__main__":
    main()
