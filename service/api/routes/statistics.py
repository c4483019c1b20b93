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
from service.actions.statistics import figures
from service.actions.statistics.parameters import CapabilityQuery, GroupedQuery, SeriesQuery, StagesQuery, YieldQuery
from service.api.access.roles import CurrentResources, Reader
from service.api.problems import problems

router = APIRouter(prefix="/stats", tags=["statistics"], responses=problems())


@router.get("/yield")
def get_yield(_caller: Reader, query: Annotated[YieldQuery, Query()], resources: CurrentResources) -> Groups[Yield]:
    """The share of gears that pass. A serial counts once for each part and stage, by its latest measurement."""
    zone = resources.settings.time_zone
    with resources.database.reading() as session:
        return figures.yield_of(session, query.scope(zone), bucket=query.bucket, zone=zone)


@router.get("/classes")
def get_classes(
    _caller: Reader, query: Annotated[GroupedQuery, Query()], resources: CurrentResources
) -> Groups[Classes]:
    """How many gears achieved each class, with one histogram for each standard."""
    with resources.database.reading() as session:
        return figures.classes_of(session, query.scope(resources.settings.time_zone))


@router.get("/pareto")
def get_pareto(_caller: Reader, query: Annotated[GroupedQuery, Query()], resources: CurrentResources) -> Groups[Pareto]:
    """How many gears fail each characteristic."""
    with resources.database.reading() as session:
        return figures.pareto_of(session, query.scope(resources.settings.time_zone))


@router.get("/trend")
def get_trend(_caller: Reader, query: Annotated[SeriesQuery, Query()], resources: CurrentResources) -> Groups[Trend]:
    """The worst value of each measurement, with its limits."""
    scope = query.scope(resources.settings.time_zone)
    with resources.database.reading() as session:
        return figures.trend_of(session, scope, name=query.characteristic, flank=query.flank)


@router.get("/control-chart")
def get_control_chart(
    _caller: Reader, query: Annotated[SeriesQuery, Query()], resources: CurrentResources
) -> Groups[ControlChart]:
    """The trend as an individuals and moving range chart, with run rules."""
    scope = query.scope(resources.settings.time_zone)
    with resources.database.reading() as session:
        return figures.control_chart_of(session, scope, name=query.characteristic, flank=query.flank)


@router.get("/capability")
def get_capability(
    _caller: Reader, query: Annotated[CapabilityQuery, Query()], resources: CurrentResources
) -> Groups[Capability]:
    """Cp, Cpk, Pp and Ppk, each the lowest over the whole gear, its flanks and its teeth."""
    scope = query.scope(resources.settings.time_zone)
    with resources.database.reading() as session:
        return figures.capability_of(
            session, scope, name=query.characteristic, flank=query.flank, lower=query.lower, upper=query.upper
        )


@router.get("/stages")
def get_stages(_caller: Reader, query: Annotated[StagesQuery, Query()], resources: CurrentResources) -> Stages:
    """What each step of the process did to each characteristic, for one serial or for a lot."""
    return figures.stages_of(resources.database, query.selection(resources.settings.time_zone), order=query.order)
