"""Time and peak memory from a point list's bytes to its evaluation. Usage: python -m benchmarks.points"""

import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import flanklab
from tests.point_clouds import Cloud, as_csv

ROUNDS = 3
SIZES = (100_000, 1_000_000)
MOST_SECONDS, MOST_MEGABYTES, MOST_RATIO = 5, 500, 12
CLOUD = Cloud(helix_deg=15, stylus_mm=2, excess_um=lambda tooth, side, roll, face: np.sin(tooth + roll) + 0.1 * face)


def write(path: Path, size: int, traced_teeth: int) -> None:
    """Pitch probes, then a profile and a helix on both flanks of each traced tooth, with 0.2 µm of noise."""
    count = -(-size // (4 * traced_teeth))
    flanks = [(tooth, side) for tooth in range(1, 25, 24 // traced_teeth) for side in (-1, 1)]
    scans = [scan(*flank, count=count) for flank in flanks for scan in (CLOUD.profile, CLOUD.helix)]
    xyz_mm = np.vstack([CLOUD.probes(-1), CLOUD.probes(1), *scans])
    path.write_bytes(as_csv(xyz_mm + np.random.default_rng(0).normal(0, 0.0002, xyz_mm.shape)))


def measure(path: Path) -> None:
    content, start = path.read_bytes(), time.perf_counter()
    measurement = flanklab.read(content, CLOUD.part(), stylus_diameter_mm=CLOUD.stylus_mm)
    read = time.perf_counter()
    evaluation = flanklab.evaluate(measurement)
    end = time.perf_counter()
    assert len(evaluation.single_flank) == 2
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    print(json.dumps([read - start, end - read, end - start, peak]))


def in_fresh_process(*arguments: object) -> bytes:
    """Writing too: a child's peak memory starts from its parent's."""
    return subprocess.check_output([sys.executable, "-m", "benchmarks.points", *map(str, arguments)])


def main() -> int:
    print(f"Median of {ROUNDS} fresh processes\ntraced teeth     points   read s  evaluate s  total s  peak MB")
    missed = False
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "points.csv"
        for traced_teeth in (3, 24):
            totals_s = []
            for size in SIZES:
                in_fresh_process("write", path, size, traced_teeth)
                runs = [json.loads(in_fresh_process("measure", path)) for _ in range(ROUNDS)]
                read_s, evaluate_s, total_s, peak = map(statistics.median, zip(*runs, strict=True))
                print(f"{traced_teeth:12} {size:10,} {read_s:8.2f} {evaluate_s:11.2f} {total_s:8.2f} {peak:8.0f}")
                totals_s.append(total_s)
            ratio = totals_s[1] / totals_s[0]
            print(f"{'':12} {'ratio':>10} {ratio:29.1f}")
            missed |= total_s >= MOST_SECONDS or peak >= MOST_MEGABYTES or ratio > MOST_RATIO
    print(f"Under {MOST_SECONDS} s, under {MOST_MEGABYTES} MB, ratio at most {MOST_RATIO}:", "no" if missed else "yes")
    return int(missed)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["write", path, size, traced_teeth]:
            write(Path(path), int(size), int(traced_teeth))
        case ["measure", path]:
            measure(Path(path))
        case _:
            sys.exit(main())
