"""Who calls, and what each role may do."""

from dataclasses import dataclass

from service.actions.resources import Resources
from service.store.access import keys
from service.store.access.tables import Role


@dataclass(frozen=True)
class Caller:
    """A person or a station. Every action takes one, and reaches the database through it."""

    resources: Resources
    # None while the service is open.
    name: str | None
    role: Role

    @property
    def only_sent_by(self) -> str | None:
        """A station reads only the measurements that were sent under this name."""
        return self.name if self.role == "station" else None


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
