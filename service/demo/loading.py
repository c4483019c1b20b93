"""The week goes in by the same way as a station's uploads."""

import time
from dataclasses import dataclass
from datetime import datetime

from service.actions.access import Caller
from service.actions.batches.documents import ScheduleRequest
from service.actions.batches.schedules import create_schedule
from service.actions.measurements.intake import take_upload
from service.actions.measurements.reading import get_measurement
from service.actions.parameters import UploadQuery
from service.actions.parts.registry import put_part
from service.actions.resources import Resources
from service.demo.parts import HONED_GEAR, PARTS
from service.demo.week import Inspection, week_until

_POLL_SECONDS = 0.05
_NIGHTLY_CHECK = {
    "name": "Nightly check of the honed gears",
    "cron": "30 2 * * *",
    "batch": {"part": HONED_GEAR.number, "stage": "honed", "last_hours": 24},
}


@dataclass(frozen=True)
class LoadedWeek:
    measurements: int
    ghost_order_id: str
    dirty_id: str


def load_week(resources: Resources, now: datetime) -> LoadedWeek:
    """Fill an empty database, and return once its runner has evaluated every gear."""
    caller = Caller(resources, None, "admin")
    for part in PARTS:
        put_part(caller, str(part.number), part)
    zone_name = caller.time_zone.key if caller.time_zone else "UTC"
    create_schedule(caller, ScheduleRequest.model_validate(_NIGHTLY_CHECK | {"time_zone": zone_name}))
    taken = [(each, _take_in(caller, each)) for each in week_until(now, caller.time_zone)]
    for _, public_id in taken:
        while get_measurement(caller, public_id).status in ("queued", "running"):
            time.sleep(_POLL_SECONDS)
    return LoadedWeek(
        len(taken),
        ghost_order_id=next(public_id for each, public_id in reversed(taken) if each.process.ghost),
        dirty_id=next(public_id for each, public_id in taken if each.dirty),
    )


def _take_in(caller: Caller, inspection: Inspection) -> str:
    query = UploadQuery.model_validate({"class": inspection.process.interim_class})
    return take_upload(caller, [inspection.file()], query).ids[0]
