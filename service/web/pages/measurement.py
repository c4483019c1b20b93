"""One measurement: the verdict, and all that stands behind it."""

from typing import Annotated, Any, Literal

from fastapi import Query, Request, Response

from flanklab import InputError
from flanklab.report import sheets
from flanklab.studies.diagnosis import DiagnosisOptions
from service.actions.measurements.comparison import get_comparison
from service.actions.measurements.reading import get_diagnosis
from service.actions.measurements.views import Shown, view_measurement
from service.actions.parameters import Parameters
from service.api.access.roles import AnyCaller
from service.api.parameters import MeasurementId
from service.web import roll_charts
from service.web.pitch_charts import pitch_charts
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
    return render(
        request,
        "measurement.html",
        record=view.record,
        history=view.history,
        evaluation=view.own.evaluation,
        verdict=sheets.verdict_text(view.own.evaluation, view.caveats),
        other=view.overlaid,
        query=query,
        candidates=view.overlay_candidates,
        sheets=sheets,
        axis_px=AXIS_PX,
        **_charts(view.own, view.overlaid, None if query.teeth == "all" else _MOST_COLUMNS),
    )


@router.get("/measurements/{id}/diagnosis")
def diagnosis_part(caller: AnyCaller, public_id: MeasurementId, request: Request) -> Response:
    """The diagnosis loads apart from the page, because it is computed for each call."""
    values: dict[str, Any] = {"diagnosis": None, "refusal": None, "compared": get_comparison(caller, public_id)}
    try:
        values["diagnosis"] = get_diagnosis(caller, public_id, DiagnosisOptions())
    except InputError as error:
        values["refusal"] = error.cause
    return render(request, "measurement_diagnosis.html", comparison_chart=roll_charts.comparison_chart, **values)


def _charts(own: Shown, other: Shown | None, most_columns: int | None) -> dict[str, Any]:
    traces = {}
    for kind in ("profile", "helix"):
        if chart := sheets.trace_chart(kind, own.evaluation, own.curves, most_columns):
            overlaid = sheets.trace_chart(kind, other.evaluation, other.curves) if other else None
            traces[kind] = trace_panels(chart, overlaid)
    rolls = {}
    for flank, roll in (own.evaluation.single_flank or {}).items():
        curve, other_curve = own.curves.single_flank[flank], other.curves.single_flank.get(flank) if other else None
        other_roll = (other.evaluation.single_flank or {}).get(flank) if other else None
        rolls[flank] = {
            "Kinematic deviation": roll_charts.kinematic_chart(curve, other_curve),
            "Dynamic deviation": roll_charts.dynamic_chart(curve, other_curve),
            "Order spectrum": roll_charts.order_chart(roll.orders, other_roll.orders if other_roll else ()),
        }
    return {"traces": traces, "pitch": pitch_charts(own.curves, other.curves if other else None), "rolls": rolls}
