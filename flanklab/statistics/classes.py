"""How many gears achieved each class. The standards stay apart, because equal numbers do not mean equal limits."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from pydantic import Field

from flanklab.model.results import Notice
from flanklab.model.tolerance import StandardName
from flanklab.schema import OutputDocument
from flanklab.statistics.groups import Dimension, Group, Groups, Key, Labels, keyed_groups
from flanklab.vocabulary import Verdict


class ClassCount(NamedTuple):
    standard: StandardName | None
    class_: int | None
    verdict: Verdict | None
    gears: int


class ClassBar(OutputDocument):
    class_: int = Field(alias="class", description="One past the coarsest class means worse than it", examples=[7])
    gears: int


class Histogram(OutputDocument):
    standard: StandardName
    classes: list[ClassBar] = Field(description="From the finest that occurs to the coarsest, without gaps")


class Classes(Group):
    gears: int
    without_class: int = Field(description="Incomplete, not evaluated, or outside the standard's range")
    histograms: list[Histogram]


def class_histograms(counts: Iterable[tuple[Labels, ClassCount]], group_by: tuple[Dimension, ...]) -> Groups[Classes]:
    groups: dict[Labels, list[ClassCount]] = defaultdict(list)
    for labels, count in counts:
        groups[labels].append(count)
    return Groups[Classes](groups=[_classes(key, members) for key, members in keyed_groups(groups, group_by)])


def _classes(key: Key, counts: list[ClassCount]) -> Classes:
    by_standard: dict[StandardName, Counter[int]] = defaultdict(Counter)
    for each in counts:
        # What an incomplete measurement lacks may be worse than what it has.
        if each.standard and each.class_ is not None and each.verdict != "incomplete":
            by_standard[each.standard][each.class_] += each.gears
    histograms = [
        Histogram(
            standard=standard,
            classes=[ClassBar(class_=class_, gears=bars[class_]) for class_ in range(min(bars), max(bars) + 1)],
        )
        for standard, bars in sorted(by_standard.items())
    ]
    gears = sum(each.gears for each in counts)
    mixed = Notice(code="mixed_standards", message="Each standard has its own histogram: do not add them up.")
    return Classes(
        key=key,
        gears=gears,
        without_class=gears - sum(bars.total() for bars in by_standard.values()),
        histograms=histograms,
        warnings=[mixed] if len(histograms) > 1 else [],
    )
