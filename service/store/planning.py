"""Keeps the time of a query in step with the size of its selection, not with that of the database."""

from collections.abc import Sequence

from sqlalchemy import ARRAY, BigInteger, ColumnElement, Connection, any_, literal, text
from sqlalchemy.orm import InstrumentedAttribute, Session

# PostgreSQL would compile for longer than the query runs, reuse a plan made for a selection of another size, and scan
# whole tables to spare the seeks of a spinning disk. These hold until the transaction ends.
_SETTINGS = text(
    "SELECT set_config('jit', 'off', true), set_config('plan_cache_mode', 'force_custom_plan', true),"
    " set_config('random_page_cost', '1.1', true), set_config('max_parallel_workers_per_gather', '0', true)"
)


def planned_for_selection(session: Session) -> Connection:
    """The session's connection, which also spares the rows the ORM."""
    connection = session.connection()
    if connection.dialect.name == "postgresql":
        connection.execute(_SETTINGS)
    return connection


def among(connection: Connection, column: InstrumentedAttribute[int], ids: Sequence[int]) -> ColumnElement[bool]:
    """psycopg sends one array much faster than thousands of parameters."""
    if connection.dialect.name == "postgresql":
        return column == any_(literal(list(ids), ARRAY(BigInteger)))
    return column.in_(ids)
