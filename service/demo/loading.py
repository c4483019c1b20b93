"""The week goes in by the same way as a station's uploads."""

import time
from dataclasses import dataclass
from datetime import datetime

from service.actions.access import Caller
from service.actions.batches.runs import schedule_request, schedule_row
from service.actions.measurements.intake import take_upload
from service.actions.parameters import UploadQuery
from service.actions.resources import Resources
from service.demo.parts import HONED_GEAR, PARTS
from service.demo.week import Inspection, week_until
from service.store.batches.schedules import add_schedule
from service.store.jobs.backlog import read_backlog
from service.store.parts.revisions import register_part

_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class LoadedWeek:
    measurements: int
    ghost_order_id: str
    dirty_id: str


def load_week(resources: Resources, now: datetime) -> LoadedWeek:
    """Fill an empty database, and return once its runner has evaluated every gear."""
    with resources.database.writing() as session:
        for part in PARTS:
            register_part(session, number=str(part.number), part=part, by=None)
    _add_nightly_schedule(resources)
    taken = [(each, _take_in(resources, each)) for each in week_until(now, resources.settings.time_zone)]
    while _has_open_uploads(resources):
        time.sleep(_POLL_SECONDS)
    return LoadedWeek(
        len(taken),
        ghost_order_id=next(public_id for each, public_id in reversed(taken) if each.process.ghost),
        dirty_id=next(public_id for each, public_id in taken if each.dirty),
    )


def _add_nightly_schedule(resources: Resources) -> None:
    zone = resources.settings.time_zone
    request = {
        "name": "Nightly check of the honed gears",
        "cron": "30 2 * * *",
        "time_zone": zone.key if zone else "UTC",
        "batch": {"part": HONED_GEAR.number, "stage": "honed", "last_hours": 24},
    }
    schedule = schedule_row(schedule_request(request), resources, by=None)
    with resources.database.writing() as session:
        add_schedule(session, schedule=schedule, enabled=True)


def _take_in(resources: Resources, inspection: Inspection) -> str:
    query = UploadQuery.model_validate({"class": inspection.process.interim_class})
    return take_upload(Caller(resources, None, "admin"), [inspection.file()], query).ids[0]


def _has_open_uploads(resources: Resources) -> bool:
    with resources.database.reading() as session:
        uploads = read_backlog(session).queues["uploads"]
    return uploads.queued + uploads.running > 0
