from typing import Annotated

from fastapi import APIRouter, Query

from flanklab.statistics.capability import Capability
from flanklab.statistics.classes import Classes
from flanklab.statistics.control_chart import ControlChart
from flanklab.statistics.groups import Groups
from flanklab.statistics.pareto import Pareto
from flanklab.statistics.stages import Stages
from flanklab.statistics.trend import Trend
from flanklab.statistics.yields import Yield
from service.api.access import Reader
from service.api.backend import CurrentBackend
from service.api.problems import problems
from service.api.statistics_queries import CapabilityQuery, GroupedQuery, SeriesQuery, StagesQuery, YieldQuery
from service.store import statistics

router = APIRouter(prefix="/stats", tags=["statistics"], responses=problems())


@router.get("/yield")
def get_yield(_caller: Reader, query: Annotated[YieldQuery, Query()], backend: CurrentBackend) -> Groups[Yield]:
    """The share of gears that pass. A serial counts once for each part and stage, by its latest measurement."""
    zone = backend.settings.time_zone
    with backend.database.reading() as session:
        return statistics.yield_of(session, query.scope(zone), bucket=query.bucket, zone=zone)


@router.get("/classes")
def get_classes(_caller: Reader, query: Annotated[GroupedQuery, Query()], backend: CurrentBackend) -> Groups[Classes]:
    """How many gears achieved each class, with one histogram for each standard."""
    with backend.database.reading() as session:
        return statistics.classes_of(session, query.scope(backend.settings.time_zone))


@router.get("/pareto")
def get_pareto(_caller: Reader, query: Annotated[GroupedQuery, Query()], backend: CurrentBackend) -> Groups[Pareto]:
    """How many gears fail each characteristic."""
    with backend.database.reading() as session:
        return statistics.pareto_of(session, query.scope(backend.settings.time_zone))


@router.get("/trend")
def get_trend(_caller: Reader, query: Annotated[SeriesQuery, Query()], backend: CurrentBackend) -> Groups[Trend]:
    """The worst value of each measurement, with its limits."""
    scope = query.scope(backend.settings.time_zone)
    with backend.database.reading() as session:
        return statistics.trend_of(session, scope, name=query.characteristic, flank=query.flank)


@router.get("/control-chart")
def get_control_chart(
    _caller: Reader, query: Annotated[SeriesQuery, Query()], backend: CurrentBackend
) -> Groups[ControlChart]:
    """The trend as an individuals and moving range chart, with run rules."""
    scope = query.scope(backend.settings.time_zone)
    with backend.database.reading() as session:
        return statistics.control_chart_of(session, scope, name=query.characteristic, flank=query.flank)


@router.get("/capability")
def get_capability(
    _caller: Reader, query: Annotated[CapabilityQuery, Query()], backend: CurrentBackend
) -> Groups[Capability]:
    """Cp, Cpk, Pp and Ppk, each the lowest over the whole gear, its flanks and its teeth."""
    scope = query.scope(backend.settings.time_zone)
    with backend.database.reading() as session:
        return statistics.capability_of(
            session, scope, name=query.characteristic, flank=query.flank, lower=query.lower, upper=query.upper
        )


@router.get("/stages")
def get_stages(_caller: Reader, query: Annotated[StagesQuery, Query()], backend: CurrentBackend) -> Stages:
    """What each step of the process did to each characteristic, for one serial or for a lot."""
    return statistics.stages_of(backend.database, query.selection(backend.settings.time_zone), order=query.order)
