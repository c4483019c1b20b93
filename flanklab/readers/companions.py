"""Files that belong together by name."""

from collections.abc import Iterable
from pathlib import Path

# Each ending, with the one that its group is known by.
LEADING_ENDING = {".mka": ".mka", ".mew": ".mka", "_chr.txt": "_chr.txt", "_hdr.txt": "_chr.txt"}


def group_companions(paths: Iterable[Path]) -> list[list[Path]]:
    """The paths in groups that are one measurement each, in the order of their first mention."""
    groups: dict[tuple[Path, str], list[Path]] = {}
    for path in dict.fromkeys(paths):
        groups.setdefault((path.absolute().parent, group_name(path.name)), []).append(path)
    return list(groups.values())


def group_size(name: str) -> int:
    """How many files make this one's group whole: 1 where it has no companion."""
    for ending, leading in LEADING_ENDING.items():
        if name.lower().endswith(ending):
            return list(LEADING_ENDING.values()).count(leading)
    return 1


def group_name(name: str) -> str:
    """The same for a file and for its companions. A folder may lead the name."""
    for ending, leading in LEADING_ENDING.items():
        if name.lower().endswith(ending):
            return name[: -len(ending)] + leading
    return name
