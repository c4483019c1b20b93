"""Simulations: the form, and one simulation's progress and result."""

from typing import Annotated

import numpy as np
from fastapi import Query, Request, Response

from flanklab.evaluation import analyse
from flanklab.readers import ReadContext
from flanklab.readers.document import measurement_from
from flanklab.report.model.sections import roll_charts
from flanklab.report.model.verdict import verdict_text
from flanklab.schema import Label
from flanklab.studies.monte_carlo import MonteCarloResult, Spread
from service.actions import simulations
from service.actions.access import Caller
from service.actions.parameters import PageQuery, Parameters
from service.actions.parts import registry
from service.api.access.roles import Reader
from service.api.parameters import IdInPath, NoQuery
from service.web.charts import BLUE, Figure, axis, figure, listed
from service.web.pages.what_if_form import CaseForm, Source
from service.web.rendering import page_router, render

router = page_router()

_EARLIER = PageQuery(limit=10)
_SPREADS = {"total_um": "F'i, µm", "tooth_to_tooth_um": "f'i, µm", "dynamic_um_per_rad2": "Dynamic, µm/rad²"}


class _StartQuery(Parameters):
    part: Label | None = None
    measurement: Label | None = None
    cursor: str | None = None


@router.get("/what-if")
def show_form(request: Request, caller: Reader, query: Annotated[_StartQuery, Query()]) -> Response:
    numbers = _part_numbers(caller, query.part)
    source: Source = "measured" if query.measurement else "registered" if numbers else "typed"
    form = CaseForm.blank(source, query.part, query.measurement)
    earlier = simulations.list_simulations(caller, _EARLIER.model_copy(update={"cursor": query.cursor}))
    return render(request, "what_if.html", simulation=None, form=form, numbers=numbers, earlier=earlier)


@router.get("/what-if/{id}")
def show_simulation(request: Request, caller: Reader, simulation_id: IdInPath, _query: NoQuery) -> Response:
    simulation = simulations.get_simulation(caller, simulation_id)
    number, result = registry.number_if_newest(caller, simulation.case.part), simulation.result
    evaluation = result.evaluation if result else None
    return render(
        request,
        "what_if.html",
        simulation=simulation,
        form=CaseForm.of(simulation.case, number),
        numbers=_part_numbers(caller, number),
        verdict=verdict_text(evaluation) if evaluation else None,
        spreads=_spreads(result.monte_carlo) if result and result.monte_carlo else [],
        earlier=simulations.list_simulations(caller, _EARLIER),
    )


@router.get("/what-if/{id}/curves")
def show_curves(request: Request, caller: Reader, simulation_id: IdInPath, _query: NoQuery) -> Response:
    study = simulations.get_study(caller, simulation_id)
    analysis = analyse(measurement_from(study.gear_document(), ReadContext()), tables=study.tables)
    rows = roll_charts(analysis.evaluation, analysis.curves)
    return render(request, "what_if_curves.html", rows=rows)


def _part_numbers(caller: Caller, chosen: str | None) -> list[str]:
    numbers = registry.list_numbers(caller)
    return numbers if chosen is None or chosen in numbers else [*numbers, chosen]


def _spreads(result: MonteCarloResult) -> list[tuple[str, Spread, Figure]]:
    return [(title, spread := getattr(result, name), _histogram(spread, title)) for name, title in _SPREADS.items()]


def _histogram(spread: Spread, title: str) -> Figure:
    edges = np.linspace(spread.min, spread.max, len(spread.histogram) + 1)
    bars = {"type": "bar", "x": listed((edges[:-1] + edges[1:]) / 2), "y": spread.histogram, "marker": {"color": BLUE}}
    return figure([bars], height_px=220, xaxis=axis(title), yaxis=axis("Gears"), bargap=0.05)
