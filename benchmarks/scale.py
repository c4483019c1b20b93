"""Measure one worker against two, and what a measurement costs each process and the database. Needs Linux.

Run from the project's root: python -m benchmarks.scale FILE
"""

import argparse
import os
import re
import time
from pathlib import Path

from benchmarks.caller import Caller
from benchmarks.plant import Plant, running_plant
from benchmarks.station import Station, files_per_second
from benchmarks.usage import cpu_seconds
from tests.processes import eventually

WARM_UP_SECONDS = 2
BACKLOG_FILES = 160
LOGGED_SECONDS = 3


def count_measurements(plant: Plant) -> int:
    return int(plant.query("SELECT count(*) FROM measurements")[0][0])


def cpu_ms_by_process(plant: Plant) -> dict[str, float]:
    others = {"PostgreSQL": plant.postgres, "Redis": plant.redis, "scheduler": plant.scheduler}
    seconds = {"API": cpu_seconds(plant.api), "workers": sum(cpu_seconds(worker) for worker in plant.workers)}
    seconds |= {name: cpu_seconds(process) for name, process in others.items()} | {"sender": time.process_time()}
    return {name: 1000 * each for name, each in seconds.items()}


def database_totals(plant: Plant) -> dict[str, float]:
    # Only a transaction that writes takes an id.
    ((commits, wal_bytes),) = plant.query(
        "SELECT pg_snapshot_xmax(pg_current_snapshot())::text, pg_current_wal_insert_lsn() - '0/0'"
    )
    sizes = dict(plant.query("SELECT relname, pg_total_relation_size(relid) FROM pg_stat_user_tables ORDER BY 2 DESC"))
    totals = {"commits that write": int(commits), "WAL, kB": int(wal_bytes) / 1000}
    totals["stored with indexes, kB"] = sum(sizes.values()) / 1000
    return totals | {f"  {table}": size_bytes / 1000 for table, size_bytes in sizes.items()}


def print_growth(title: str, before: dict[str, float], after: dict[str, float], files: int) -> None:
    print(title)
    for name in after:
        if growth := after[name] - before[name]:
            print(f"  {name:32} {growth / files:7.1f}", flush=True)


def measure_uploads(plant: Plant, station: Station, seconds: float) -> None:
    files_per_second(station, WARM_UP_SECONDS)
    stored, database_before, cpu_before = count_measurements(plant), database_totals(plant), cpu_ms_by_process(plant)
    rate = files_per_second(station, seconds)
    cpu_after, files = cpu_ms_by_process(plant), count_measurements(plant) - stored
    for cpu_ms in (cpu_before, cpu_after):
        cpu_ms["all"] = sum(cpu_ms.values())
    print_growth(f"Processor time per measurement, ms, over {files}", cpu_before, cpu_after, files)
    print_growth("The database, per measurement", database_before, database_totals(plant), files)
    print(f"  {'statements, with BEGIN and pings':32} {statements_per_file(plant, station):7.1f}")
    print(f"Two workers, upload to verdict     {rate:7.1f} files/s", flush=True)


def statements_per_file(plant: Plant, station: Station) -> float:
    """From the server's log, in a phase of its own, because logging costs time."""
    plant.configure_postgres(log_parameter_max_length="0", log_statement="all")
    stored, log_start = count_measurements(plant), len(plant.postgres.output)
    files_per_second(station, LOGGED_SECONDS)
    statements = re.findall(r"LOG: +(?:statement|execute)", plant.postgres.output[log_start:])
    plant.configure_postgres(log_statement="none")
    return len(statements) / (count_measurements(plant) - stored)


def backlog_files_per_second(plant: Plant, station: Station, workers: int) -> float:
    """With the API at rest, so that the workers need not share the cores with it."""
    for worker in plant.workers:
        worker.stop()
    for _ in range(BACKLOG_FILES):
        station.send()
    for worker in plant.workers[:workers]:
        worker.start()

    def drained() -> bool:
        time.sleep(0.5)  # Each query starts a server process.
        return not plant.query("SELECT 1 FROM jobs WHERE due_at IS NOT NULL LIMIT 1")

    eventually(drained, "the backlog")
    # The first quarter is left out: the workers start one after the other, and cold.
    times = plant.query(f"SELECT finished_at FROM jobs ORDER BY 1 DESC LIMIT {BACKLOG_FILES * 3 // 4}")
    return float((len(times) - 1) / (times[0][0] - times[-1][0]).total_seconds())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="a measurement of real size, with a serial")
    parser.add_argument("--seconds", type=float, default=10, help="of uploads, for each number of workers")
    arguments = parser.parse_args()
    content = arguments.file.read_bytes()
    print(f"{arguments.file.name}: {len(content)} bytes; {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}")
    with running_plant(workers=2, concurrency=1, persistent_redis=True) as plant:
        station = Station(Caller(plant.port, plant.station_key), content)
        measure_uploads(plant, station, arguments.seconds)
        print(f"Two workers, a backlog             {backlog_files_per_second(plant, station, 2):7.1f} files/s")
        print(f"One worker, a backlog              {backlog_files_per_second(plant, station, 1):7.1f} files/s")
        print(f"One worker, upload to verdict      {files_per_second(station, arguments.seconds):7.1f} files/s")


if __name__ == "__main__":
    main()
