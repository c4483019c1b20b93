"""Time the dashboard's pages over a full database. Usage: python -m benchmarks.pages [FILE…]

Starts a private PostgreSQL and a `serve` process, and fills the database as `benchmarks.queries` does, with one
measurement a minute up to now. The files are the measurement whose page is timed; by default a synthetic one.
"""

import argparse
import html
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

from benchmarks.queries import fill, upload_templates
from tests.example_gear import example_document
from tests.private_servers import running_postgres
from tests.processes import run_flanklab, serving

MAX_P95_MS = 300
STEP = timedelta(minutes=1)


def addresses(api: httpx.Client, pages: httpx.Client, files: list[Path]) -> list[str]:
    """The pages, each followed by the parts that it loads afterwards."""
    sent = [("file", (file.name, file.read_bytes())) for file in files]
    synthetic = [("file", ("gear.json", json.dumps(example_document("synthetic"))))]
    other, own = (api.post("/measurements?wait=60", files=each).json()["id"] for each in (synthetic, sent or synthetic))
    api.put("/parts/P-1", json=example_document()["part"] | {"number": "P-1"}).raise_for_status()
    found = []
    for address in (
        "/",
        "/measurements",
        "/measurements?part=P-1&station=cmm-2&verdict=fail",
        "/measurements?serial=no-such",
        f"/measurements/{own}",
        f"/measurements/{own}?overlay={other}",
        "/parts",
        "/parts/P-1",
        "/batches",
        "/what-if",
    ):
        later = re.findall(r'data-load="([^"]+)"', pages.get(address).raise_for_status().text)
        found += [address, *map(html.unescape, later)]
    return list(dict.fromkeys(found))


def measure(options: argparse.Namespace, url: str, folder: Path) -> bool:
    run_flanklab("migrate", database_url=url).check_returncode()
    with (
        serving(folder=folder, database_url=url) as server,
        httpx.Client(base_url=f"{server.url}/api/v1", timeout=600, trust_env=False) as api,
        httpx.Client(base_url=server.url, timeout=600, trust_env=False) as pages,
        psycopg.connect(url, autocommit=True) as database,
    ):
        upload_templates(api, database)
        fill(database, 0, options.size, datetime.now(UTC) - options.size * STEP, STEP)
        times_ms: dict[str, list[float]] = {address: [] for address in addresses(api, pages, options.files)}
        for _ in range(options.rounds + 1):
            for address, each_ms in times_ms.items():
                start = time.perf_counter()
                pages.get(address).raise_for_status()
                each_ms.append(1000 * (time.perf_counter() - start))
    print(f"p95 of {options.rounds} in ms, with {options.size} measurements stored")
    p95_ms = {address: np.percentile(each_ms[1:], 95) for address, each_ms in times_ms.items()}
    for address, took_ms in p95_ms.items():
        print(f"{took_ms:7.0f}  {re.sub('[0-9a-f]{32}', 'ID', address)}", "" if took_ms < MAX_P95_MS else "MISSED")
    return max(p95_ms.values()) < MAX_P95_MS


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="*")
    parser.add_argument("--size", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=20)
    options = parser.parse_args()
    with running_postgres() as postgres, tempfile.TemporaryDirectory() as folder:
        return 0 if measure(options, postgres.new_database(), Path(folder)) else 1


if __name__ == "__main__":
    sys.exit(main())
