"""Celery as a plain carrier of job ids. Retries, results and redelivery are the job table's business."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import cache

from celery import Celery

from service.settings import Settings
from service.store.database import Database
from service.store.jobs import QUEUES
from service.store.models import Queue
from workers.run_job import run_job
from workers.sweeper import Publish

_TASK = "flanklab.run_job"
_SOCKET_TIMEOUT_SECONDS = 2


@contextmanager
def publisher(settings: Settings) -> Iterator[Publish]:
    # Without timeouts, and with retries, publishing to a frozen Redis never returns.
    app = _celery(settings, socket_timeout=_SOCKET_TIMEOUT_SECONDS, max_retries=0)

    def publish(job_id: int, queue: Queue) -> None:
        app.send_task(_TASK, args=[job_id], queue=queue, retry=False, ignore_result=True)

    with app:
        yield publish


def run_worker(settings: Settings, *, concurrency: int | None) -> int:
    """Work until told to stop, and give the exit status."""
    app = _celery(settings, socket_keepalive=True)

    @cache
    def database() -> Database:
        """First called in a pool process: connections must not cross the fork."""
        return Database(settings.database)

    def run(job_id: int) -> None:
        run_job(database(), job_id, timedelta(seconds=settings.job_lease_seconds))

    app.task(run, name=_TASK, shared=False)
    worker = app.Worker(
        queues=list(QUEUES),
        concurrency=concurrency,
        loglevel="INFO",
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.start()
    return int(worker.exitcode or 0)


def _celery(settings: Settings, **transport_options: object) -> Celery:
    app = Celery("flanklab", set_as_current=False)
    app.conf.update(
        # Unlike `broker_url`, these two do not yield to a CELERY_BROKER_URL that was meant for another program.
        broker_read_url=settings.broker_url,
        broker_write_url=settings.broker_url,
        broker_transport_options={
            "global_keyprefix": "flanklab:",
            "socket_connect_timeout": _SOCKET_TIMEOUT_SECONDS,
            **transport_options,
        },
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        accept_content=["json"],
        task_serializer="json",
        task_ignore_result=True,
        task_default_queue=QUEUES[0],
        # Late acknowledgement would let Celery rerun a job that kills its worker without end.
        task_acks_late=False,
        task_time_limit=settings.job_lease_seconds,
        # A worker that hoards batch jobs would keep a fresh upload waiting.
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
    )
    return app
