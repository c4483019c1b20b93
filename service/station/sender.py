"""Sending a given list of files, and waiting for their verdicts."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from flanklab import InputError
from flanklab.readers import SourceFile
from service.station.faults import ATTEMPTS_BEFORE_GIVING_UP, BackOff, ConfigurationError, OutageError, RefusedError
from service.station.results import Result
from service.station.server import Server

_ASK_EVERY_SECONDS = 0.25


def send_all(
    server: Server,
    groups: Sequence[Sequence[Path]],
    *,
    wait_seconds: float,
    tell: Callable[[str], None],
    advance: Callable[[int], None],
) -> Iterator[Result]:
    """Send each group, and yield the results in the groups' order. A slow evaluation holds up no upload."""
    results: deque[Result] = deque()
    lasting_outage = None
    for group in groups:
        names = [str(path) for path in group]
        try:
            if lasting_outage:
                results.append(Result(names, "unsent", error=lasting_outage))
                continue
            files = [SourceFile.at(path) for path in group]
            results += _send_patiently(server, files, tell, wait=wait_seconds > 0 and not results)
        except ConfigurationError:
            yield from results
            raise
        except (InputError, RefusedError) as refusal:
            results.append(Result(names, "refused", error=str(refusal)))
        except OutageError as outage:
            results.append(Result(names, "unsent", error=str(outage)))
            lasting_outage = str(outage) if outage.server_wide else None
        advance(len(group))
        while results and not results[0].is_pending:
            yield results.popleft()

    deadline = time.monotonic() + wait_seconds
    for result in results:
        yield _awaited(server, result, deadline)


def _send_patiently(
    server: Server, files: list[SourceFile], tell: Callable[[str], None], *, wait: bool
) -> list[Result]:
    back_off = BackOff()
    while True:
        try:
            return server.send(files, wait=wait)
        except OutageError as outage:
            pause_seconds = back_off.fail(outage, time.monotonic())
            if back_off.failures >= ATTEMPTS_BEFORE_GIVING_UP:
                outage.server_wide = outage.server_wide or not server.is_up()
                raise
            tell(f"{outage}. Trying again in {pause_seconds:g} s")
            time.sleep(pause_seconds)


def _awaited(server: Server, result: Result, deadline: float) -> Result:
    back_off = BackOff()
    while result.is_pending:
        try:
            result, pause_seconds = server.follow_up(result), _ASK_EVERY_SECONDS
        except OutageError as outage:
            pause_seconds = back_off.fail(outage, time.monotonic())
        if result.is_pending:
            if (left_seconds := deadline - time.monotonic()) <= 0:
                return replace(result, error="it is stored, but has no verdict yet; upload it again to ask")
            time.sleep(min(pause_seconds, left_seconds))
    return result
