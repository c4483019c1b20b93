"""A question to a server that may never answer."""

import asyncio
from collections.abc import Callable
from concurrent.futures import Future
from threading import Thread
from typing import Generic, TypeVar

Answer = TypeVar("Answer")

TIMEOUT_SECONDS = 3.0


class TimedCheck(Generic[Answer]):
    """Callers share the question under way, so a frozen server, or a flood of calls, costs only one thread."""

    def __init__(self, ask: Callable[[], Answer], *, if_silent: Answer) -> None:
        self._ask = ask
        self._if_silent = if_silent
        self._latest: Future[Answer] | None = None

    async def answer(self) -> Answer:
        if self._latest is None or self._latest.done():
            self._latest = Future()
            # A running future cannot be cancelled, so one caller's timeout leaves it to the others.
            self._latest.set_running_or_notify_cancel()
            # Not the routes' pool, which an outage fills; and a daemon, so that it cannot hold up a shutdown.
            Thread(target=self._fulfil, args=[self._latest], name="probe", daemon=True).start()
        try:
            return await asyncio.wait_for(asyncio.wrap_future(self._latest), TIMEOUT_SECONDS)
        except TimeoutError:
            return self._if_silent

    def _fulfil(self, future: Future[Answer]) -> None:
        try:
            future.set_result(self._ask())
        except Exception as error:
            future.set_exception(error)
