"""Whether the database and the broker can be used. Run as a module, it is the health check of a container."""

import sys

from sqlalchemy.exc import SQLAlchemyError

from flanklab import InputError
from service.settings import load_settings
from service.store.database import Database
from service.store.jobs.backlog import Backlog, read_backlog
from service.store.schema import schema_is_current

DATABASE_AWAY = "the database is not available"
_BROKER_TIMEOUT_SECONDS = 1


def database_fault(database: Database) -> str | None:
    """Say what is wrong with the database, in words that a caller without a key may read."""
    try:
        with database.reading() as session:
            current = schema_is_current(database, session.connection())
    except SQLAlchemyError:
        return DATABASE_AWAY
    except InputError:
        return "the database's schema belongs to a newer flanklab"
    return None if current else "the database's schema is not up to date: run `flanklab migrate`"


def backlog_unless_away(database: Database) -> Backlog | None:
    try:
        with database.reading() as session:
            return read_backlog(session)
    except SQLAlchemyError:
        return None


def broker_answers(url: str) -> bool:
    from redis import Redis, RedisError  # A service without a broker does without its start-up time.

    try:
        with Redis.from_url(
            url, socket_timeout=_BROKER_TIMEOUT_SECONDS, socket_connect_timeout=_BROKER_TIMEOUT_SECONDS
        ) as client:
            return bool(client.ping())
    except RedisError:
        return False


def main() -> None:
    settings = load_settings()
    if fault := database_fault(Database(settings.database)):
        sys.exit(fault)
    if settings.broker_url and not broker_answers(settings.broker_url):
        sys.exit("the broker is not available")


if __name__ == "__main__":
    main()
