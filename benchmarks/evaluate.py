"""Time reading and evaluating a file against NumPy's conversion. Usage: python -m benchmarks.evaluate FILE"""

import re
import resource
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import flanklab
from flanklab.meshing import gaps

ROUNDS = 200


def numbers_of(text: str) -> str:
    """The lines that hold nothing but numbers."""
    return "\n".join(line for line in text.splitlines() if re.fullmatch(r"[-+.\d\s]+", line))


def main(path: Path) -> None:
    content = path.read_bytes()
    numbers = numbers_of(content.decode(errors="replace"))

    def as_first_of_its_part() -> None:
        gaps._gap_table.cache_clear()
        flanklab.evaluate(flanklab.read(content))

    tasks: dict[str, Callable[[], object]] = {
        "NumPy converts its numbers": lambda: np.array(numbers.split(), float),
        "read": lambda: flanklab.read(content),
        "read and evaluate, first of its part": as_first_of_its_part,
        "read and evaluate": lambda: flanklab.evaluate(flanklab.read(content)),
    }
    times_ms: dict[str, list[float]] = {name: [] for name in tasks}
    # Taken in turns, so that a busy moment hits all alike.
    for _ in range(ROUNDS):
        for name, task in tasks.items():
            start = time.thread_time()
            task()
            times_ms[name].append(1000 * (time.thread_time() - start))
    medians_ms = {name: statistics.median(each) for name, each in times_ms.items()}
    print(f"{path.name}: {len(content)} bytes, {len(numbers.split())} numbers, median CPU time of {ROUNDS}")
    for name, median_ms in medians_ms.items():
        print(f"{name:38} {median_ms:6.2f} ms {median_ms / medians_ms['NumPy converts its numbers']:6.1f} ×")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"{'peak memory':38} {peak / (1e6 if sys.platform == 'darwin' else 1e3):6.0f} MB")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
