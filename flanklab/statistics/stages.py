"""What each step of the process did to each characteristic, for one gear or for a lot."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from statistics import fmean, median_high, median_low, stdev

from pydantic import Field

from flanklab.errors import InputError
from flanklab.model.results import Evaluation, Notice
from flanklab.schema import OutputDocument
from flanklab.standards.classes import coarsest_of
from flanklab.vocabulary import SIGNED_NAMES, SYMBOLS, Flank

_ENOUGH_GEARS = 5

_Key = tuple[str, Flank | None]


@dataclass(frozen=True)
class StageRecord:
    """One measurement. `values` has the mean and the worst class over the teeth, whose numbers differ by stage."""

    part: str | None
    serial: str | None
    stage: str | None
    time: datetime
    standard: str | None
    class_achieved: int | None
    values: dict[_Key, tuple[float, int | None]]

    @classmethod
    def of(cls, evaluation: Evaluation, stage: str | None, time: datetime) -> "StageRecord":
        grouped = defaultdict(list)
        for each in evaluation.characteristics:
            grouped[each.name, each.flank].append(each)
        values = {
            key: (fmean(each.value_um for each in group), coarsest_of(each.class_ for each in group))
            for key, group in grouped.items()
        }
        return cls(
            evaluation.part, evaluation.serial, stage, time, evaluation.standard, evaluation.class_achieved, values
        )


class Change(OutputDocument):
    name: str
    symbol: str
    flank: Flank | None
    before_um: float
    after_um: float
    change_um: float
    change_deviation_um: float | None = Field(description="The standard deviation from gear to gear")
    correction_um: float | None = Field(description="To add beforehand, to make up for this step")
    class_before: int | None
    class_after: int | None


class Step(OutputDocument):
    from_: str = Field(alias="from")
    to: str
    paired: bool = Field(description="The same serials at both stages; otherwise the means of different gears")
    gears_before: int
    gears_after: int
    class_before: int | None
    class_after: int | None
    changes: list[Change]


class Stages(OutputDocument):
    """Values are means over the gears, and classes their medians."""

    part: str | None
    stages: list[str]
    steps: list[Step]
    warnings: list[Notice]


def compare_stages(records: Sequence[StageRecord], order: str = "") -> Stages:
    """Compare `records`, oldest first, stage by stage: in the comma-separated `order`, or else as measured."""
    named = list(dict.fromkeys(filter(None, map(str.strip, order.split(",")))))
    parts = {record.part for record in records}
    if len(parts) > 1:
        raise InputError(f"these are {len(parts)} parts, and stages compare within one", field="part")
    by_stage: dict[str, dict[object, StageRecord]] = defaultdict(dict)
    for index, record in enumerate(records):
        if record.stage:
            by_stage[record.stage][record.serial or index] = record
    if unknown := [stage for stage in named if stage not in by_stage]:
        raise InputError(f"no measurement has the stage {unknown[0]!r}; there are {sorted(by_stage)}", field="order")
    stages = named or _in_time_order(by_stage)
    one_standard = len({record.standard for record in records}) <= 1
    steps = [_step(first, second, by_stage, one_standard) for first, second in pairwise(stages)]
    messages = {
        "no_stage": (count := sum(not each.stage for each in records)) and f"{count} measurements name no stage.",
        "one_stage": len(stages) < 2 and "There are not two stages to compare.",
        "mixed_standards": not one_standard and "Two standards were used, so classes are left out.",
        "unpaired": any(not step.paired for step in steps)
        and "A step has no serial at both stages, and compares different gears.",
        "small_sample": any(min(step.gears_before, step.gears_after) < _ENOUGH_GEARS for step in steps)
        and f"With fewer than {_ENOUGH_GEARS} gears, a correction may be mostly scatter.",
    }
    warnings = [Notice(code=code, message=message) for code, message in messages.items() if message]
    return Stages(part=next(iter(parts), None), stages=stages, steps=steps, warnings=warnings)


def _in_time_order(by_stage: dict[str, dict[object, StageRecord]]) -> list[str]:
    """Order the stages as most serials went through them. Where no serial shows it, their median times decide."""

    def follows(own: dict[object, StageRecord], other: dict[object, StageRecord]) -> bool:
        return sum(1 if other[serial].time < own[serial].time else -1 for serial in own if serial in other) > 0

    def earlier_stages(stage: str) -> int:
        return sum(follows(by_stage[stage], other) for other in by_stage.values())

    return sorted(
        by_stage, key=lambda stage: (earlier_stages(stage), median_low(each.time for each in by_stage[stage].values()))
    )


def _step(first: str, second: str, by_stage: dict[str, dict[object, StageRecord]], with_classes: bool) -> Step:
    serials = [serial for serial in by_stage[first] if serial in by_stage[second]]
    before, after = ([by_stage[stage][key] for key in serials or by_stage[stage]] for stage in (first, second))

    def middle(classes: Iterable[int | None]) -> int | None:
        known = [class_ for class_ in classes if class_ is not None]
        return median_high(known) if known and with_classes else None

    changes = []
    keys = {key for record in before for key in record.values}
    for key in sorted(keys, key=lambda key: (list(SYMBOLS).index(key[0]), key[1] or "")):
        if serials:
            both = [
                (one.values[key], other.values[key])
                for one, other in zip(before, after, strict=True)
                if key in one.values and key in other.values
            ]
            earlier, later = [each[0] for each in both], [each[1] for each in both]
        else:
            earlier, later = (
                [record.values[key] for record in records if key in record.values] for records in (before, after)
            )
        if not later:
            continue
        before_um, after_um = (fmean(value_um for value_um, _ in each) for each in (earlier, later))
        differences_um = [other[0] - one[0] for one, other in zip(earlier, later, strict=True)] if serials else []
        changes.append(
            Change(
                name=key[0],
                symbol=SYMBOLS[key[0]],
                flank=key[1],
                before_um=before_um,
                after_um=after_um,
                change_um=after_um - before_um,
                change_deviation_um=stdev(differences_um) if len(differences_um) > 1 else None,
                # A range cannot be made up for beforehand.
                correction_um=before_um - after_um if key[0] in SIGNED_NAMES else None,
                class_before=middle(class_ for _, class_ in earlier),
                class_after=middle(class_ for _, class_ in later),
            )
        )
    return Step(
        from_=first,
        to=second,
        paired=bool(serials),
        gears_before=len(before),
        gears_after=len(after),
        class_before=middle(record.class_achieved for record in before),
        class_after=middle(record.class_achieved for record in after),
        changes=changes,
    )
