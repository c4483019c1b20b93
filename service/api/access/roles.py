"""Every route and page takes its caller from here, which refuses a wrong role before the body or query is read."""

from dataclasses import dataclass
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from starlette.datastructures import Headers

from service.actions.access import ADMINS, EVERYONE, READERS, UPLOADERS, Caller, Roles, identify
from service.actions.resources import Resources

SIGN_IN_COOKIE = "flanklab_sign_in"

_BEARER = HTTPBearer(auto_error=False, scheme_name="key", description="From `flanklab keys create`")
_Credentials = Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]


async def _resources_of(request: Request) -> Resources:
    resources: Resources = request.app.state.resources
    return resources


CurrentResources = Annotated[Resources, Depends(_resources_of)]


@dataclass(frozen=True)
class _Allow:
    roles: Roles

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
        caller.require(self.roles)
        return caller


Admin = Annotated[Caller, Depends(_Allow(ADMINS))]
Reader = Annotated[Caller, Depends(_Allow(READERS))]
Uploader = Annotated[Caller, Depends(_Allow(UPLOADERS))]
AnyCaller = Annotated[Caller, Depends(_Allow(EVERYONE))]


def comes_from_own_page(headers: Headers) -> bool:
    """Tell our pages from other sites' by headers that no script can set. Plain HTTP has `Origin` alone."""
    if site := headers.get("sec-fetch-site"):
        return site == "same-origin"
    try:
        return urlsplit(headers.get("origin", "")).netloc == headers.get("host")
    except ValueError:
        return False
