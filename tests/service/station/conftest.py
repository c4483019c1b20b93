"""A watcher on a clock of the test's own, before a made-up server."""

import hashlib
import os
import re
from contextlib import ExitStack

import httpx
import pytest

from service.station.courier import Courier
from service.station.folder import Folder
from service.station.memory import open_memory
from service.station.server import Server
from service.station.watcher import Watcher


class FakeServer:
    """Passes everything, unless `interfere` gives another answer."""

    def __init__(self):
        self.uploads, self.posts, self.status = [], 0, "done"
        self.interfere = lambda _request: None

    def __call__(self, request):
        request.read()
        self.posts += request.method == "POST"
        if (response := self.interfere(request)) is not None:
            return response
        last_step = request.url.path.rpartition("/")[2]
        if request.method == "GET":
            answers = {"measurements": {"items": []}, "evaluation": {"verdict": "pass"}}
            return httpx.Response(200, json=answers.get(last_step, {"id": last_step, "status": self.status}))
        contents = [each.decode() for each in re.findall(rb"\r\n\r\n(.*?)\r\n--", request.content, re.DOTALL)]
        self.uploads.append("+".join(contents))
        public_id = hashlib.sha256(self.uploads[-1].encode()).hexdigest()[:8]
        evaluation = {"verdict": "pass"} if self.status == "done" else None
        receipt = {"id": public_id, "ids": [public_id], "status": self.status, "evaluation": evaluation}
        return httpx.Response(202, json=receipt)


class Station:
    def __init__(self, root):
        self.folder, self.state = root / "out", root / "state"
        self.folder.mkdir()
        self.fake, self.now, self.shown, self.told = FakeServer(), 0, [], []
        self.open = ExitStack()
        self.restart()

    def restart(self, **patterns):
        self.open.close()
        server = Server("http://127.0.0.1", None, {"part": "G-24", "class": "7"}, httpx.MockTransport(self.fake))
        self.memory = self.open.enter_context(open_memory(self.state, watched=self.folder, url=server.url))
        courier = Courier(server, self.memory, self.shown.append)
        self.watcher = Watcher(Folder(self.folder, **patterns), courier, self.told.append, 3, 15, lambda: self.now)

    def write(self, name, text):
        """The share's clock is decades ahead."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        os.utime(path, (4e9 + self.now, 4e9 + self.now))

    def run(self, seconds):
        """The contents of every upload so far."""
        for _ in range(seconds):
            self.watcher.look()
            self.now += 1
        return self.fake.uploads


@pytest.fixture
def station(tmp_path):
    station = Station(tmp_path)
    with station.open:
        yield station
