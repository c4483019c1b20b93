"""The roles, as dependencies. Every route of the API and every page takes exactly one of them."""

from dataclasses import dataclass
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from starlette.datastructures import Headers

from service.actions.access import Caller, identify
from service.actions.resources import Resources
from service.store.access.tables import Role

SIGN_IN_COOKIE = "flanklab_sign_in"

_BEARER = HTTPBearer(auto_error=False, scheme_name="key", description="From `flanklab keys create`")
_Credentials = Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]


async def _resources_of(request: Request) -> Resources:
    resources: Resources = request.app.state.resources
    return resources


CurrentResources = Annotated[Resources, Depends(_resources_of)]


@dataclass(frozen=True)
class _Allow:
    roles: tuple[Role, ...]

    def __call__(self, request: Request, credentials: _Credentials, resources: CurrentResources) -> Caller:
        key = credentials.credentials if credentials else None
        caller = identify(resources, key, request.cookies.get(SIGN_IN_COOKIE))
        if caller is None:
            cause = "the key is unknown or revoked" if credentials else "send a key: `Authorization: Bearer KEY`"
            raise HTTPException(401, cause, {"WWW-Authenticate": "Bearer"})
        by_cookie = key is None and caller.name is not None
        if by_cookie and request.method not in ("GET", "HEAD") and not comes_from_own_page(request.headers):
            raise HTTPException(403, "a sign-in can change things only from the dashboard's own pages")
        request.state.caller = caller
        if caller.role not in self.roles:
            raise HTTPException(403, f"this needs the role {' or '.join(self.roles)}, and the key has {caller.role}")
        return caller


Admin = Annotated[Caller, Depends(_Allow(("admin",)))]
Reader = Annotated[Caller, Depends(_Allow(("viewer", "admin")))]
Uploader = Annotated[Caller, Depends(_Allow(("station", "admin")))]
AnyCaller = Annotated[Caller, Depends(_Allow(("station", "viewer", "admin")))]


def comes_from_own_page(headers: Headers) -> bool:
    """No script can set either header. Over plain HTTP a browser sends `Origin` alone."""
    if site := headers.get("sec-fetch-site"):
        return site == "same-origin"
    try:
        return urlsplit(headers.get("origin", "")).netloc == headers.get("host")
    except ValueError:
        return False
