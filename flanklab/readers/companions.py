"""Files that belong together by name."""

from collections.abc import Iterable
from pathlib import Path

# Each ending, with the one that its group is known by.
LEADING_ENDING = {".mka": ".mka", ".mew": ".mka", "_chr.txt": "_chr.txt", "_hdr.txt": "_chr.txt"}


def group_companions(paths: Iterable[Path]) -> list[list[Path]]:
    """Return the paths in groups that are one measurement each, in the order of their first mention."""
    groups: dict[tuple[Path, str], list[Path]] = {}
    for path in dict.fromkeys(paths):
        groups.setdefault((path.absolute().parent, group_name(path.name)), []).append(path)
    return list(groups.values())


def group_size(name: str) -> int:
    """Return how many files make this one's group whole: 1 where it has no companion."""
    return sum(group_name(name).endswith(leading) for leading in LEADING_ENDING.values()) or 1


def group_name(name: str) -> str:
    """Return the name that a file shares with its companions. A folder may lead the name."""
    for ending, leading in LEADING_ENDING.items():
        if name.lower().endswith(ending):
            return name[: -len(ending)] + leading
    return name
