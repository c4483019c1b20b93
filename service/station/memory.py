"""What a watcher has sent, in an SQLite file of its own.

A file is noted only after the server's answer. Whatever a crash loses is sent again, and is a repeat to the server.
"""

import hashlib
import json
import os
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from flanklab.readers.companions import is_spare
from service.station.faults import ConfigurationError
from service.station.folder import Stamp
from service.station.results import Result

_VERSION = 2
# The exclusive lock keeps a second watcher out, and the system lifts it however this one ends.
_SET_UP = f"""
    PRAGMA locking_mode = EXCLUSIVE;
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = NORMAL;
    CREATE TABLE IF NOT EXISTS files (name BLOB PRIMARY KEY, record TEXT NOT NULL) WITHOUT ROWID;
    CREATE TABLE IF NOT EXISTS unshown (number INTEGER PRIMARY KEY, result TEXT NOT NULL);
    PRAGMA user_version = {_VERSION};
"""
_NO_STAMP = Stamp(-1, 0, 0)


class Record(NamedTuple):
    """A record holds a file's state as it was last taken."""

    stamp: Stamp
    sha256: str
    measurement_id: str | None
    refusal: str | None
    went_alone: bool
    # The name has stood for different contents, so it does not tell which gear a file belongs to.
    name_reused: bool
    # Every gear in the file whose result was taken. It is not shown again when the file grows.
    taken_ids: Sequence[str] = ()


def default_state_folder() -> Path:
    base = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_STATE_HOME")
    try:
        return (Path(base) if base else Path.home() / ".local" / "state") / "flanklab"
    except RuntimeError:
        raise ConfigurationError("this user has no home folder, so name one for the state", field="--state") from None


class Memory:
    def __init__(self, connection: sqlite3.Connection):
        self._connection = connection
        self.records: dict[str, Record] = {}
        for name, text in connection.execute("SELECT name, record FROM files"):
            stamp, *rest = json.loads(text)
            self.records[os.fsdecode(name)] = Record(Stamp(*stamp), *rest)
        rows = connection.execute("SELECT number, result FROM unshown ORDER BY number")
        self.unshown: dict[int, Result] = {number: Result(**json.loads(text)) for number, text in rows}

    def note(self, records: Mapping[str, Record], results: Sequence[Result] = ()) -> None:
        """Note the files and, until `shown`, their results: a restart must not swallow a verdict."""
        with self._connection:
            rows = [(os.fsencode(name), json.dumps(record)) for name, record in records.items()]
            self._connection.executemany("REPLACE INTO files VALUES (?, ?)", rows)
            for result in results:
                row = self._connection.execute("INSERT INTO unshown (result) VALUES (?)", [json.dumps(vars(result))])
                self.unshown[row.lastrowid or 0] = result
        self.records.update(records)

    def shown(self, number: int, result: Result) -> None:
        if result.status == "failed":
            self._note_failure(replace(result, error=f"the evaluation failed: {result.error}"))
        with self._connection:
            self._connection.execute("DELETE FROM unshown WHERE number = ?", [number])
        del self.unshown[number]

    def refusals(self) -> dict[str, str]:
        """Give the cause of each refused file. A spare file is not sent again when its companions are put right."""
        return {name: each.refusal for name, each in self.records.items() if each.refusal and not is_spare(name)}

    def forget_refusals(self) -> None:
        blank = Record(_NO_STAMP, "", None, None, went_alone=False, name_reused=False)
        self.note({name: blank._replace(name_reused=self.records[name].name_reused) for name in self.refusals()})

    def _note_failure(self, result: Result) -> None:
        records = {name: self.records[name] for name in result.files}
        self.note(
            {
                name: each._replace(
                    refusal=result.error if each.measurement_id == result.id else each.refusal,
                    taken_ids=[taken for taken in each.taken_ids if taken != result.id],
                )
                for name, each in records.items()
            }
        )


@contextmanager
def open_memory(state_folder: Path, *, watched: Path, url: str) -> Iterator[Memory]:
    if state_folder.resolve().is_relative_to(watched.resolve()):
        raise ConfigurationError(
            f"{state_folder} is inside the watched folder, where nothing is written", field="--state"
        )
    identity = os.fsencode(f"{os.path.normcase(watched.resolve())}\n{url}")
    path = state_folder / f"watch-{hashlib.sha256(identity).hexdigest()[:16]}.sqlite3"
    try:
        state_folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ConfigurationError(f"cannot create {state_folder}: {error.strerror}", field="--state") from None
    try:
        with closing(sqlite3.connect(path, timeout=1)) as connection:
            if connection.execute("PRAGMA user_version").fetchone()[0] > _VERSION:
                raise ConfigurationError("a newer flanklab wrote this state", file=str(path))
            connection.executescript(_SET_UP)
            yield Memory(connection)
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
            raise ConfigurationError("another watcher is sending this folder to this server", file=str(path)) from None
        cause = (
            f"the state cannot be used: {error}. If it is damaged, delete it, and all files are sent again as repeats"
        )
        raise ConfigurationError(cause, file=str(path)) from None
