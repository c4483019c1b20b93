"""Bringing a database's schema up to date, and refusing to run on one that is not."""

from importlib.resources import files

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, func, select
from sqlalchemy.exc import DBAPIError

from flanklab import InputError, __version__
from service.store.database import Database

_MIGRATION_LOCK = int.from_bytes(b"flanklab")


def alembic_config(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(files("migrations")).replace("%", "%%"))
    return config


def upgrade_schema(database: Database) -> bool:
    """Run the missing migrations in one transaction, and say whether there were any."""
    try:
        with database.writing() as session:
            if not database.is_sqlite:
                # Of two processes that start together, the second waits and then finds nothing to do.
                session.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
            if schema_is_current(database, session.connection()):
                return False
            command.upgrade(alembic_config(session.connection()), "head")
            return True
    except DBAPIError as error:
        cause = str(error.orig).partition("\n")[0]
        raise InputError(f"cannot migrate the database {database.name}, and left it as it was: {cause}") from None


def ensure_schema(database: Database) -> None:
    """Upgrade SQLite on the spot. PostgreSQL is shared with other processes, so that is left to its operator."""
    if database.is_sqlite:
        upgrade_schema(database)
        return
    with database.reading() as session:
        if not schema_is_current(database, session.connection()):
            raise InputError(f"the schema of {database.name} is not up to date: run `flanklab migrate`")


def schema_is_current(database: Database, connection: Connection) -> bool:
    scripts = ScriptDirectory.from_config(alembic_config())
    revision = MigrationContext.configure(connection).get_current_revision()
    if revision is not None and revision not in {script.revision for script in scripts.walk_revisions()}:
        raise InputError(
            f"the database {database.name} has schema {revision!r}, which flanklab {__version__} does not know: "
            "it belongs to a newer flanklab, or to another program"
        )
    return revision == scripts.get_current_head()
