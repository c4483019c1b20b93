"""A release's database as an SQLite dump, and how to put it into an empty database of either kind."""

import json
import lzma
import sqlite3
from contextlib import closing
from pathlib import Path

from alembic import command
from sqlalchemy import JSON, Boolean, DateTime, MetaData, text

from service.store.schema import alembic_config

RELEASES = Path(__file__).with_name("releases")


def write_release(folder, database_file, record):
    with closing(sqlite3.connect(database_file)) as connection:
        dump = "\n".join(connection.iterdump())
    folder.mkdir(parents=True)
    (folder / "database.sql.xz").write_bytes(lzma.compress(dump.encode()))
    (folder / "answers.json.xz").write_bytes(lzma.compress(json.dumps(record).encode()))


def record_of(folder):
    return json.loads(lzma.decompress((folder / "answers.json.xz").read_bytes()))


def in_memory(folder):
    connection = sqlite3.connect(":memory:")
    connection.executescript(lzma.decompress((folder / "database.sql.xz").read_bytes()).decode())
    return closing(connection)


def empty_tables(connection):
    names = [name for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
    return [name for name in names if connection.execute(f'SELECT 1 FROM "{name}"').fetchone() is None]


def restore(folder, database):
    """As that release left it: no later migration has run."""
    with in_memory(folder) as source:
        if database.is_sqlite:
            with closing(sqlite3.connect(database.name)) as target:
                source.backup(target)
            return
        with database.writing() as session:
            _copy_to_postgresql(source, session.connection())


def _copy_to_postgresql(source, connection):
    (revision,) = source.execute("SELECT version_num FROM alembic_version").fetchone()
    command.upgrade(alembic_config(connection), revision)
    tables = MetaData()
    tables.reflect(connection, only=lambda name, _: name != "alembic_version")
    for table in tables.sorted_tables:
        names = ", ".join(f'"{column.name}"' for column in table.columns)
        values = ", ".join(_from_sqlite(column) for column in table.columns)
        rows = source.execute(f'SELECT {names} FROM "{table.name}"')
        insert = text(f'INSERT INTO "{table.name}" ({names}) VALUES ({values})')
        connection.execute(insert, [dict(zip(table.columns.keys(), row, strict=True)) for row in rows])
        if "id" in table.columns:
            connection.execute(
                text(f"SELECT setval(pg_get_serial_sequence('{table.name}', 'id'), max(id)) FROM {table}")
            )


def _from_sqlite(column):
    casts = {
        JSON: "CAST({} AS json)",
        Boolean: "CAST({} AS integer) = 1",
        DateTime: "CAST({} AS timestamp) AT TIME ZONE 'UTC'",
    }
    return next((cast for kind, cast in casts.items() if isinstance(column.type, kind)), "{}").format(f":{column.name}")
