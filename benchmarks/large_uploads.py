"""Measure the API's peak memory while many uploads of the largest size arrive at once. Needs Linux.

Run from the project's root: python -m benchmarks.large_uploads
"""

import argparse
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.caller import Caller
from benchmarks.plant import running_plant
from benchmarks.points import CLOUD, write
from benchmarks.usage import peak_memory_mb

# Just under the default limit of 16 MiB.
POINTS = 590_000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--uploads", type=int, default=16, help="how many arrive at once")
    uploads = parser.parse_args().uploads
    with tempfile.TemporaryDirectory() as folder:
        write(path := Path(folder) / "points.csv", POINTS, traced_teeth=24)
        content = path.read_bytes()
    with running_plant(workers=0, concurrency=1, persistent_redis=False) as plant:
        admin = Caller(plant.port, plant.admin_key)
        admin.call("PUT", "/parts/cloud", CLOUD.part().model_dump_json(exclude={"number"}, exclude_none=True).encode())

        def send(number: int) -> int:
            address = f"/measurements?part=cloud&stylus_diameter_mm={CLOUD.stylus_mm}"
            return admin.call("POST", address, content + b"\n" * number)[0]

        print(f"A point list of {len(content) / 2**20:.1f} MiB; the API at rest has {peak_memory_mb(plant.api):.0f} MB")
        for numbers in (range(1), range(1, 1 + uploads)):
            start = time.perf_counter()
            with ThreadPoolExecutor(len(numbers)) as threads:
                statuses = dict(Counter(threads.map(send, numbers)))
            seconds, peak_mb = time.perf_counter() - start, peak_memory_mb(plant.api)
            print(f"{len(numbers):3} at once: peak {peak_mb:.0f} MB, {seconds:.1f} s, statuses {statuses}", flush=True)


if __name__ == "__main__":
    main()
