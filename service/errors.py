"""The ways in which a call can end without its answer, beside the library's `InputError`."""

from sqlalchemy.exc import InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

# The database is away, busy or full: the same call may well work later.
DATABASE_ERRORS = (OperationalError, InterfaceError, PoolTimeoutError)


class ForbiddenError(Exception):
    """The caller may not do this."""


class NotFoundError(Exception):
    """There is no such record, or none that the caller may see."""


class ConflictError(Exception):
    """The record is not in the state that the call needs."""


class PendingError(ConflictError):
    """The result is still to come, so the same call may work in a moment."""
