"""What /readyz and /metrics know about one serving process."""

import asyncio
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from prometheus_client import CollectorRegistry, Info, Metric, ProcessCollector, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from flanklab import __version__
from service.actions.resources import Resources
from service.api.monitoring.timed_check import TimedCheck
from service.readiness import DATABASE_AWAY, backlog_unless_away, broker_answers, database_fault
from service.store.jobs.backlog import Backlog

_QUEUE_GAUGES = {
    "oldest_age_seconds": ("flanklab_queue_oldest_age_seconds", "Age of the oldest waiting job; 0 if none waits."),
    "queued": ("flanklab_jobs_queued", "Jobs that wait for a runner."),
    "running": ("flanklab_jobs_running", "Jobs that a runner has claimed."),
}


class Monitor:
    def __init__(self, resources: Resources) -> None:
        database, broker_url = resources.database, resources.settings.broker_url
        self._database_fault = TimedCheck[str | None](partial(database_fault, database), if_silent=DATABASE_AWAY)
        self._backlog = TimedCheck(partial(backlog_unless_away, database), if_silent=None)
        self._broker_up = TimedCheck[bool | None](
            lambda: broker_answers(broker_url) if broker_url else None, if_silent=False
        )
        self.registry = CollectorRegistry()
        Info("flanklab_build", "The running version.", registry=self.registry).info({"version": __version__})
        ProcessCollector(registry=self.registry)

    async def readiness(self) -> tuple[str | None, bool | None]:
        """Give the database's fault, if any, and whether the broker is up, if there is one."""
        return await asyncio.gather(self._database_fault.answer(), self._broker_up.answer())

    async def exposition(self) -> bytes:
        backlog, broker_up = await asyncio.gather(self._backlog.answer(), self._broker_up.answer())
        return generate_latest(_Snapshot(backlog, broker_up)) + generate_latest(self.registry)


@dataclass(frozen=True)
class _Snapshot(Collector):
    backlog: Backlog | None
    broker_up: bool | None

    def collect(self) -> Iterator[Metric]:
        yield GaugeMetricFamily("flanklab_database_up", "1 if the database answers.", self.backlog is not None)
        if self.broker_up is not None:
            yield GaugeMetricFamily("flanklab_broker_up", "1 if the broker answers.", self.broker_up)
        if self.backlog is None:
            # Zeros would say that all is well.
            return
        for field, (name, meaning) in _QUEUE_GAUGES.items():
            gauge = GaugeMetricFamily(name, meaning, labels=["queue"])
            for queue, state in self.backlog.queues.items():
                gauge.add_metric([queue], getattr(state, field))
            yield gauge
        yield GaugeMetricFamily(
            "flanklab_measurements_failed",
            "Measurements that could not be evaluated; not gears out of tolerance.",
            self.backlog.failed_measurements,
        )
