"""Measure the way from upload to verdict, with the whole service and its load on this machine. Needs Linux.

Run from the project's root: python -m benchmarks.throughput FILE. The exit status is 1 if a target was missed.
"""

import argparse
import math
import os
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from threading import Event

from benchmarks.caller import Caller
from benchmarks.plant import Plant, running_plant
from benchmarks.station import Station, files_per_second
from benchmarks.usage import peak_memory_mb
from tests.processes import eventually

TARGET_FILES_PER_SECOND = 40
TARGET_P95_MS = 250
TARGET_P95_DURING_BATCH_MS = 1000
TARGET_MEMORY_MB = 300
STEADY_FILES_PER_SECOND = 10


def latencies_ms(station: Station, seconds: float) -> list[float]:
    """At a steady rate. Each counts from when it was due, so that a slow answer cannot hide those behind it."""
    rate, start = STEADY_FILES_PER_SECOND, time.perf_counter()

    def send(due: float) -> float:
        station.get_verdict()
        return 1000 * (time.perf_counter() - due)

    with ThreadPoolExecutor(64) as threads:
        sent = []
        for number in range(math.ceil(seconds * rate)):
            due = start + number / rate
            time.sleep(max(0, due - time.perf_counter()))
            sent.append(threads.submit(send, due))
        return sorted(upload.result() for upload in sent)


@contextmanager
def batches_running(plant: Plant) -> Iterator[None]:
    """Everything stored is evaluated again, over and over: one batch always waits behind the one that runs."""
    admin, stop = Caller(plant.port, plant.admin_key), Event()

    def start_batch() -> str:
        status, batch = admin.call("POST", "/batches", b"{}")
        if status >= 300:
            raise RuntimeError(f"the batch was refused: {batch}")
        return f"/batches/{batch['id']}"

    def keep_busy() -> None:
        running = start_batch()
        while not stop.is_set():
            following = start_batch()
            while admin.call("GET", running)[1]["status"] != "done" and not stop.wait(0.5):
                pass
            running = following

    with ThreadPoolExecutor(1) as thread:
        busy = thread.submit(keep_busy)
        try:
            eventually(lambda: busy.done() or batch_jobs_done(plant), "the batch to begin")
            yield
        finally:
            stop.set()
        busy.result()


def batch_jobs_done(plant: Plant) -> int:
    return int(plant.query("SELECT count(*) FROM jobs WHERE queue = 'batches' AND status = 'done'")[0][0])


def report(name: str, value: float, unit: str, *, at_least: float = 0, under: float = math.inf) -> bool:
    met = at_least <= value < under
    target = f"at least {at_least}" if at_least else f"under {under}"
    print(f"{name:56} {value:7.1f} {unit:8} target {target:12} {'met' if met else 'MISSED'}", flush=True)
    return met


def report_p95(name: str, sorted_ms: list[float], target_ms: float) -> bool:
    median_ms, p95_ms = (sorted_ms[math.ceil(share * len(sorted_ms)) - 1] for share in (0.5, 0.95))
    return report(f"{name} (n {len(sorted_ms)}, median {median_ms:.0f} ms)", p95_ms, "ms", under=target_ms)


def measure(plant: Plant, station: Station, seconds: float) -> Iterator[bool]:
    files_per_second(station, seconds / 10)  # Warms up each process's caches.
    yield report("upload to verdict", files_per_second(station, seconds), "files/s", at_least=TARGET_FILES_PER_SECOND)
    yield report_p95(f"p95 at {STEADY_FILES_PER_SECOND} files/s", latencies_ms(station, seconds), TARGET_P95_MS)

    stored = plant.query("SELECT count(*) FROM measurements")[0][0]
    with batches_running(plant):
        before = batch_jobs_done(plant)
        yield report_p95("p95 during a batch", latencies_ms(station, seconds), TARGET_P95_DURING_BATCH_MS)
        print(f"  meanwhile, batches of {stored} or more did {batch_jobs_done(plant) - before} evaluations")

    processes = {"API": plant.api, "scheduler": plant.scheduler, "PostgreSQL": plant.postgres, "Redis": plant.redis}
    processes |= {f"worker {number}": worker for number, worker in enumerate(plant.workers, 1)}
    for name, process in processes.items():
        yield report(f"peak memory, largest process of {name}", peak_memory_mb(process), "MB", under=TARGET_MEMORY_MB)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a measurement of real size, with a serial")
    parser.add_argument("--seconds", type=float, default=25, help="for each of the three phases")
    parser.add_argument("--concurrency", type=int, default=2, help="of the one worker")
    parser.add_argument("--logs", type=Path, help="a folder in which to keep the processes' logs")
    arguments = parser.parse_args()
    content = arguments.file.read_bytes()
    print(f"{arguments.file.name}: {len(content)} bytes; {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}")
    with running_plant(
        workers=1, concurrency=arguments.concurrency, persistent_redis=True, logs=arguments.logs
    ) as plant:
        met = list(measure(plant, Station(Caller(plant.port, plant.station_key), content), arguments.seconds))
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
