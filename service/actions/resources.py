"""What a serving process opens once, and every action works with."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from threading import Event

from anyio import CapacityLimiter

from flanklab.readers import SourceFile
from flanklab.readers.tolerance_tables import read_tables
from flanklab.standards.tables import ToleranceTable
from service.actions.waiting import JobWatch
from service.settings import Settings
from service.store.access.keys import any_key_created
from service.store.batches.schedules import use_plant_tables
from service.store.database import Database, open_database
from service.store.jobs.lifecycle import Announce
from service.store.parts.plant_tables import keep_plant_tables
from service.store.schema import ensure_schema


@dataclass(frozen=True)
class PlantTables:
    tables: ToleranceTable
    sha256: str


@dataclass
class Resources:
    settings: Settings
    database: Database
    plant: PlantTables | None = None
    # Without it, a job waits until a runner or the sweeper finds its row.
    announce: Announce = lambda _job_id, _queue: None
    # Set at shutdown, so that a waiting upload gets its receipt before the connection goes.
    stopping: Event = field(default_factory=Event)
    tool_turns: CapacityLimiter = field(default_factory=lambda: CapacityLimiter(1))
    # Reading takes many times a file's size in memory, and gains nothing from threads.
    large_upload_turns: CapacityLimiter = field(default_factory=lambda: CapacityLimiter(1))
    # Once true, true for good: also if a database without keys is restored under a running server.
    _has_keys: bool = False

    @cached_property
    def job_watch(self) -> JobWatch:
        return JobWatch(self.database)

    @property
    def plant_tables_sha256(self) -> str | None:
        return self.plant.sha256 if self.plant else None

    def is_open(self) -> bool:
        """Tell whether no key has been created yet, so that callers need none."""
        if not self._has_keys:
            with self.database.looking_up() as session:
                if any_key_created(session):
                    self._has_keys = True
        return not self._has_keys


@contextmanager
def open_resources(
    settings: Settings, dispatching: Callable[[Settings, Database], AbstractContextManager[Announce]]
) -> Iterator[Resources]:
    """Open the database and have `dispatching` run its jobs. An unusable database or table file is an `InputError`."""
    with open_database(settings.database) as database:
        ensure_schema(database)
        plant = adopt_plant_tables(database, settings.tolerance_tables) if settings.tolerance_tables else None
        with database.writing() as session:
            use_plant_tables(session, digest=plant.sha256 if plant else None)
        with dispatching(settings, database) as announce:
            yield Resources(settings, database, plant, announce)


def adopt_plant_tables(database: Database, path: Path) -> PlantTables:
    file = SourceFile.at(path)
    tables = read_tables(file)
    with database.writing() as session:
        return PlantTables(tables, keep_plant_tables(session, file=SourceFile(path.name, file.content)))
