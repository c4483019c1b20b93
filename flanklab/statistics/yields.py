"""The share of gears that pass, over time."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import datetime, tzinfo
from typing import Literal

from pydantic import Field

from flanklab.errors import InputError
from flanklab.model.results import Notice
from flanklab.schema import OutputDocument
from flanklab.statistics.groups import Dimension, Group, Groups, Labels, Time, keyed_groups
from flanklab.statistics.periods import Bucket, bucket_label, bucket_start
from flanklab.vocabulary import Verdict

MAX_BUCKETS = 10_000

Outcome = Verdict | Literal["pending", "error"]


class Tally(OutputDocument):
    gears: int = Field(description="The sum of the six counts")
    pass_: int = Field(alias="pass")
    fail: int
    incomplete: int
    ungraded: int
    pending: int = Field(description="The status is `queued` or `running`")
    error: int = Field(description="The status is `failed`: there is no verdict")
    yield_: float | None = Field(alias="yield", description="pass / (pass + fail + incomplete)", examples=[0.97])


class BucketTally(Tally):
    start: Time
    label: str = Field(description="In the plant's time zone", examples=["2026-03-02"])


class Yield(Group):
    total: Tally
    buckets: list[BucketTally] = Field(description="Oldest first; those without a gear are left out")


def yield_over_time(
    gears: Iterable[tuple[Labels, datetime, Outcome]],
    group_by: tuple[Dimension, ...],
    bucket: Bucket,
    zone: tzinfo | None,
) -> Groups[Yield]:
    """Count the outcomes in each group and period. The yield is pass / (pass + fail + incomplete)."""
    counts: dict[tuple[Labels, datetime], Counter[Outcome]] = defaultdict(Counter)
    for labels, dated_at, outcome in gears:
        counts[labels, bucket_start(dated_at, bucket, zone)][outcome] += 1
        if len(counts) > MAX_BUCKETS:
            cause = f"this gives more than {MAX_BUCKETS} buckets: take longer ones, or narrow the selection"
            raise InputError(cause, field="bucket")
    groups: dict[Labels, dict[datetime, Counter[Outcome]]] = defaultdict(dict)
    for (labels, start), outcomes in counts.items():
        groups[labels][start] = outcomes
    answers = []
    for key, by_start in keyed_groups(groups, group_by):
        overall: Counter[Outcome] = Counter()
        buckets = []
        for start, outcomes in sorted(by_start.items()):
            overall.update(outcomes)
            label = bucket_label(start, bucket, zone)
            buckets.append(BucketTally.model_validate({"start": start, "label": label, **_tally(outcomes)}))
        total = Tally.model_validate(_tally(overall))
        answers.append(Yield(key=key, total=total, buckets=buckets, warnings=_not_judged(total)))
    return Groups[Yield](groups=answers)


def _tally(outcomes: Counter[Outcome]) -> dict[str, float | None]:
    judged = outcomes["pass"] + outcomes["fail"] + outcomes["incomplete"]
    names: tuple[Outcome, ...] = ("pass", "fail", "incomplete", "ungraded", "pending", "error")
    share = outcomes["pass"] / judged if judged else None
    return {"gears": outcomes.total(), "yield": share, **{name: outcomes[name] for name in names}}


def _not_judged(total: Tally) -> list[Notice]:
    count = total.ungraded + total.pending + total.error
    message = f"{count} of {total.gears} gears are ungraded, pending or without a verdict, and not part of the yield."
    return [Notice(code="not_judged", message=message)] if count else []
