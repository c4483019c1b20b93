"""Calls that wait for work to end. They hold neither a thread nor a connection, and so cannot crowd out others."""

import asyncio
import time
from collections.abc import AsyncIterator, Collection
from threading import Event

from anyio import to_thread

from service.store.database import Database
from service.store.jobs.lifecycle import finished_among

_SHORTEST_PAUSE_SECONDS = 0.02
_LONGEST_PAUSE_SECONDS = 0.5
# Less than the time that `serve` gives open requests.
_WAIT_AT_SHUTDOWN_SECONDS = 7


async def moments_to_look(wait_seconds: float, stopping: Event) -> AsyncIterator[None]:
    """Yield at moments that lie ever further apart, until the time is up."""
    started = time.monotonic()
    while (waited_seconds := time.monotonic() - started) < wait_seconds:
        if stopping.is_set():
            wait_seconds = min(wait_seconds, waited_seconds + _WAIT_AT_SHUTDOWN_SECONDS)
        pause_seconds = min(max(waited_seconds / 10, _SHORTEST_PAUSE_SECONDS), _LONGEST_PAUSE_SECONDS)
        await asyncio.sleep(min(pause_seconds, wait_seconds - waited_seconds))
        yield


class JobWatch:
    """Whichever call asks the database asks for all that wait, so that more stations make no more queries."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._open_ids_by_call: dict[object, set[int]] = {}
        self._next_query_at = 0.0

    async def wait_for(self, job_ids: Collection[int], wait_seconds: float, stopping: Event) -> None:
        if not job_ids:
            return
        call, open_ids = object(), set(job_ids)
        self._open_ids_by_call[call] = open_ids
        try:
            async for _ in moments_to_look(wait_seconds, stopping):
                if open_ids and time.monotonic() >= self._next_query_at:
                    await self._drop_finished()
                if not open_ids:
                    return
        finally:
            del self._open_ids_by_call[call]

    async def _drop_finished(self) -> None:
        watched = list(self._open_ids_by_call.values())
        # A query that hangs must not stop the others from asking for good.
        self._next_query_at = time.monotonic() + _LONGEST_PAUSE_SECONDS
        finished_ids = await to_thread.run_sync(self._finished_among, set().union(*watched))
        self._next_query_at = time.monotonic() + _SHORTEST_PAUSE_SECONDS
        for open_ids in watched:
            open_ids -= finished_ids

    def _finished_among(self, job_ids: set[int]) -> set[int]:
        with self._database.looking_up() as session:
            return finished_among(session, job_ids=job_ids)
