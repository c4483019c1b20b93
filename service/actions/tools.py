"""The engineering tools on the server. They store nothing, and take seconds at most."""

from collections.abc import Callable
from typing import TypeVar

from anyio import to_thread

from flanklab import InputError, Measurement, Part
from flanklab.model.sources import Sources
from service.actions.parts.pinning import PinnedParts
from service.actions.resources import Resources
from service.store.columns import storable
from service.store.jobs.inputs import stored_measurement
from service.store.measurements.records import find_measurement

_Answer = TypeVar("_Answer")


async def in_turn(resources: Resources, work: Callable[[], _Answer]) -> _Answer:
    """One at a time, and waiting holds no thread: many engineers cannot crowd out the stations."""
    return await to_thread.run_sync(work, limiter=resources.tool_turns)


def stored_sources(resources: Resources) -> Sources:
    def measurement(public_id: str, part: Part | None) -> Measurement:
        with resources.database.reading() as session:
            row = find_measurement(session, public_id=storable(public_id))
        if row is None or row.job_id is None:
            raise InputError(f"there is no measurement {public_id[:60]!r}")
        return stored_measurement(resources.database, row.job_id, part)

    return Sources(PinnedParts(resources.database, named=None).registered, measurement)
