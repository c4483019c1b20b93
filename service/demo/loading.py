"""The week goes in by the same way as a station's uploads."""

import time
from dataclasses import dataclass
from datetime import datetime

from service.api.backend import Backend
from service.api.batch_orders import schedule_request, schedule_row
from service.api.queries import UploadQuery
from service.demo.parts import HONED_GEAR, PARTS
from service.demo.week import Inspection, week_until
from service.store.backlog import read_backlog
from service.store.parts import register_part
from service.store.schedules import add_schedule

_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class LoadedWeek:
    measurements: int
    ghost_order_id: str
    dirty_id: str


def load_week(backend: Backend, now: datetime) -> LoadedWeek:
    """Fill an empty database, and return once its runner has evaluated every gear."""
    with backend.database.writing() as session:
        for part in PARTS:
            register_part(session, number=str(part.number), part=part, by=None)
    _add_nightly_schedule(backend)
    taken = [(each, _take_in(backend, each)) for each in week_until(now, backend.settings.time_zone)]
    while _has_open_uploads(backend):
        time.sleep(_POLL_SECONDS)
    return LoadedWeek(
        len(taken),
        ghost_order_id=next(public_id for each, public_id in reversed(taken) if each.process.ghost),
        dirty_id=next(public_id for each, public_id in taken if each.dirty),
    )


def _add_nightly_schedule(backend: Backend) -> None:
    zone = backend.settings.time_zone
    request = {
        "name": "Nightly check of the honed gears",
        "cron": "30 2 * * *",
        "time_zone": zone.key if zone else "UTC",
        "batch": {"part": HONED_GEAR.number, "stage": "honed", "last_hours": 24},
    }
    schedule = schedule_row(schedule_request(request), backend, by=None)
    with backend.database.writing() as session:
        add_schedule(session, schedule=schedule, enabled=True)


def _take_in(backend: Backend, inspection: Inspection) -> str:
    query = UploadQuery.model_validate({"class": inspection.process.interim_class})
    return backend.intake.take([inspection.file()], query).ids[0]


def _has_open_uploads(backend: Backend) -> bool:
    with backend.database.reading() as session:
        uploads = read_backlog(session).queues["uploads"]
    return uploads.queued + uploads.running > 0
