"""The station's folder, which is only ever listed and read."""

import os
import stat
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from flanklab.readers import MAX_FILE_BYTES

_SKIPPED_STARTS = (".", "~")
_SKIPPED_ENDINGS = ("~", ".tmp", ".temp", ".part", ".partial", ".filepart", ".crdownload", ".swp", ".lock", ".lck")
_SKIPPED_NAMES = {"thumbs.db", "desktop.ini", "$recycle.bin", "system volume information", "lost+found"}
_HIDDEN_ON_WINDOWS = stat.FILE_ATTRIBUTE_HIDDEN | stat.FILE_ATTRIBUTE_SYSTEM


class Stamp(NamedTuple):
    """A stamp changes when its file is written. Its times are compared with other files', never with our clock."""

    size_bytes: int
    modified_ns: int
    # On POSIX this also shows a copy that kept the size and the time of the file that it replaced.
    changed_ns: int

    @classmethod
    def of(cls, status: os.stat_result) -> "Stamp":
        return cls(status.st_size, status.st_mtime_ns, status.st_ctime_ns)

    def same_writing(self, other: "Stamp") -> bool:
        return (self.size_bytes, self.modified_ns) == (other.size_bytes, other.modified_ns)


class Listing(NamedTuple):
    """A listing names files and unreadable places by their path below the folder, with forward slashes."""

    stamps: dict[str, Stamp]
    unreadable: dict[str, str]
    # Those that lead to a folder, or nowhere.
    links_not_followed: list[str]


class StillChangingError(Exception):
    """The file is no longer what the listing showed."""


@dataclass(frozen=True)
class Folder:
    path: Path
    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()

    def listing(self) -> Listing:
        found, prefixes = Listing({}, {}, []), [""]
        while prefixes:
            prefix = prefixes.pop()
            try:
                with os.scandir(self.path / prefix) as entries:
                    for entry in entries:
                        self._note(entry, prefix + entry.name, found, prefixes)
            except OSError as error:
                if not (prefix and isinstance(error, FileNotFoundError)):
                    found.unreadable[prefix] = error.strerror or str(error)
        return found

    def read(self, name: str, stamp: Stamp) -> bytes | None:
        """Read a file, or give None if it is too large to send. This raises `OSError` and `StillChangingError`."""
        if stamp.size_bytes > MAX_FILE_BYTES:
            return None
        with (self.path / name).open("rb") as file:
            content = file.read(stamp.size_bytes + 1)
            after = Stamp.of(os.fstat(file.fileno()))
        if len(content) != stamp.size_bytes or not after.same_writing(stamp):
            raise StillChangingError
        return content

    def _note(self, entry: os.DirEntry[str], name: str, found: Listing, prefixes: list[str]) -> None:
        lower = entry.name.lower()
        if lower.startswith(_SKIPPED_STARTS) or lower.endswith(_SKIPPED_ENDINGS) or lower in _SKIPPED_NAMES:
            return
        if self.exclude and _matches(name, self.exclude):
            return
        try:
            if entry.is_symlink() and not entry.is_file():
                found.links_not_followed.append(name)
            status = entry.stat()
            if getattr(status, "st_file_attributes", 0) & _HIDDEN_ON_WINDOWS:
                return
            if entry.is_dir(follow_symlinks=False):
                prefixes.append(f"{name}/")
            elif stat.S_ISREG(status.st_mode) and (not self.include or _matches(name, self.include)):
                found.stamps[name] = Stamp.of(status)
        except FileNotFoundError:
            pass
        except OSError as error:
            found.unreadable[name] = error.strerror or str(error)


def _matches(name: str, patterns: tuple[str, ...]) -> bool:
    path = name.lower()
    spellings = (path, path.rpartition("/")[2])
    return any(fnmatchcase(each, pattern.lower().replace("\\", "/")) for pattern in patterns for each in spellings)
