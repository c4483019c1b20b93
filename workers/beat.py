"""Schedules and the sweeper, on Celery beat's clock."""

import signal

from celery import beat

from service.settings import Settings
from service.store.database import open_database
from workers.batches import fire_schedules
from workers.celery_app import open_broker
from workers.chores import ROUND_SECONDS, Chores
from workers.dispatch import sweeping_steps


def run_scheduler(settings: Settings) -> None:
    """Fire the schedules and sweep until SIGTERM or SIGINT."""
    with open_database(settings.database) as database, open_broker(settings) as broker:
        chores = Chores({"firing schedules": lambda: fire_schedules(database), **sweeping_steps(database, broker)})

        class DatabaseScheduler(beat.Scheduler):  # type: ignore[misc]
            """It keeps no file, and works in this process: as tasks, the chores would be lost with the broker."""

            def tick(self) -> float:
                chores.do_round()
                return ROUND_SECONDS

        service = beat.Service(broker.app, max_interval=ROUND_SECONDS, scheduler_cls=DatabaseScheduler)
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, lambda _number, _frame: service.stop())
        service.start()
