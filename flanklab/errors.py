"""The one error that bad input raises."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used: its cause and, where known, the file and the line or field."""

    def __init__(self, cause: str, *, file: str | None = None, line: int | None = None, field: str | None = None):
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.line = line
        self.field = field

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else None, self.field]))
        return f"{place}: {self.cause}" if place else self.cause

    def in_file(self, file: str) -> "InputError":
        """Return the same error, naming `file` unless it already names one."""
        return InputError(self.cause, file=self.file or file, line=self.line, field=self.field)


@contextmanager
def naming_file(name: object) -> Iterator[None]:
    """Make each refusal within name this file, unless it names one already."""
    try:
        yield
    except InputError as error:
        raise error.in_file(str(name)) from None
