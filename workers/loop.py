"""A background thread that outlives the failures of its work."""

import logging
from collections.abc import Callable
from threading import Event, Thread
from typing import Self

_log = logging.getLogger(__name__)
_STOP_TIMEOUT_SECONDS = 10


class Loop:
    """Repeat `step` while it returns True, and then rest until woken or until `rest_seconds` have passed."""

    def __init__(self, name: str, step: Callable[[], bool | None], rest_seconds: float) -> None:
        self._step = step
        self._rest_seconds = rest_seconds
        self._woken = Event()
        self._stopping = False
        # A daemon, so that a step that hangs cannot keep the process alive.
        self._thread = Thread(target=self._run, name=name, daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_exception: object) -> None:
        self._stopping = True
        self.wake()
        self._thread.join(_STOP_TIMEOUT_SECONDS)

    def wake(self) -> None:
        self._woken.set()

    def _run(self) -> None:
        failing = False
        while not self._stopping:
            try:
                busy, failing = self._step(), False
            except Exception as error:
                # One traceback for each outage is enough.
                _log.warning("the %s failed, and will try again: %s", self._thread.name, error, exc_info=not failing)
                busy, failing = False, True
            if not busy:
                self._woken.wait(self._rest_seconds)
                self._woken.clear()
