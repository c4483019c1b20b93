"""Refuses an oversized body before it is held: at once by its stated length, or else as it streams in."""

from dataclasses import dataclass

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send


@dataclass(frozen=True)
class BodyLimit:
    """Starlette's own limit answers in plain text, where this one leads to a problem document."""

    app: ASGIApp
    max_bytes: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        received_bytes = 0

        async def receive_within_limit() -> Message:
            nonlocal received_bytes
            self._check(int(Headers(scope=scope).get("content-length", 0)))
            message = await receive()
            received_bytes += len(message.get("body", b""))
            self._check(received_bytes)
            return message

        await self.app(scope, receive_within_limit if scope["type"] == "http" else receive, send)

    def _check(self, size_bytes: int) -> None:
        if size_bytes > self.max_bytes:
            raise HTTPException(
                413, f"the body is over the limit of {self.max_bytes} bytes (FLANKLAB_MAX_UPLOAD_BYTES)"
            )
