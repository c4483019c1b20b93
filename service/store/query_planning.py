"""Keeps the time of a query in step with the size of its selection, not with that of the database."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
from sqlalchemy import ColumnElement, Connection, Double, Select, bindparam, cast, func, literal_column, select, text
from sqlalchemy.orm import InstrumentedAttribute, Session
from sqlalchemy.types import NullType

from flanklab.schema import Floats

# PostgreSQL would compile for longer than the query runs, reuse a plan made for a selection of another size, and scan
# whole tables to spare the seeks of a spinning disk. These hold until the transaction ends.
_SETTINGS = text(
    "SELECT set_config('jit', 'off', true), set_config('plan_cache_mode', 'force_custom_plan', true),"
    " set_config('random_page_cost', '1.1', true), set_config('max_parallel_workers_per_gather', '0', true)"
)


def planned_for_selection(session: Session) -> Connection:
    """Set the planner up for a selection, and give the session's connection, which spares the rows the ORM."""
    connection = session.connection()
    if connection.dialect.name == "postgresql":
        connection.execute(_SETTINGS)
    return connection


def among(connection: Connection, column: InstrumentedAttribute[int], ids: Sequence[int]) -> ColumnElement[bool]:
    """Match the column against ids. psycopg sends the text of one array much faster than thousands of parameters."""
    if connection.dialect.name == "postgresql":
        # Untyped, it is parsed once. Cast from a string type, it would be parsed again for each row of a scan.
        array = bindparam("ids", "{" + ",".join(map(str, ids)) + "}", type_=NullType())
        return column.op("=", is_comparison=True)(text("ANY(CAST(:ids AS bigint[]))").bindparams(array))
    return column.in_(ids)


def table_of_numbers(connection: Connection, query: "Select[*tuple[Any, ...]]") -> Floats:
    """Read the query's rows into an array, with NaN for null."""
    if connection.dialect.name != "postgresql":
        cells = chain.from_iterable(connection.execute(query).all())
        return np.array(list(cells), float).reshape(-1, len(query.selected_columns))
    # Each column as one run of bytes, which spares a Python object for every number.
    numbers = (func.coalesce(cast(column, Double), literal_column("'NaN'")) for column in query.subquery().c)
    runs = connection.execute(select(*(func.string_agg(func.float8send(each), None) for each in numbers))).one()
    return np.array([np.frombuffer(run or b"", ">f8") for run in runs], float).T
