"""The engineering tools on the server. They store nothing, and take seconds at most."""

from collections.abc import Callable
from typing import TypeVar

from anyio import to_thread

from flanklab import InputError, Measurement, Part
from flanklab.model.sources import Sources
from service.api.backend import Backend
from service.api.pinned_parts import PinnedParts
from service.store.columns import storable
from service.store.measurements import find_measurement
from workers.evaluate_job import stored_measurement

_Answer = TypeVar("_Answer")


async def in_turn(backend: Backend, work: Callable[[], _Answer]) -> _Answer:
    """One at a time, and waiting holds no thread: many engineers cannot crowd out the stations."""
    return await to_thread.run_sync(work, limiter=backend.tool_turns)


def stored_sources(backend: Backend) -> Sources:
    def measurement(public_id: str, part: Part | None) -> Measurement:
        with backend.database.reading() as session:
            row = find_measurement(session, public_id=storable(public_id))
        if row is None or row.job_id is None:
            raise InputError(f"there is no measurement {public_id[:60]!r}")
        return stored_measurement(backend.database, row.job_id, part)

    return Sources(PinnedParts(backend.database, named=None).registered, measurement)
