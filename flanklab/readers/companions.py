"""Files that belong together by name."""

from collections.abc import Iterable
from pathlib import Path

# Each ending, with the one that its group is known by.
_LEADING_ENDING = {".mka": ".mka", ".mew": ".mka"}


def group_companions(paths: Iterable[Path]) -> list[list[Path]]:
    """The paths in groups that are one measurement each, in the order of their first mention."""
    groups: dict[tuple[Path, str], list[Path]] = {}
    for path in dict.fromkeys(paths):
        groups.setdefault((path.absolute().parent, _group_name(path.name)), []).append(path)
    return list(groups.values())


def _group_name(name: str) -> str:
    for ending, leading in _LEADING_ENDING.items():
        if name.lower().endswith(ending):
            return name[: -len(ending)] + leading
    return name
