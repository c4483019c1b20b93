"""A file to read, and what the caller knows besides it."""

import codecs
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from flanklab.errors import InputError
from flanklab.model.part import Part
from flanklab.readers.options import ReadingOptions

MAX_FILE_BYTES = 64 * 2**20
# The one that Western measuring machines run with.
_USUAL_CODE_PAGE = "cp1252"
_LONE_RETURN = re.compile(rb"\r(?!\n)")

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
        content = self.content.removeprefix(codecs.BOM_UTF8)
        if self._encoding in ("utf-8", _USUAL_CODE_PAGE) and not _LONE_RETURN.search(content):
            content = content.replace(b"\r", b"")  # Several times as fast as in the decoded text.
        return _with_plain_line_ends(content.decode(self._encoding, "replace"))

    @property
    def is_legacy(self) -> bool:
        """Whether it is in some code page, which `text` can only assume."""
        return self._encoding == _USUAL_CODE_PAGE

    def text_in(self, code_page: str) -> str:
        """For a reader that can tell the code page by the words that it expects."""
        if code_page == self._encoding:
            return self.text
        return _with_plain_line_ends(self.content.removeprefix(codecs.BOM_UTF8).decode(code_page, "replace"))

    @cached_property
    def _encoding(self) -> str:
        for mark, encoding in _MARKS:
            if self.content.startswith(mark):
                return encoding
        if len(start := self.content[:16]) == 16:
            for high, low, encoding in ((start[1::2], start[::2], "utf-16-le"), (start[::2], start[1::2], "utf-16-be")):
                # Czech and Polish letters have a high byte of 1.
                if max(high) <= 1 and sum(high) <= 4 and all(low):
                    return encoding
        try:
            if not self.content.isascii():
                self.content.decode()
        except UnicodeDecodeError:
            return _USUAL_CODE_PAGE
        return "utf-8"


def _with_plain_line_ends(text: str) -> str:
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


@dataclass(frozen=True)
class ReadContext:
    """`part` is the one named in the call; `find_part` looks up a registered one by its number."""

    part: Part | None = None
    find_part: Callable[[str], Part | None] | None = None
    options: ReadingOptions = field(default_factory=ReadingOptions)
