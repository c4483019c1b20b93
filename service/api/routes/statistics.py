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
from service.api.access.roles import Reader
from service.api.problems import problems

router = APIRouter(prefix="/stats", tags=["statistics"], responses=problems())


@router.get("/yield")
def get_yield(caller: Reader, query: Annotated[YieldQuery, Query()]) -> Groups[Yield]:
    """The share of gears that pass. A serial counts once for each part and stage, by its latest measurement."""
    return figures.get_yield(caller, query)


@router.get("/classes")
def get_classes(caller: Reader, query: Annotated[GroupedQuery, Query()]) -> Groups[Classes]:
    """How many gears achieved each class, with one histogram for each standard."""
    return figures.get_classes(caller, query)


@router.get("/pareto")
def get_pareto(caller: Reader, query: Annotated[GroupedQuery, Query()]) -> Groups[Pareto]:
    """How many gears fail each characteristic."""
    return figures.get_pareto(caller, query)


@router.get("/trend")
def get_trend(caller: Reader, query: Annotated[SeriesQuery, Query()]) -> Groups[Trend]:
    """The worst value of each measurement, with its limits."""
    return figures.get_trend(caller, query)


@router.get("/control-chart")
def get_control_chart(caller: Reader, query: Annotated[SeriesQuery, Query()]) -> Groups[ControlChart]:
    """The trend as an individuals and moving range chart, with run rules."""
    return figures.get_control_chart(caller, query)


@router.get("/capability")
def get_capability(caller: Reader, query: Annotated[CapabilityQuery, Query()]) -> Groups[Capability]:
    """Cp, Cpk, Pp and Ppk, each the lowest over the whole gear, its flanks and its teeth."""
    return figures.get_capability(caller, query)


@router.get("/stages")
def get_stages(caller: Reader, query: Annotated[StagesQuery, Query()]) -> Stages:
    """What each step of the process did to each characteristic, for one serial or for a lot."""
    return figures.get_stages(caller, query)
