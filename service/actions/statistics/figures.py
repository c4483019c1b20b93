"""The statistics of a selection, each from its query to a finished document."""

from dataclasses import replace

from flanklab import InputError
from flanklab.model.results import Notice
from flanklab.statistics.capability import Capability, capability
from flanklab.statistics.classes import Classes
from flanklab.statistics.control_chart import ControlChart, control_chart
from flanklab.statistics.groups import Groups, Key, keyed_groups
from flanklab.statistics.pareto import Pareto
from flanklab.statistics.series import Series
from flanklab.statistics.stages import StageRecord, Stages, compare_stages
from flanklab.statistics.trend import Trend, trend
from flanklab.statistics.yields import Yield
from service.actions.access import READERS, Caller
from service.actions.parameters import selection_of
from service.actions.statistics.parameters import CapabilityQuery, GroupedQuery, SeriesQuery, StagesQuery, YieldQuery
from service.store.measurements.exports import records_by_time
from service.store.statistics import counts
from service.store.statistics.series import load_series

_MOST_IN_STAGES = 2000


def get_yield(caller: Caller, query: YieldQuery) -> Groups[Yield]:
    with caller.reading(READERS) as session:
        selection = selection_of(query, caller.time_zone)
        return counts.yields(session, selection, query.dimensions, bucket=query.bucket, zone=caller.time_zone)


def get_classes(caller: Caller, query: GroupedQuery) -> Groups[Classes]:
    with caller.reading(READERS) as session:
        return counts.classes(session, selection_of(query, caller.time_zone), query.dimensions)


def get_pareto(caller: Caller, query: GroupedQuery) -> Groups[Pareto]:
    with caller.reading(READERS) as session:
        return counts.failures(session, selection_of(query, caller.time_zone), query.dimensions)


def get_trend(caller: Caller, query: SeriesQuery) -> Groups[Trend]:
    groups, notices = _series(caller, query)
    return Groups[Trend](groups=[trend(*each) for each in groups], warnings=notices)


def get_control_chart(caller: Caller, query: SeriesQuery) -> Groups[ControlChart]:
    groups, notices = _series(caller, query)
    return Groups[ControlChart](groups=[control_chart(*each) for each in groups], warnings=notices)


def get_capability(caller: Caller, query: CapabilityQuery) -> Groups[Capability]:
    groups, notices = _series(caller, query)
    if query.verdict:
        message = "The measurements were chosen by their verdict, so the indices do not describe the process."
        notices.append(Notice(code="selected_by_verdict", message=message))
    indices = [capability(*each, lower=query.lower, upper=query.upper) for each in groups]
    return Groups[Capability](groups=indices, warnings=notices)


def get_stages(caller: Caller, query: StagesQuery) -> Stages:
    selected, records = records_by_time(caller.require(READERS).database, selection_of(query, caller.time_zone)), []
    for count, record in enumerate(selected, 1):
        if count > _MOST_IN_STAGES:
            raise InputError(f"the selection has more than {_MOST_IN_STAGES} measurements: narrow it to one lot")
        if record.evaluation:
            at_stage = StageRecord.of(record.evaluation, record.stage, record.measured_at or record.received_at)
            records.append(replace(at_stage, serial=record.serial))
    return compare_stages(records, query.order)


def _series(caller: Caller, query: SeriesQuery) -> tuple[list[tuple[Key, Series]], list[Notice]]:
    with caller.reading(READERS) as session:
        selection = selection_of(query, caller.time_zone)
        groups, notices = load_series(
            session, selection, query.dimensions, name=query.characteristic, flank=query.flank
        )
    return keyed_groups(groups, query.dimensions), notices
