"""A file to read, and what the caller knows besides it."""

import codecs
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from flanklab.errors import InputError
from flanklab.part import Part
from flanklab.readers.options import ReadingOptions

MAX_FILE_BYTES = 64 * 2**20

# UTF-32's little-endian mark begins like UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class SourceFile:
    name: str
    content: bytes

    @classmethod
    def at(cls, path: Path) -> "SourceFile":
        try:
            with path.open("rb") as file:
                source = cls(str(path), file.read(MAX_FILE_BYTES + 1))
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", file=str(path)) from None
        source.check_size()
        return source

    def check_size(self) -> None:
        if len(self.content) > MAX_FILE_BYTES:
            raise InputError(f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB", file=self.name)

    @cached_property
    def text(self) -> str:
        """The content with one kind of line end, whichever way it was saved."""
        text = _decoded(self.content).lstrip("\ufeff").rstrip("\x1a")
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        return text


def _decoded(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    start = content[:16]
    if len(start) == 16:
        for zeros, letters, encoding in (
            (start[1::2], start[::2], "utf-16-le"),
            (start[::2], start[1::2], "utf-16-be"),
        ):
            if not any(zeros) and all(letters):
                return content.decode(encoding, errors="replace")
    content = content.removeprefix(codecs.BOM_UTF8)
    try:
        return content.decode()
    except UnicodeDecodeError:
        # Only free text depends on the code page, and this is the one that Western measuring machines run with.
        return content.decode("cp1252", errors="replace")


@dataclass(frozen=True)
class ReadContext:
    """`part` is the one named in the call; `find_part` looks up a registered one by its number."""

    part: Part | None = None
    find_part: Callable[[str], Part | None] | None = None
    options: ReadingOptions = field(default_factory=ReadingOptions)
