"""The load: stations that send one file again and again."""

import itertools
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import flanklab
from benchmarks.caller import Caller

STATIONS = 8


class Station:
    """Gives each copy of the file a new serial."""

    def __init__(self, caller: Caller, content: bytes) -> None:
        self._caller, self._content = caller, content
        self._serial = (flanklab.read(content).serial or "").encode()
        if not self._serial or self._serial not in content:
            sys.exit("the file needs a serial, so that its copies can differ")
        self._numbers = itertools.count()

    def send(self, *, wait_seconds: int = 0) -> None:
        serial = b"%0*d" % (len(self._serial), next(self._numbers))
        content = self._content.replace(self._serial, serial)
        status, receipt = self._caller.call("POST", f"/measurements?wait={wait_seconds}", content)
        if status != 202 or (wait_seconds and not receipt["evaluation"]):
            raise RuntimeError(f"an upload was not new, or got no verdict: {status} {receipt}")

    def get_verdict(self) -> None:
        self.send(wait_seconds=50)


def files_per_second(station: Station, seconds: float) -> float:
    """Each station sends its next file as soon as it has a verdict."""
    start = time.perf_counter()

    def keep_sending(_number: int) -> int:
        sent = 0
        while time.perf_counter() < start + seconds:
            station.get_verdict()
            sent += 1
        return sent

    with ThreadPoolExecutor(STATIONS) as threads:
        return sum(threads.map(keep_sending, range(STATIONS))) / (time.perf_counter() - start)
