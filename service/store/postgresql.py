"""An engine for PostgreSQL that does not depend on the server's defaults, and does not wait for one that is gone."""

import selectors

import psycopg
from psycopg.errors import ReadOnlySqlTransaction
from psycopg.pq import ExecStatus
from sqlalchemy import URL, Engine, create_engine, event
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import DisconnectionError, OperationalError

_PING_TIMEOUT_SECONDS = 5.0
# The URL may set these otherwise. By default, a connection whose other end has vanished is kept for over two hours.
_LIBPQ_DEFAULTS = {
    "connect_timeout": 5,
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 4,
    "tcp_user_timeout": 30_000,
}
_SESSION_SETTINGS = {
    # A process that vanishes in a transaction would keep its job's row locked, and the sweeper waiting for it.
    "idle_in_transaction_session_timeout": "60s",
    # A conditional update must wait for a rival and look again. A stricter level raises.
    "default_transaction_isolation": "read committed",
    # psycopg reads times in this style only.
    "DateStyle": "ISO",
    "TimeZone": "UTC",
    # At 0 or below, the server rounds the floats that it sends.
    "extra_float_digits": "1",
}
# With `off`, a commit is confirmed before it is on disk. Every other level waits at least for that, and is kept.
_COMMIT_TO_DISK = (
    "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'"
)


def postgresql_engine(url: URL) -> Engine:
    defaults = {name: value for name, value in _LIBPQ_DEFAULTS.items() if name not in url.query}
    engine = create_engine(url, connect_args=defaults, pool_size=10, hide_parameters=True)
    # Ahead of SQLAlchemy's own first queries, which note the isolation level.
    event.listen(engine, "connect", _configure, insert=True)
    event.listen(engine, "checkout", _ping)
    event.listen(engine, "handle_error", _as_outage)
    return engine


def _configure(connection: psycopg.Connection, _record: object) -> None:
    connection.execute(
        "SELECT set_config(name, value, false) FROM unnest(%s::text[], %s::text[]) AS setting(name, value)",
        [list(_SESSION_SETTINGS), list(_SESSION_SETTINGS.values())],
    )
    connection.execute(_COMMIT_TO_DISK)
    connection.commit()


def _ping(connection: psycopg.Connection, _record: object, _proxy: object) -> None:
    """Check a pooled connection within a timeout, which `pool_pre_ping` lacks. Raising gets a new connection."""
    libpq = connection.pgconn
    try:
        libpq.send_query(b"")
        with selectors.DefaultSelector() as selector:
            selector.register(libpq.socket, selectors.EVENT_READ)
            while True:
                while libpq.is_busy():
                    if not selector.select(_PING_TIMEOUT_SECONDS):
                        raise DisconnectionError("the database does not answer")
                    libpq.consume_input()
                if (result := libpq.get_result()) is None:
                    return
                if result.status != ExecStatus.EMPTY_QUERY:
                    raise DisconnectionError("the database has ended the connection")
    except psycopg.Error as error:
        raise DisconnectionError(str(error)) from error


def _as_outage(context: ExceptionContext) -> OperationalError | None:
    """Treat a session that timed out, or a server that has become a standby, as an outage, which psycopg does not."""
    error = context.original_exception
    if isinstance(error, ReadOnlySqlTransaction):
        # A new connection may reach the new primary.
        context.is_disconnect = True
    if context.is_disconnect and isinstance(error, psycopg.InternalError):
        return OperationalError(context.statement, None, error, connection_invalidated=True)
    return None
