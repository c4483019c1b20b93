"""A file to read, and what the caller knows besides it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from flanklab.errors import InputError
from flanklab.model.part import Part
from flanklab.readers.options import ReadingOptions
from flanklab.readers.text.decoding import decoded

MAX_FILE_BYTES = 64 * 2**20


@dataclass(frozen=True)
class SourceFile:
    name: str
    content: bytes
    # For a file of values alone: the one that says what they are.
    description: "SourceFile | None" = None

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
        return decoded(self.content)


@dataclass(frozen=True)
class ReadContext:
    """`part` is the one named in the call; `find_part` looks up a registered one by its number."""

    part: Part | None = None
    find_part: Callable[[str], Part | None] | None = None
    options: ReadingOptions = field(default_factory=ReadingOptions)
    # A stored measurement goes by its place in the files, where fillers count too.
    keeps_fillers: bool = False
