"""Files that belong together by name."""

from collections.abc import Iterable
from pathlib import Path

# Each ending, with the one that its group is known by.
LEADING_ENDING = {
    **dict.fromkeys((".mka", ".mew"), ".mka"),
    **dict.fromkeys(("_chr.txt", "_hdr.txt", "_fet.txt"), "_chr.txt"),
    **dict.fromkeys((".dfx", ".dfd"), ".dfx"),
}
# It adds nothing to the results, so its group is whole without it.
_SPARE_ENDING = "_fet.txt"
# It is written once, and describes the values of every gear after that.
_DESCRIPTION_ENDING = ".dfd"


def group_companions(paths: Iterable[Path]) -> list[list[Path]]:
    """Return the paths in groups that are one measurement each, in the order of their first mention."""
    groups: dict[tuple[Path, str], list[Path]] = {}
    for path in dict.fromkeys(paths):
        groups.setdefault((path.absolute().parent, group_name(path.name)), []).append(path)
    return list(groups.values())


def group_size(name: str) -> int:
    """Return how many files make this one's group whole: 1 where it has no companion."""
    needed = (leading for ending, leading in LEADING_ENDING.items() if ending != _SPARE_ENDING)
    return sum(map(group_name(name).endswith, needed)) or 1


def is_spare(name: str) -> bool:
    return name.lower().endswith(_SPARE_ENDING)


def names_description(name: str) -> bool:
    return name.lower().endswith(_DESCRIPTION_ENDING)


def group_name(name: str) -> str:
    """Return the name that a file shares with its companions. A folder may lead the name."""
    for ending, leading in LEADING_ENDING.items():
        if name.lower().endswith(ending):
            return name[: -len(ending)] + leading
    return name
