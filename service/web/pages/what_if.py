"""Simulations: the form, and one simulation's progress and result."""

from typing import Annotated, Any

import numpy as np
from fastapi import HTTPException, Query, Request, Response

from flanklab.evaluation import analyse
from flanklab.model.part import Part
from flanklab.readers import ReadContext
from flanklab.readers.document import measurement_from
from flanklab.report.wording import classes_text, failures
from flanklab.schema import Label
from flanklab.studies.monte_carlo import MonteCarloResult, Spread
from service.actions.paging import BY_ID
from service.actions.parameters import Parameters
from service.actions.resources import Resources
from service.actions.simulations import summary_of
from service.api.access.roles import CurrentResources, Reader
from service.api.parameters import NoQuery
from service.api.routes.simulations import SimulationId, get_simulation
from service.store.measurements.records import MAX_LABELS
from service.store.parts import revisions
from service.store.simulations import chains
from service.store.simulations.chains import study_of
from service.web.charts import BLUE, Figure, axis, figure, listed
from service.web.pages.what_if_form import CaseForm, Source
from service.web.rendering import page_router, render
from service.web.roll_charts import dynamic_chart, kinematic_chart, order_chart

router = page_router()

_SIMULATIONS_ON_A_PAGE = 10
_SPREADS = {"total_um": "F'i, µm", "tooth_to_tooth_um": "f'i, µm", "dynamic_um_per_rad2": "Dynamic, µm/rad²"}


class _StartQuery(Parameters):
    part: Label | None = None
    measurement: Label | None = None
    cursor: str | None = None


@router.get("/what-if")
def show_form(
    request: Request, _caller: Reader, query: Annotated[_StartQuery, Query()], resources: CurrentResources
) -> Response:
    numbers = _part_numbers(resources, query.part)
    source: Source = "measured" if query.measurement else "registered" if numbers else "typed"
    form = CaseForm.blank(source, query.part, query.measurement)
    return render(
        request, "what_if.html", simulation=None, form=form, numbers=numbers, **_earlier(resources, query.cursor)
    )


@router.get("/what-if/{id}")
def show_simulation(
    request: Request, caller: Reader, simulation_id: SimulationId, query: NoQuery, resources: CurrentResources
) -> Response:
    simulation = get_simulation(caller, simulation_id, query, resources)
    number, result = _registered_number(resources, simulation.case.part), simulation.result
    evaluation = result.evaluation if result else None
    return render(
        request,
        "what_if.html",
        simulation=simulation,
        form=CaseForm.of(simulation.case, number),
        numbers=_part_numbers(resources, number),
        classes=classes_text(evaluation) if evaluation else "",
        failures=failures(evaluation) if evaluation else [],
        spreads=_spreads(result.monte_carlo) if result and result.monte_carlo else [],
        **_earlier(resources, None),
    )


@router.get("/what-if/{id}/curves")
def show_curves(
    request: Request, _caller: Reader, simulation_id: SimulationId, _query: NoQuery, resources: CurrentResources
) -> Response:
    """A simulation keeps no curves, so its gear is made and rolled again."""
    with resources.database.reading() as session:
        found = chains.find_simulation(session, simulation_id=simulation_id)
    if found is None:
        raise HTTPException(404, f"there is no simulation {simulation_id}")
    study = study_of(resources.database, found[0])
    analysis = analyse(measurement_from(study.gear_document(), ReadContext()), tables=study.tables)
    curves = analysis.curves.single_flank
    charts = {
        flank: {
            "Kinematic deviation": kinematic_chart(curves[flank]),
            "Dynamic deviation": dynamic_chart(curves[flank]),
            "Orders": order_chart(roll.orders),
        }
        for flank, roll in (analysis.evaluation.single_flank or {}).items()
    }
    return render(request, "what_if_curves.html", charts=charts)


def _part_numbers(resources: Resources, chosen: str | None) -> list[str]:
    with resources.database.reading() as session:
        numbers = [row.number for row in revisions.list_parts(session, after_number=None, limit=MAX_LABELS)]
    return numbers if chosen is None or chosen in numbers else [*numbers, chosen]


def _registered_number(resources: Resources, part: Part | str | None) -> str | None:
    """None once the part has been revised: the next try is to differ by nothing but what the user changes."""
    if not isinstance(part, Part) or part.number is None:
        return None
    with resources.database.reading() as session:
        newest = revisions.find_revision(session, number=part.number)
    return part.number if newest and revisions.part_of(newest) == part else None


def _earlier(resources: Resources, cursor: str | None) -> dict[str, Any]:
    with resources.database.reading() as session:
        rows = chains.list_simulations(session, before_id=BY_ID.read(cursor), limit=_SIMULATIONS_ON_A_PAGE + 1)
    return {
        "earlier": [(summary_of(row, job), row.case) for row, job in rows[:_SIMULATIONS_ON_A_PAGE]],
        "cursor": cursor,
        "next_cursor": BY_ID.after_page(rows, _SIMULATIONS_ON_A_PAGE, lambda each: each[0].id),
    }


def _spreads(result: MonteCarloResult) -> list[tuple[str, Spread, Figure]]:
    return [(title, spread := getattr(result, name), _histogram(spread, title)) for name, title in _SPREADS.items()]


def _histogram(spread: Spread, title: str) -> Figure:
    edges = np.linspace(spread.min, spread.max, len(spread.histogram) + 1)
    bars = {"type": "bar", "x": listed((edges[:-1] + edges[1:]) / 2), "y": spread.histogram, "marker": {"color": BLUE}}
    return figure([bars], height_px=220, xaxis=axis(title), yaxis=axis("Gears"), bargap=0.05)
