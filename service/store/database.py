"""Connections and transactions that behave alike on SQLite and PostgreSQL."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, create_engine, event
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session, sessionmaker

from flanklab import InputError
from service.store.columns import Base

_SQLITE_BUSY_TIMEOUT_SECONDS = 30


class Database:
    """Each process has its own pool of connections. Create it after a fork, never before."""

    def __init__(self, url: URL) -> None:
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self.name = url.database if self.is_sqlite else url.set(query={}).render_as_string(hide_password=True)
        self._engine = _sqlite_engine(url) if self.is_sqlite else _postgresql_engine(url)
        self._readers = sessionmaker(self._engine)
        self._lookups = (
            self._readers
            if self.is_sqlite
            else sessionmaker(self._engine.execution_options(isolation_level="AUTOCOMMIT"))
        )
        self._writers = sessionmaker(self._engine.execution_options(writes=True), expire_on_commit=False)

    def reading(self) -> AbstractContextManager[Session]:
        return self._readers()

    def looking_up(self) -> AbstractContextManager[Session]:
        """Open a session for reads by key, without a transaction, whose rollback drops PostgreSQL's prepared plans."""
        return self._lookups()

    def writing(self) -> AbstractContextManager[Session]:
        """Open a transaction that commits when the block ends, and rolls back if it raises."""
        return self._writers.begin()

    def close(self) -> None:
        self._engine.dispose()


@contextmanager
def open_database(url: URL) -> Iterator[Database]:
    """Open a database that answers, or raise `InputError`."""
    database = Database(url)
    try:
        try:
            if database.is_sqlite:
                Path(str(url.database)).parent.mkdir(parents=True, exist_ok=True)
            with database.reading() as session:
                session.connection()
        except (OSError, DBAPIError) as error:
            cause = str(error.orig if isinstance(error, DBAPIError) else error).partition("\n")[0]
            raise InputError(f"cannot open the database {database.name}: {cause}") from None
        yield database
    finally:
        database.close()


def insert_unless_present(session: Session, model: type[Base]) -> postgresql.Insert | sqlite.Insert:
    """Make an INSERT that does nothing where a unique key is taken, and waits for a concurrent one to commit."""
    return _insert_unless_present(session.get_bind().dialect.name, model)


@cache
def _insert_unless_present(dialect_name: str, model: type[Base]) -> postgresql.Insert | sqlite.Insert:
    return (sqlite.insert(model) if dialect_name == "sqlite" else postgresql.insert(model)).on_conflict_do_nothing()


def _postgresql_engine(url: URL) -> Engine:
    from service.store.postgresql import postgresql_engine  # SQLite does without psycopg's start-up time and memory.

    return postgresql_engine(url)


def _switch_to_wal(connection: sqlite3.Connection) -> None:
    """Try until the switch works: two processes may open a new database together, and no busy timeout covers this."""
    deadline = time.monotonic() + _SQLITE_BUSY_TIMEOUT_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.01)


def _sqlite_engine(url: URL) -> Engine:
    engine = create_engine(url, connect_args={"timeout": _SQLITE_BUSY_TIMEOUT_SECONDS}, hide_parameters=True)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _record: object) -> None:
        connection.isolation_level = None  # `begin` below opens transactions, in place of the driver.
        _switch_to_wal(connection)
        for pragma in ("synchronous = FULL", "foreign_keys = ON"):
            connection.execute(f"PRAGMA {pragma}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # A writer takes the lock at once: SQLite does not wait for it when a reader turns into a writer.
        connection.exec_driver_sql("BEGIN IMMEDIATE" if connection.get_execution_options().get("writes") else "BEGIN")

    return engine
