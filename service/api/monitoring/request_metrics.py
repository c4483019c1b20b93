"""Counts and times requests. Every label comes from a fixed set, never from what a caller wrote."""

import time
from dataclasses import dataclass
from http import HTTPMethod

from prometheus_client import CollectorRegistry, Counter, Histogram
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_BUCKETS_SECONDS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60)


class RequestMetrics:
    def __init__(self, registry: CollectorRegistry) -> None:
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

    def record(self, method: str, route: str, status: int, duration_seconds: float) -> None:
        method = method if method in HTTPMethod.__members__ else "other"
        self._requests.labels(method, route, status).inc()
        self._durations.labels(method, route).observe(duration_seconds)


@dataclass(frozen=True)
class MeasureRequests:
    app: ASGIApp
    metrics: RequestMetrics
    api_prefix: str

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        # An exception that passes through here is answered further out, with this status.
        status, start = 500, time.perf_counter()

        async def send_and_note_status(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
            await send(message)

        try:
            return await self.app(scope, receive, send_and_note_status)
        finally:
            self.metrics.record(scope["method"], self._route_template(scope), status, time.perf_counter() - start)

    def _route_template(self, scope: Scope) -> str:
        if "route" not in scope:
            return "other"
        # FastAPI gives an included route as it was declared, without its prefix.
        prefix = self.api_prefix if scope["path"].startswith(self.api_prefix) else ""
        template: str = scope["route"].path_format
        return prefix + template.removeprefix(prefix)
