"""The watcher's pace: for ever, or until the files that were there at the start are dealt with."""

import time
from dataclasses import replace
from typing import NoReturn

from service.station.faults import ATTEMPTS_BEFORE_GIVING_UP
from service.station.results import Result
from service.station.watcher import Watcher

_VERDICT_WAIT_SECONDS = 120
_SPARE_SECONDS = 2


def run_for_ever(watcher: Watcher) -> NoReturn:
    while True:
        watcher.look()
        _pause(watcher)


def run_once(watcher: Watcher) -> list[Result]:
    """Send what is there, and give what had to be left: unsent files, and measurements without a verdict."""
    watcher.look()
    names = set(watcher.waiting)
    deadline = watcher.clock() + watcher.settle_seconds + watcher.companion_wait_seconds + _SPARE_SECONDS
    while names & watcher.waiting.keys() and watcher.outage.failures < ATTEMPTS_BEFORE_GIVING_UP:
        _pause(watcher)
        is_last = watcher.clock() > deadline
        watcher.look()
        if is_last and not watcher.outage.failures:
            break
    unshown, deadline = watcher.courier.memory.unshown, watcher.clock() + _VERDICT_WAIT_SECONDS
    while unshown and watcher.clock() < deadline and watcher.outage.failures < ATTEMPTS_BEFORE_GIVING_UP:
        _pause(watcher)
        watcher.look()

    usual = "the server is not available" if watcher.outage.failures else "it is still changing, or its companion is"
    left = dict.fromkeys(sorted(names & watcher.waiting.keys()), usual) | watcher.troubles
    return [
        *(Result([name or "."], "unsent", error=cause) for name, cause in left.items()),
        *(replace(result, error="it is stored, and the next run shows its verdict") for result in unshown.values()),
    ]


def _pause(watcher: Watcher) -> None:
    """Sleep so long that a large or slow folder is listed for at most a quarter of the time."""
    time.sleep(max(min(watcher.settle_seconds / 3, 1), 0.05, 3 * watcher.listing_seconds))
