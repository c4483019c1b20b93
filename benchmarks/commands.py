"""Time the command from a cold start, and over a folder. Usage: python -m benchmarks.commands FILE"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FLANKLAB = Path(sys.executable).with_name("flanklab")
FILES = 400


def seconds(*arguments: object, rounds: int, cores: set[int] | None = None) -> float:
    def pin() -> None:
        os.sched_setaffinity(0, cores or os.sched_getaffinity(0))

    taken = []
    for _ in range(rounds):
        start = time.perf_counter()
        run = subprocess.run([FLANKLAB, *map(str, arguments)], stdout=subprocess.DEVNULL, preexec_fn=pin)
        taken.append(time.perf_counter() - start)
        assert run.returncode < 2
    return statistics.median(taken)


def main(path: Path) -> None:
    print(f"--help: {seconds('--help', rounds=7):.2f} s")
    print(f"evaluate: {seconds('evaluate', path, rounds=7):.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        for index in range(FILES):
            shutil.copyfile(path, Path(folder, f"{index}{path.suffix}"))
        every = os.sched_getaffinity(0)
        for cores in ({min(every)}, every):
            took = seconds("evaluate", folder, "--json", rounds=3, cores=cores)
            print(f"{FILES} files on {len(cores)} of {len(every)} cores: {took:.1f} s, {FILES / took:.0f} a second")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
