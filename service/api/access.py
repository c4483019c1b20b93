"""The roles, as dependencies. Every route of the API takes exactly one of them."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, HTTPException
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from service.api.backend import CurrentBackend
from service.api.gate import Caller
from service.store.access_models import Role

_BEARER = HTTPBearer(auto_error=False, scheme_name="key", description="From `flanklab keys create`")
_Credentials = Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]


@dataclass(frozen=True)
class _Allow:
    roles: tuple[Role, ...]

    def __call__(self, credentials: _Credentials, backend: CurrentBackend) -> Caller:
        caller = backend.gate.caller_with(credentials.credentials if credentials else None)
        if caller is None:
            cause = "the key is unknown or revoked" if credentials else "send a key: `Authorization: Bearer KEY`"
            raise HTTPException(401, cause, {"WWW-Authenticate": "Bearer"})
        if caller.role not in self.roles:
            raise HTTPException(403, f"this needs the role {' or '.join(self.roles)}, and the key has {caller.role}")
        return caller


Admin = Annotated[Caller, Depends(_Allow(("admin",)))]
Reader = Annotated[Caller, Depends(_Allow(("viewer", "admin")))]
Uploader = Annotated[Caller, Depends(_Allow(("station", "admin")))]
AnyCaller = Annotated[Caller, Depends(_Allow(("station", "viewer", "admin")))]
