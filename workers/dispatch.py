"""How a serving process gets its jobs run: by a thread of its own, or by Celery workers."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import TYPE_CHECKING

from service.settings import Settings
from service.store.database import Database
from service.store.jobs import lifecycle
from service.store.jobs.lifecycle import Announce
from service.store.jobs.tables import Queue
from workers.batches import feed_batches, fire_schedules
from workers.chores import ROUND_SECONDS, Chores
from workers.loop import Loop
from workers.run_job import run_job
from workers.sweeper import Publish, publish_overdue_jobs, take_back_jobs

if TYPE_CHECKING:
    from workers.celery_app import Broker

_IDLE_SECONDS = 1.0
_MAX_UNPUBLISHED = 10_000


@contextmanager
def dispatching(settings: Settings, database: Database) -> Iterator[Announce]:
    if settings.broker_url is None:
        with embedded_runner(database, timedelta(seconds=settings.job_lease_seconds)) as announce:
            yield announce
        return

    from workers.celery_app import open_broker  # The embedded runner does without Celery's start-up time and memory.

    # Sweeping here too means that no upload and no batch depends on the scheduler.
    with (
        open_broker(settings) as broker,
        Loop("sweeper", Chores(sweeping_steps(database, broker)).do_round, ROUND_SECONDS),
        publishing_in_background(broker.publish) as announce,
    ):
        yield announce


@contextmanager
def embedded_runner(database: Database, lease: timedelta) -> Iterator[Announce]:
    def run_next() -> bool:
        with database.reading() as session:
            job_id = lifecycle.next_queued_job_id(session)
        if job_id is not None:
            run_job(database, job_id, lease)
        return job_id is not None

    def announce(_job_id: int, _queue: Queue) -> None:
        runner.wake()

    def feed() -> None:
        if feed_batches(database):
            runner.wake()

    chores = Chores(
        {
            "firing schedules": lambda: fire_schedules(database),
            "taking back jobs": lambda: take_back_jobs(database),
            "feeding batches": feed,
        }
    )
    # What is running now was left by this process's last run. Should another runner hold it, the fence decides.
    take_back_jobs(database, only_expired=False)
    with Loop("runner", run_next, _IDLE_SECONDS) as runner, Loop("sweeper", chores.do_round, ROUND_SECONDS):
        yield announce


@contextmanager
def publishing_in_background(publish: Publish) -> Iterator[Announce]:
    """Publish from a thread, so that no upload waits for the broker. The sweeper sends what is dropped here."""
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


def sweeping_steps(database: Database, broker: "Broker") -> dict[str, Callable[[], object]]:
    return {
        "taking back jobs": lambda: take_back_jobs(database),
        "feeding batches": lambda: feed_batches(database),
        "publishing jobs": lambda: publish_overdue_jobs(database, broker.publish, broker.count_messages),
    }
