"""Everything that the routes work with, opened once for a process."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from threading import Event
from typing import Annotated

from anyio import CapacityLimiter
from fastapi import Depends, Request

from service.api.gate import Gate
from service.api.intake import Intake, adopt_plant_tables
from service.settings import Settings
from service.store.database import Database, open_database
from service.store.schedules import use_plant_tables
from service.store.schema import ensure_schema
from workers.dispatch import dispatching


@dataclass(frozen=True)
class Backend:
    settings: Settings
    database: Database
    intake: Intake
    # Set at shutdown, so that a waiting upload gets its receipt before the connection goes.
    stopping: Event = field(default_factory=Event)
    tool_turns: CapacityLimiter = field(default_factory=lambda: CapacityLimiter(1))

    @cached_property
    def gate(self) -> Gate:
        return Gate(self.database)


@contextmanager
def open_backend(settings: Settings) -> Iterator[Backend]:
    """Raises `InputError` for a database or a table file that cannot be used."""
    with open_database(settings.database) as database:
        ensure_schema(database)
        tables = adopt_plant_tables(database, settings.tolerance_tables) if settings.tolerance_tables else None
        with database.writing() as session:
            use_plant_tables(session, digest=tables.sha256 if tables else None)
        with dispatching(settings, database) as announce:
            yield Backend(settings, database, Intake(database, announce, settings.time_zone, tables))


async def _backend_of(request: Request) -> Backend:
    backend: Backend = request.app.state.backend
    return backend


CurrentBackend = Annotated[Backend, Depends(_backend_of)]
