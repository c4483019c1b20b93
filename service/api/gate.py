"""Who a request comes from."""

from dataclasses import dataclass

from service.store import keys
from service.store.access_models import Role
from service.store.database import Database


@dataclass(frozen=True)
class Caller:
    # None while the service is open.
    name: str | None
    role: Role

    @property
    def only_sent_by(self) -> str | None:
        """For a station, the sender whose measurements it may read."""
        return self.name if self.role == "station" else None


class Gate:
    """Asks the database for every request, so that a new or revoked key counts at once, in every process."""

    def __init__(self, database: Database) -> None:
        self._database = database
        # Once true, true for good: also if a database without keys is restored under a running server.
        self._has_keys = False

    def is_open(self) -> bool:
        if not self._has_keys:
            with self._database.looking_up() as session:
                self._has_keys |= keys.any_key_created(session)
        return not self._has_keys

    def caller_with(self, key: str | None, sign_in_token: str | None = None) -> Caller | None:
        if self.is_open():
            return Caller(None, "admin")
        with self._database.looking_up() as session:
            if key is not None:
                holder = keys.holder_of(session, key=key)
            else:
                holder = keys.signed_in_with(session, token=sign_in_token) if sign_in_token else None
        return Caller(*holder) if holder else None
