"""While there is no key, only this machine's own programs get in, and no foreign page in one of its browsers."""

import ipaddress
import re
from dataclasses import dataclass

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from service.actions.resources import Resources
from service.api.problems import problem_response
from service.errors import DATABASE_ERRORS, ForbiddenError

_HOST = re.compile(r"(?:\[([^\]]+)\]|([^:]+))(?::\d+)?")


def is_loopback(name: str) -> bool:
    try:
        return name.lower() == "localhost" or ipaddress.ip_address(name).is_loopback
    except ValueError:
        return False


@dataclass(frozen=True)
class LocalOnlyWhileOpen:
    app: ASGIApp
    resources: Resources
    allowed_origins: tuple[str, ...]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        respond = self.app
        if scope["type"] == "http" and (foreign := self._foreign(scope)):
            try:
                if await run_in_threadpool(self.resources.is_open):
                    cause = f"{foreign} is refused until there is a key: create one with `flanklab keys create`"
                    respond = problem_response(ForbiddenError(cause))
            except DATABASE_ERRORS as error:
                respond = problem_response(error)
        await respond(scope, receive, send)

    def _foreign(self, scope: Scope) -> str | None:
        headers = Headers(scope=scope)
        host, origin = headers.get("host", ""), headers.get("origin")
        # A foreign name that resolves to loopback would make its page count as ours.
        if not ((named := _HOST.fullmatch(host)) and is_loopback(named[1] or named[2])):
            return f"the Host {host[:60]!r}"
        if origin is not None and origin not in (f"{scope['scheme']}://{host}", *self.allowed_origins):
            return f"the Origin {origin[:60]!r}"
        if not (scope.get("client") and is_loopback(scope["client"][0])):
            return "a caller on another machine"
        return None
