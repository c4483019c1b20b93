"""Time lists, statistics and exports as the database grows. Usage: python -m benchmarks.queries --help

Starts a private PostgreSQL and a `serve` process. A few gears are uploaded and evaluated for real; SQL then copies
their rows. Reads the peak memory from /proc, and so needs Linux.
"""

import argparse
import json
import re
import sys
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

import httpx
import numpy as np
import psycopg

from service.actions.paging import BY_TIME
from tests.example_gear import example_document
from tests.private_servers import running_postgres
from tests.processes import run_flanklab, serving

MAX_P95_MS, MAX_GROWTH, MAX_MEMORY_MB = 100, 2, 300
PARTS, TEMPLATES = 5, 49
START, STEP = datetime(2020, 1, 1, tzinfo=UTC), timedelta(minutes=5)
# The copies' ids begin here, past those of the real uploads.
FIRST_ID = 1000

_COPIES = f"FROM generate_series(%(first)s::int, %(last)s::int) n, LATERAL (SELECT n %% {TEMPLATES} + 1 AS template) t"
_FILL = [
    # The parts take turns, so that a part's rows lie scattered. Every twentieth serial is measured twice.
    f"""INSERT INTO measurements (id, public_id, upload_id, index_in_upload, part_number, serial, station, stage,
            measured_at, received_at, dated_at, job_id, evaluation_id, status, verdict, class_achieved)
        SELECT n, md5(n::text), n, 0, 'P-' || n %% {PARTS}, n - {PARTS} * (n / {PARTS} %% 20 = 0)::int,
            'cmm-' || n %% 3, 'honed', at, at, at, n, n, 'done', verdict, class_achieved
        {_COPIES}, evaluations e, LATERAL (SELECT %(start)s + (n - {FIRST_ID}) * %(step)s AS at) dated
        WHERE e.id = template ORDER BY 1""",
    f"""INSERT INTO evaluations (id, measurement_id, job_id, created_at, software_version, verdict, standard,
            class_required, class_achieved)
        SELECT n, n, n, created_at, software_version, verdict, standard, class_required, class_achieved
        {_COPIES}, evaluations e WHERE e.id = template ORDER BY 1""",
    # OFFSET 0 keeps each subquery a loop, so that a gear's rows lie together without a sort.
    f"""INSERT INTO evaluation_bodies (evaluation_id, document_zlib, packed_curves) SELECT n, document_zlib, ''
        {_COPIES}, LATERAL (SELECT * FROM bodies WHERE evaluation_id = template OFFSET 0) b""",
    f"""INSERT INTO characteristics (evaluation_id, name, position, flank, tooth, value_um, lower_um, upper_um,
            class_achieved, ok)
        SELECT n, name, position, flank, tooth, value_um + random() / 100, lower_um, upper_um, class_achieved, ok
        {_COPIES}, LATERAL (SELECT * FROM vals WHERE evaluation_id = template OFFSET 0) c""",
    f"""INSERT INTO flank_rolls SELECT n, flank, total_um, tooth_to_tooth_um, long_wave_um, short_wave_um,
            dynamic_um_per_rad2 + random(), dynamic_spline_um_per_rad2
        {_COPIES}, flank_rolls r WHERE r.evaluation_id = template ORDER BY 1""",
]


def upload_templates(client: httpx.Client, database: psycopg.Connection) -> None:
    """Gears of 90 characteristics, of which every tenth fails."""
    for seed in range(TEMPLATES):
        document = example_document(str(seed), scale=3 if seed % 10 == 0 else 1, seed=seed)
        for traces in (document["profiles"], document["helices"]):
            traces.append(traces[0] | {"tooth": 4})
        receipt = client.post("/measurements", params={"wait": 60}, content=json.dumps(document)).raise_for_status()
        assert receipt.json()["status"] == "done", receipt.text
    database.execute("CREATE TEMP TABLE bodies AS TABLE evaluation_bodies")
    database.execute("CREATE TEMP TABLE vals AS TABLE characteristics; CREATE INDEX ON vals (evaluation_id)")
    # No foreign keys are checked: the copies have no files and no jobs, which none of the queries reads.
    database.execute("SET session_replication_role = replica; SET jit = off; SET enable_seqscan = off")
    database.execute("DELETE FROM measurements")


def fill(database: psycopg.Connection, stored: int, size: int, start: datetime = START, step: timedelta = STEP) -> None:
    for statement in _FILL:
        database.execute(
            statement, {"first": FIRST_ID + stored, "last": FIRST_ID + size - 1, "start": start, "step": step}
        )
    database.execute("VACUUM ANALYZE")
    database.execute("CHECKPOINT")


def selection_of(size: int, selected: int) -> dict[str, str]:
    """The newest `selected` measurements of one part."""
    return {"part": "P-1", "since": (START + (size - PARTS * selected) * STEP).isoformat()}


def calls(size: int, selected: int) -> dict[str, tuple[str, dict[str, str]]]:
    selection = selection_of(size, selected)
    deep = BY_TIME.after_page([0, 0], 1, lambda _row: (START + size // 20 * STEP, 1))
    # With four or five teeth on each of two flanks and two limits, the slope is the costliest kind.
    slope, dynamic = (selection | {"characteristic": name} for name in ("profile_slope", "dynamic_deviation"))
    return {
        "list": ("/measurements", {}),
        "list, filtered": ("/measurements", {"part": "P-1", "station": "cmm-2", "verdict": "fail"}),
        "list, deep cursor": ("/measurements", {"cursor": str(deep)}),
        "yield": ("/stats/yield", selection),
        "yield by station": ("/stats/yield", selection | {"group_by": "station"}),
        "classes": ("/stats/classes", selection),
        "pareto": ("/stats/pareto", selection),
        "trend": ("/stats/trend", slope),
        "trend, dynamic": ("/stats/trend", dynamic),
        "control chart": ("/stats/control-chart", slope),
        "capability": ("/stats/capability", slope),
    }


def p95_ms(client: httpx.Client, size: int, selected: int, rounds: int) -> dict[str, float]:
    planned = calls(size, selected)
    path, query = planned["trend"]
    assert len(client.get(path, params=query).json()["groups"][0]["points"]) == selected
    times_ms: dict[str, list[float]] = {name: [] for name in planned}
    # Taken in turns, so that a busy moment hits all alike. The first round warms up.
    for _ in range(rounds + 1):
        for name, (path, query) in planned.items():
            start = time.perf_counter()
            client.get(path, params=query).raise_for_status()
            times_ms[name].append(1000 * (time.perf_counter() - start))
    return {name: float(np.percentile(each[1:], 95)) for name, each in times_ms.items()}


def peak_mb(pid: int) -> float:
    return int(re.findall(r"VmHWM:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text())[0]) * 1024 / 1e6


def export(client: httpx.Client, kind: str, query: dict[str, str]) -> str:
    start = time.perf_counter()
    with client.stream("GET", f"/exports/measurements.{kind}", params=query) as response:
        size_bytes = sum(map(len, response.raise_for_status().iter_raw()))
    return f"{size_bytes / 1e6:.0f} MB in {time.perf_counter() - start:.1f} s"


def measure(options: argparse.Namespace, url: str, folder: Path) -> bool:
    """Whether every target was met."""
    run_flanklab("migrate", database_url=url).check_returncode()
    with (
        serving(folder=folder, database_url=url, time_zone="Europe/Berlin") as server,
        httpx.Client(base_url=f"{server.url}/api/v1", timeout=600, trust_env=False) as client,
        psycopg.connect(url, autocommit=True) as database,
    ):
        upload_templates(client, database)
        results = []
        for stored, size in zip([0, *options.sizes], options.sizes, strict=False):
            start = time.perf_counter()
            fill(database, stored, size)
            print(f"filled to {size} in {time.perf_counter() - start:.0f} s", flush=True)
            results.append(p95_ms(client, size, options.selection, options.rounds))
        met = True
        print(f"{f'p95 of {options.rounds}, ms':20}", *(f"{size:8}" for size in options.sizes), "  growth")
        for name, last_ms in results[-1].items():
            growth = last_ms / results[0][name]
            kept = last_ms < MAX_P95_MS and growth <= MAX_GROWTH
            met &= kept
            print(
                f"{name:20}", *(f"{each[name]:8.1f}" for each in results), f"{growth:6.2f} ×", "" if kept else "MISSED"
            )
        print(f"peak memory after the queries: {peak_mb(server.child.pid):.0f} MB", flush=True)
        for kind in ("csv", "dfq"):
            whole = kind in options.full_export
            took = export(client, kind, {} if whole else selection_of(size, options.selection))
            count = size if whole else options.selection
            print(f"{kind} of {count}: {took}, peak memory {peak_mb(server.child.pid):.0f} MB", flush=True)
        return met and peak_mb(server.child.pid) < MAX_MEMORY_MB


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[10_000, 100_000], help="measurements stored, rising")
    parser.add_argument("--selection", type=int, default=2000, help="measurements that the statistics cover")
    parser.add_argument("--rounds", type=int, default=40)
    parser.add_argument(
        "--full-export", nargs="*", choices=["csv", "dfq"], default=["csv"], help="others: the selection"
    )
    options = parser.parse_args()
    if options.sizes != sorted(options.sizes) or options.sizes[0] < PARTS * options.selection:
        parser.error(f"the sizes must rise, from at least {PARTS} times the selection")
    with running_postgres() as postgres, tempfile.TemporaryDirectory() as folder:
        met = measure(options, postgres.new_database(), Path(folder))
    print("all targets met" if met else "a target was missed")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
