"""A lean HTTP client, because the load generator shares its cores with what it measures."""

import json
from contextlib import closing
from dataclasses import dataclass
from http.client import HTTPConnection
from typing import Any

_TIMEOUT_SECONDS = 60


@dataclass(frozen=True)
class Caller:
    port: int
    key: str

    def call(self, method: str, path: str, body: bytes | None = None) -> tuple[int, Any]:
        """The status and the document, over a new connection, as from a station that sends now and then."""
        headers = {"Authorization": f"Bearer {self.key}", "Content-Type": "application/json"}
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=_TIMEOUT_SECONDS)) as connection:
            connection.request(method, f"/api/v1{path}", body, headers)
            response = connection.getresponse()
            return response.status, json.loads(response.read())
