"""Celery as a plain carrier of job ids. Retries, results and redelivery are the job table's business."""

import gc
import logging
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from urllib.parse import urlsplit

from celery import Celery, signals

from service.errors import DATABASE_ERRORS
from service.settings import Settings
from service.store.database import Database
from service.store.jobs.lifecycle import QUEUES
from service.store.jobs.tables import Queue
from workers.run_job import run_job

_TASK = "flanklab.run_job"
_SOCKET_TIMEOUT_SECONDS = 2
_WORKER_SOCKET_TIMEOUT_SECONDS = 10
# kombu asks Redis for every queue at one priority before any at the next, the lowest number first. The order of the
# queues themselves cannot be relied on: it rotates, or with `queue_order_strategy` is that of a Python set.
_PRIORITY_OF_QUEUE: dict[Queue, int] = {"uploads": 0, "batches": 9}

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Broker:
    """Its calls raise within seconds where Redis is away."""

    app: Celery

    def publish(self, job_id: int, queue: Queue) -> None:
        priority = _PRIORITY_OF_QUEUE[queue]
        self.app.send_task(_TASK, args=[job_id], queue=queue, priority=priority, retry=False, ignore_result=True)

    def count_messages(self, queue: Queue) -> int:
        with self.app.pool.acquire(block=True) as connection:
            return int(connection.default_channel.queue_declare(queue).message_count)


@contextmanager
def open_broker(settings: Settings) -> Iterator[Broker]:
    # Without timeouts, and with retries, publishing to a frozen Redis never returns.
    with _celery(settings, socket_timeout=_SOCKET_TIMEOUT_SECONDS, max_retries=0) as app:
        yield Broker(app)


def run_worker(settings: Settings, *, concurrency: int | None) -> int:
    """Work until told to stop, and give the exit status."""
    # Redis need not keep the messages that a worker holds: the sweeper sends those of a dead one again.
    app = _celery(settings, socket_keepalive=True, socket_timeout=_WORKER_SOCKET_TIMEOUT_SECONDS, ack_emulation=False)
    # Celery leaves the logs as they are once this signal has a receiver.
    signals.setup_logging.connect(lambda **_details: None, weak=False)

    @cache
    def database() -> Database:
        """Open the database on the first call, in a pool process: connections must not cross the fork."""
        return Database(settings.database)

    def run(job_id: int) -> None:
        try:
            run_job(database(), job_id, timedelta(seconds=settings.job_lease_seconds))
        except DATABASE_ERRORS as error:
            _log.warning("job %d waits for the database: %s", job_id, error, extra={"job_id": job_id})

    app.task(run, name=_TASK, shared=False)
    worker = app.Worker(
        queues=list(QUEUES),
        concurrency=concurrency,
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    # Collections then pass over the imported modules, whose memory the pool's processes go on sharing.
    gc.freeze()
    worker.start()
    return int(worker.exitcode or 0)


def _celery(settings: Settings, **transport_options: object) -> Celery:
    app = Celery("flanklab", set_as_current=False)
    uses_tls = urlsplit(settings.broker_url or "").scheme == "rediss"
    app.conf.update(
        # Unlike `broker_url`, these two do not yield to a CELERY_BROKER_URL that was meant for another program.
        broker_read_url=settings.broker_url,
        broker_write_url=settings.broker_url,
        # kombu would accept any certificate. Options in the URL, such as `ssl_ca_certs`, take the place of this.
        broker_use_ssl={"ssl_cert_reqs": ssl.CERT_REQUIRED} if uses_tls else None,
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
        worker_enable_prefetch_count_reduction=False,
        worker_enable_remote_control=False,
    )
    return app
