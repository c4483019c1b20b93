"""Send uploads while the service's processes are killed, frozen and restarted; then check that none was lost.

Run from the project's root: python -m benchmarks.faults. The exit status is 1 if a promise was broken.
"""

import argparse
import json
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPException
from pathlib import Path

import psycopg

from benchmarks.caller import Caller
from benchmarks.plant import Plant, running_plant
from benchmarks.poisoned_worker import KILLS_ITS_PROCESS, KILLS_THE_WHOLE_WORKER
from tests.example_gear import example_document
from workers.loop import Loop

POISONS = (KILLS_ITS_PROCESS, KILLS_THE_WHOLE_WORKER)
UPLOADS_PER_ROUND = 250
STATIONS = 4
LEASE_SECONDS = 4
# Longer than the publisher's timeout.
FREEZE_SECONDS = 3
RETRY_SECONDS = 0.2
JOB_WAIT_SECONDS = 10

_OUTCOMES = """
    SELECT public_id, serial, status, verdict,
        (SELECT count(*) FROM evaluations WHERE measurement_id = measurements.id),
        (SELECT error FROM jobs WHERE id = measurements.job_id)
    FROM measurements"""


@dataclass(frozen=True)
class Gear:
    serial: str
    verdict: str = "pass"

    def content(self) -> bytes:
        return json.dumps(example_document(self.serial, scale=1 if self.verdict == "pass" else 4)).encode()


class Stations:
    """They send a file again after a broken connection or a 5xx, and never after it was accepted."""

    def __init__(self, caller: Caller, deadline: float) -> None:
        self._caller, self._deadline = caller, deadline
        self.accepted: dict[Gear, str] = {}
        self.answers: list[str] = []

    def send(self, gear: Gear) -> None:
        content = gear.content()
        while time.monotonic() < self._deadline:
            try:
                status, receipt = self._caller.call("POST", "/measurements", content)
            except (OSError, HTTPException):
                self.answers.append("no answer")
            else:
                self.answers.append(str(status))
                if status in (200, 202):
                    self.accepted[gear] = receipt["id"]
                if status < 500:
                    return
            time.sleep(RETRY_SECONDS)


# Each fault strikes while these uploads are being sent.
Sending = list[Future[None]]


@contextmanager
def job_held_while_storing(plant: Plant) -> Iterator[None]:
    """A job takes milliseconds, so a fault would rarely hit one. A lock holds it in the middle of its transaction."""
    waiting = "SELECT pid FROM pg_locks WHERE relation = 'evaluation_bodies'::regclass AND NOT granted"
    with closing(psycopg.connect(plant.database_url)) as blocker:
        blocker.execute("LOCK TABLE evaluation_bodies IN EXCLUSIVE MODE")
        give_up = time.monotonic() + JOB_WAIT_SECONDS
        while time.monotonic() < give_up and not blocker.execute(waiting).fetchall():
            time.sleep(0.02)
        yield


def kill_workers(plant: Plant, _sending: Sending) -> None:
    with job_held_while_storing(plant):
        for worker in plant.workers:
            worker.kill()


def kill_api(plant: Plant, _sending: Sending) -> None:
    plant.api.kill()
    plant.api.start()


def restart_redis_empty(plant: Plant, sending: Sending) -> None:
    # With the workers held up, Redis has messages to lose.
    with ExitStack() as stack:
        for worker in plant.workers:
            stack.enter_context(worker.frozen())
        wait(sending[: 2 * len(sending) // 3], timeout=2)
        plant.redis.restart()


def freeze_redis(plant: Plant, sending: Sending) -> None:
    with plant.redis.frozen():
        time.sleep(FREEZE_SECONDS)
        # Uploads must go through all the same.
        wait(sending)


def restart_postgres(plant: Plant, _sending: Sending) -> None:
    with job_held_while_storing(plant):
        plant.postgres.restart()


FAULTS: tuple[Callable[[Plant, Sending], None], ...] = (
    restart_redis_empty,
    kill_api,
    restart_postgres,
    kill_workers,
    freeze_redis,
)


@contextmanager
def restarting_dead_workers(plant: Plant) -> Iterator[None]:
    """What Compose's restart policy does."""

    def restart() -> None:
        for worker in plant.workers:
            if worker.child.poll() is not None:
                worker.start()

    with Loop("supervisor", restart, 0.2):
        yield


def send_through_faults(plant: Plant, stations: Stations, gears: list[Gear], deadline: float) -> None:
    faults = FAULTS * max(1, len(gears) // UPLOADS_PER_ROUND)
    with ThreadPoolExecutor(STATIONS) as threads:
        for number, fault in enumerate(faults):
            if time.monotonic() > deadline:
                return
            sending = [threads.submit(stations.send, gear) for gear in gears[number :: len(faults)]]
            wait(sending[: len(sending) // 3])
            print(f"{len(stations.accepted):6} accepted: {fault.__name__.replace('_', ' ')}", flush=True)
            fault(plant, sending)
            for upload in sending:
                upload.result()


def broken_promises(plant: Plant, stations: Stations, gears: list[Gear]) -> Iterator[str]:
    stored = {public_id: outcome for public_id, *outcome in plant.query(_OUTCOMES)}
    for gear in gears:
        if gear not in stations.accepted:
            yield f"{gear.serial} was never accepted"
        elif (outcome := stored.pop(stations.accepted[gear], None)) is None:
            yield f"{gear.serial} was accepted, and is lost"
        elif gear.serial in POISONS:
            if outcome[:4] != [gear.serial, "failed", None, 0] or not outcome[4]:
                yield f"{gear.serial} should have failed with a reason, but is {outcome}"
        elif outcome != [gear.serial, "done", gear.verdict, 1, None]:
            yield f"{gear.serial} should have one evaluation with the verdict {gear.verdict}, but is {outcome}"
    for outcome in stored.values():
        yield f"stored, but in no receipt: {outcome}"
    if unexpected := set(stations.answers) - {"200", "202", "503", "no answer"}:
        yield f"uploads were answered with {', '.join(sorted(unexpected))}"
    for name, process in (("API", plant.api), ("scheduler", plant.scheduler)):
        if process.child.poll() is not None:
            yield f"the {name} ended by itself"


def run(uploads: int, *, limit_seconds: float, logs: Path | None = None) -> list[str]:
    """The promises that were broken."""
    gears = [Gear(f"{number:06}", "fail" if number % 3 == 0 else "pass") for number in range(uploads)]
    poisons = [Gear(serial) for serial in POISONS]
    with (
        running_plant(
            workers=2,
            concurrency=1,
            persistent_redis=False,
            worker_program=[sys.executable, "-m", "benchmarks.poisoned_worker"],
            logs=logs,
            job_lease_seconds=LEASE_SECONDS,
        ) as plant,
        restarting_dead_workers(plant),
    ):
        start = time.monotonic()
        deadline = start + limit_seconds
        stations = Stations(Caller(plant.port, plant.station_key), deadline)
        # First in the queue, where they could block all the others.
        for poison in poisons:
            stations.send(poison)
        send_through_faults(plant, stations, gears, deadline)
        while time.monotonic() < deadline and plant.query("SELECT id FROM jobs WHERE due_at IS NOT NULL LIMIT 1"):
            time.sleep(0.5)

        print(f"After {time.monotonic() - start:.0f} s. Answers: {dict(Counter(stations.answers))}")
        tally = "SELECT status, attempts, count(*) FROM jobs GROUP BY 1, 2 ORDER BY 1, 2"
        for status, attempts, count in plant.query(tally):
            print(f"{count:6} {status} after {attempts} attempt(s)")
        for (reason,) in plant.query("SELECT DISTINCT error FROM jobs WHERE status = 'failed'"):
            print(f"Reason of failure: {reason}")
        return list(broken_promises(plant, stations, poisons + gears))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("uploads", nargs="?", type=int, default=1000, help="besides two that kill their worker")
    parser.add_argument("--limit-seconds", type=float, default=300, help="what is still open then counts as lost")
    parser.add_argument("--logs", type=Path, help="a folder in which to keep the processes' logs")
    arguments = parser.parse_args()
    broken = run(arguments.uploads, limit_seconds=arguments.limit_seconds, logs=arguments.logs)
    print("\n".join(broken) or f"Each of the {arguments.uploads} uploads has exactly one evaluation.")
    sys.exit(bool(broken))


if __name__ == "__main__":
    main()
