"""How a serving process gets its jobs run: by a thread of its own, or by Celery workers."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from datetime import timedelta

from service.settings import Settings
from service.store import jobs
from service.store.database import Database
from service.store.models import Queue
from workers.loop import Loop
from workers.run_job import run_job
from workers.sweeper import SWEEP_INTERVAL_SECONDS, Publish, sweep, take_back_jobs

# Tells the runners of a committed job. It returns at once and never raises.
Announce = Callable[[int, Queue], None]

_IDLE_SECONDS = 1.0
_MAX_UNPUBLISHED = 10_000


@contextmanager
def dispatching(settings: Settings, database: Database) -> Iterator[Announce]:
    if settings.broker_url is None:
        with embedded_runner(database, timedelta(seconds=settings.job_lease_seconds)) as announce:
            yield announce
        return

    from workers.celery_app import publisher  # The embedded runner does without Celery's start-up time and memory.

    with publisher(settings) as publish, _sweeping(database, publish), publishing_in_background(publish) as announce:
        yield announce


@contextmanager
def embedded_runner(database: Database, lease: timedelta) -> Iterator[Announce]:
    def run_next() -> bool:
        with database.reading() as session:
            job_id = jobs.next_queued_job_id(session)
        if job_id is not None:
            run_job(database, job_id, lease)
        return job_id is not None

    def announce(_job_id: int, _queue: Queue) -> None:
        runner.wake()

    # What is running now was left by this process's last run. Should another runner hold it, the fence decides.
    take_back_jobs(database, only_expired=False)
    with Loop("runner", run_next, _IDLE_SECONDS) as runner, _sweeping(database, announce):
        yield announce


@contextmanager
def publishing_in_background(publish: Publish) -> Iterator[Announce]:
    """No upload waits for the broker. A message that is dropped here is sent later by the sweeper."""
    unpublished: deque[tuple[int, Queue]] = deque(maxlen=_MAX_UNPUBLISHED)

    def publish_next() -> bool:
        if unpublished:
            publish(*unpublished.popleft())
        return bool(unpublished)

    def announce(job_id: int, queue: Queue) -> None:
        unpublished.append((job_id, queue))
        loop.wake()

    with Loop("publisher", publish_next, _IDLE_SECONDS) as loop:
        yield announce


def _sweeping(database: Database, publish: Publish) -> AbstractContextManager[Loop]:
    return Loop("sweeper", lambda: sweep(database, publish), SWEEP_INTERVAL_SECONDS)
