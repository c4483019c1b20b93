"""Runs on the connection that `flanklab migrate` hands over; the `alembic` command gets one from the settings."""

from typing import Literal

from alembic import context
from sqlalchemy import Connection

from service.settings import load_settings
from service.store.columns import Base, RowId, UtcDateTime
from service.store.database import open_database


def _render_plain_type(kind: str, item: object, _context: object) -> str | Literal[False]:
    """A migration imports nothing from the models, which go on changing after it."""
    if kind == "type" and isinstance(item, UtcDateTime):
        return "sa.DateTime(timezone=True)"
    if kind == "type" and item is RowId:
        return 'sa.BigInteger().with_variant(sa.Integer(), "sqlite")'
    return False


def _migrate(connection: Connection) -> None:
    context.configure(
        connection=connection,
        target_metadata=Base.metadata,
        render_as_batch=True,
        render_item=_render_plain_type,
    )
    with context.begin_transaction():
        context.run_migrations()


if given := context.config.attributes.get("connection"):
    _migrate(given)
else:
    with open_database(load_settings().database) as database, database.writing() as session:
        _migrate(session.connection())
