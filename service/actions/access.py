"""Who calls, and what each role may do."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from sqlalchemy.orm import Session

from service.actions.resources import Resources
from service.errors import ForbiddenError
from service.store.access import keys
from service.store.access.tables import Role

Roles = tuple[Role, ...]
ADMINS: Roles = ("admin",)
READERS: Roles = ("viewer", "admin")
UPLOADERS: Roles = ("station", "admin")
EVERYONE: Roles = ("station", "viewer", "admin")
SIGN_IN_SECONDS = int(keys.SIGN_IN_LASTS.total_seconds())


@dataclass(frozen=True)
class Caller:
    """Every action takes the person or station that calls, and reaches the database by naming the roles it allows."""

    resources: Resources
    # None while the service is open.
    name: str | None
    role: Role

    @property
    def only_sent_by(self) -> str | None:
        """A station reads only the measurements that were sent under this name."""
        return self.name if self.role == "station" else None

    @property
    def time_zone(self) -> ZoneInfo | None:
        return self.resources.settings.time_zone

    def require(self, roles: Roles) -> Resources:
        """Give the resources to a caller who has one of the roles, and refuse any other."""
        if self.role not in roles:
            raise ForbiddenError(f"this needs the role {' or '.join(roles)}, and the key has {self.role}")
        return self.resources

    def reading(self, roles: Roles) -> AbstractContextManager[Session]:
        return self.require(roles).database.reading()

    def writing(self, roles: Roles) -> AbstractContextManager[Session]:
        return self.require(roles).database.writing()


def identify(resources: Resources, key: str | None, sign_in_token: str | None) -> Caller | None:
    """Ask the database each time, so that a new or revoked key counts at once, in every process."""
    if resources.is_open():
        return Caller(resources, None, "admin")
    with resources.database.looking_up() as session:
        if key is not None:
            holder = keys.holder_of(session, key=key)
        else:
            holder = keys.signed_in_with(session, token=sign_in_token) if sign_in_token else None
    return Caller(resources, *holder) if holder else None


def sign_in(resources: Resources, key: str) -> str | None:
    """Exchange a valid key for a token that a browser may keep."""
    with resources.database.writing() as session:
        return keys.sign_in(session, key=key.strip())


def sign_out(resources: Resources, token: str) -> None:
    with resources.database.writing() as session:
        keys.sign_out(session, token=token)
