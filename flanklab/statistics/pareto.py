"""Which characteristics make gears fail."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate

from pydantic import Field

from flanklab.schema import OutputDocument
from flanklab.statistics.groups import Dimension, Group, Groups, Key, Labels, keyed_groups
from flanklab.vocabulary import SYMBOLS


class Cause(OutputDocument):
    name: str = Field(examples=["profile_slope"])
    symbol: str = Field(examples=["fHα"])
    gears: int = Field(description="Each gear once, however many of its teeth and flanks fail")
    share: float = Field(description="Of the sum of `gears` over all causes")
    cumulative_share: float


class Pareto(Group):
    failed_gears: int = Field(description="A gear can fail for several causes")
    causes: list[Cause] = Field(description="The most frequent first")


def pareto(counts: Iterable[tuple[Labels, str | None, int]], group_by: tuple[Dimension, ...]) -> Groups[Pareto]:
    """Rank the causes of failure. `counts` has the gears that fail each one and, under no name, that fail at all."""
    groups: dict[Labels, dict[str | None, int]] = defaultdict(dict)
    for labels, name, gears in counts:
        groups[labels][name] = gears
    return Groups[Pareto](groups=[_ranked(key, members) for key, members in keyed_groups(groups, group_by)])


def _ranked(key: Key, counts: dict[str | None, int]) -> Pareto:
    names = sorted(filter(None, counts), key=lambda name: (-counts[name], name))
    sums = list(accumulate(counts[name] for name in names))
    causes = [
        Cause(
            name=name,
            symbol=SYMBOLS.get(name, name),
            gears=counts[name],
            share=counts[name] / sums[-1],
            cumulative_share=so_far / sums[-1],
        )
        for name, so_far in zip(names, sums, strict=True)
    ]
    return Pareto(key=key, failed_gears=counts[None], causes=causes)
