"""A dashboard's questions, each from a selection to a finished document. Nothing here knows of HTTP."""

from dataclasses import dataclass, replace
from datetime import tzinfo

from sqlalchemy.orm import Session

from flanklab import InputError
from flanklab.model.results import Notice
from flanklab.statistics.capability import Capability, capability
from flanklab.statistics.classes import Classes, class_histograms
from flanklab.statistics.control_chart import ControlChart, control_chart
from flanklab.statistics.groups import Dimension, Groups, Key, keyed
from flanklab.statistics.pareto import Pareto, pareto
from flanklab.statistics.periods import Bucket
from flanklab.statistics.series import Series
from flanklab.statistics.stages import StageRecord, Stages, compare_stages
from flanklab.statistics.trend import Trend, trend
from flanklab.statistics.yields import Yield, yield_over_time
from flanklab.vocabulary import Flank
from service.store.database import Database
from service.store.measurements.exports import records_by_time
from service.store.measurements.records import Selection
from service.store.statistics import counts
from service.store.statistics.series import load_series

_MOST_IN_STAGES = 2000


@dataclass(frozen=True)
class Scope:
    selection: Selection
    group_by: tuple[Dimension, ...] = ()


def yield_of(session: Session, scope: Scope, *, bucket: Bucket, zone: tzinfo | None) -> Groups[Yield]:
    with counts.outcomes(session, selection=scope.selection, group_by=scope.group_by) as gears:
        return yield_over_time(gears, scope.group_by, bucket, zone)


def classes_of(session: Session, scope: Scope) -> Groups[Classes]:
    found = counts.class_counts(session, selection=scope.selection, group_by=scope.group_by)
    return class_histograms(found, scope.group_by)


def pareto_of(session: Session, scope: Scope) -> Groups[Pareto]:
    return pareto(counts.failure_counts(session, selection=scope.selection, group_by=scope.group_by), scope.group_by)


def trend_of(session: Session, scope: Scope, *, name: str, flank: Flank | None = None) -> Groups[Trend]:
    groups, notices = _series(session, scope, name, flank)
    return Groups[Trend](groups=[trend(*each) for each in groups], warnings=notices)


def control_chart_of(session: Session, scope: Scope, *, name: str, flank: Flank | None = None) -> Groups[ControlChart]:
    groups, notices = _series(session, scope, name, flank)
    return Groups[ControlChart](groups=[control_chart(*each) for each in groups], warnings=notices)


def capability_of(
    session: Session,
    scope: Scope,
    *,
    name: str,
    flank: Flank | None = None,
    lower: float | None = None,
    upper: float | None = None,
) -> Groups[Capability]:
    groups, notices = _series(session, scope, name, flank)
    if scope.selection.verdict:
        message = "The measurements were chosen by their verdict, so the indices do not describe the process."
        notices.append(Notice(code="selected_by_verdict", message=message))
    return Groups[Capability](groups=[capability(*each, lower=lower, upper=upper) for each in groups], warnings=notices)


def _series(
    session: Session, scope: Scope, name: str, flank: Flank | None
) -> tuple[list[tuple[Key, Series]], list[Notice]]:
    groups, notices = load_series(session, selection=scope.selection, group_by=scope.group_by, name=name, flank=flank)
    return keyed(groups, scope.group_by), notices


def stages_of(database: Database, selection: Selection, *, order: str) -> Stages:
    records = []
    for count, record in enumerate(records_by_time(database, selection), 1):
        if count > _MOST_IN_STAGES:
            raise InputError(f"the selection has more than {_MOST_IN_STAGES} measurements: narrow it to one lot")
        if record.evaluation:
            at_stage = StageRecord.of(record.evaluation, record.stage, record.measured_at or record.received_at)
            records.append(replace(at_stage, serial=record.serial))
    return compare_stages(records, order)
