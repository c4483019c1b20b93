"""Counts and times requests. Every label comes from a fixed set, never from what a caller wrote."""

import time
from http import HTTPMethod

from prometheus_client import CollectorRegistry, Counter, Histogram
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_BUCKETS_SECONDS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60)


class MeasureRequests:
    def __init__(self, app: ASGIApp, registry: CollectorRegistry, api_prefix: str) -> None:
        self._app, self._api_prefix = app, api_prefix
        self._requests = Counter(
            "flanklab_http_requests", "Requests answered.", ["method", "route", "status"], registry=registry
        )
        self._durations = Histogram(
            "flanklab_http_request_duration_seconds",
            "From a request's start to its answer's end, with any `wait`.",
            ["method", "route"],
            buckets=_BUCKETS_SECONDS,
            registry=registry,
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        # An exception that passes through here is answered further out, with this status.
        status, start = 500, time.perf_counter()

        async def send_and_note_status(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
            await send(message)

        try:
            return await self._app(scope, receive, send_and_note_status)
        finally:
            method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
            route = self._route_template(scope)
            self._requests.labels(method, route, status).inc()
            self._durations.labels(method, route).observe(time.perf_counter() - start)

    def _route_template(self, scope: Scope) -> str:
        if "route" not in scope:
            return "other"
        # FastAPI gives an included route as it was declared, without its prefix.
        prefix = self._api_prefix if scope["path"].startswith(self._api_prefix) else ""
        template: str = scope["route"].path_format
        return prefix + template.removeprefix(prefix)
