"""One measurement: the verdict, and all that stands behind it."""

from typing import Annotated, Any, Literal

from fastapi import Query, Request, Response

from flanklab import InputError
from flanklab.remedies import how_to
from flanklab.report.model.charts import comparison_chart
from flanklab.report.model.sections import sections
from flanklab.report.model.tables import BASIS_MEANINGS
from flanklab.report.model.trace_charts import trace_charts
from flanklab.report.model.verdict import verdict_text
from flanklab.studies.diagnosis import DiagnosisOptions
from service.actions.measurements.comparison import get_comparison
from service.actions.measurements.reading import get_diagnosis
from service.actions.measurements.views import view_measurement
from service.actions.parameters import Parameters
from service.api.access.roles import AnyCaller
from service.api.parameters import MeasurementId
from service.web.rendering import page_router, render
from service.web.trace_panels import AXIS_PX, trace_panels

router = page_router()

_MOST_COLUMNS = 8


class ViewQuery(Parameters):
    overlay: str = ""
    teeth: Literal["some", "all"] = "some"


@router.get("/measurements/{id}")
def measurement_page(
    caller: AnyCaller, public_id: MeasurementId, query: Annotated[ViewQuery, Query()], request: Request
) -> Response:
    view = view_measurement(caller, public_id, query.overlay)
    if view.own is None:
        return render(request, "measurement_pending.html", record=view.record, history=view.history)
    evaluation = view.own.evaluation
    other = (view.overlaid.evaluation, view.overlaid.curves) if view.overlaid else None
    # The diagnosis shows the comparison, since it also finds a tester's curve in another measurement of the gear.
    curves = view.own.curves.model_copy(update={"comparison": {}})
    charts = trace_charts(evaluation, curves, None if query.teeth == "all" else _MOST_COLUMNS)
    overlaid = {chart.kind: chart for chart in trace_charts(*other)} if other else {}
    return render(
        request,
        "measurement.html",
        record=view.record,
        history=view.history,
        evaluation=evaluation,
        verdict=verdict_text(evaluation, view.caveats),
        how_to=how_to(evaluation.incomplete_because, "browser"),
        traces={chart.kind: trace_panels(chart, overlaid.get(chart.kind)) for chart in charts},
        sections=list(sections(evaluation, curves, other)),
        other=view.overlaid,
        query=query,
        candidates=view.overlay_candidates,
        basis_meanings=BASIS_MEANINGS,
        axis_px=AXIS_PX,
    )


@router.get("/measurements/{id}/diagnosis")
def diagnosis_part(caller: AnyCaller, public_id: MeasurementId, request: Request) -> Response:
    """The diagnosis loads apart from the page, because it is computed for each call."""
    values: dict[str, Any] = {"diagnosis": None, "refusal": None, "compared": get_comparison(caller, public_id)}
    try:
        values["diagnosis"] = get_diagnosis(caller, public_id, DiagnosisOptions())
    except InputError as error:
        values["refusal"] = error.cause
    return render(request, "measurement_diagnosis.html", comparison_chart=comparison_chart, **values)
