"""One measurement: the verdict, and all that stands behind it."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from fastapi import HTTPException, Query, Request, Response

from flanklab import InputError
from flanklab.model.curves import Curves
from flanklab.model.results import Evaluation
from flanklab.report import sheets
from flanklab.studies.diagnosis import DiagnosisOptions
from service.actions.access import Caller
from service.actions.measurements.caveats import registry_caveats
from service.actions.measurements.documents import MeasurementRecord, MeasurementSummary
from service.actions.parameters import EvaluationsQuery, MeasurementsQuery, Parameters
from service.actions.resources import Resources
from service.api.access.roles import AnyCaller, CurrentResources
from service.api.routes import measurements as api
from service.store.measurements.records import find_measurement
from service.web import roll_charts
from service.web.pitch_charts import pitch_charts
from service.web.rendering import page_router, render
from service.web.trace_panels import AXIS_PX, trace_panels

router = page_router()

_MOST_COLUMNS = 8
_MOST_CANDIDATES = 20


class ViewQuery(Parameters):
    overlay: str = ""
    teeth: Literal["some", "all"] = "some"


@dataclass(frozen=True)
class Shown:
    record: MeasurementRecord
    evaluation: Evaluation
    curves: Curves


@router.get("/measurements/{id}")
def measurement_page(
    caller: AnyCaller,
    public_id: api.MeasurementId,
    query: Annotated[ViewQuery, Query()],
    request: Request,
    resources: CurrentResources,
) -> Response:
    record = api.get_measurement(caller, public_id, Parameters(), resources)
    history = api.list_evaluations(caller, public_id, EvaluationsQuery(), resources)
    if record.status != "done":
        return render(request, "measurement_pending.html", record=record, history=history)
    own = _shown(caller, public_id, resources)
    other = _shown(caller, query.overlay, resources) if query.overlay else None
    return render(
        request,
        "measurement.html",
        record=record,
        history=history,
        evaluation=own.evaluation,
        verdict=sheets.verdict_text(own.evaluation, _caveats(resources, record)),
        other=other,
        query=query,
        candidates=_overlay_candidates(caller, record, resources),
        sheets=sheets,
        axis_px=AXIS_PX,
        **_charts(own, other, None if query.teeth == "all" else _MOST_COLUMNS),
    )


@router.get("/measurements/{id}/diagnosis")
def diagnosis_part(
    caller: AnyCaller, public_id: api.MeasurementId, request: Request, resources: CurrentResources
) -> Response:
    """Apart from the page, because it is computed for each call."""
    diagnosis, refusal, compared = None, None, {}
    try:
        diagnosis = api.get_diagnosis(caller, public_id, DiagnosisOptions(), resources)
    except InputError as error:
        refusal = error.cause
    try:
        compared = api.get_comparison(caller, public_id, Parameters(), resources)
    except HTTPException as error:
        if error.status_code != 404:
            raise
    values: dict[str, Any] = {"diagnosis": diagnosis, "refusal": refusal, "compared": compared}
    return render(request, "measurement_diagnosis.html", comparison_chart=roll_charts.comparison_chart, **values)


def _shown(caller: Caller, public_id: str, resources: Resources) -> Shown:
    call = (caller, public_id, Parameters(), resources)
    return Shown(api.get_measurement(*call), api.get_evaluation(*call), api.get_curves(*call))


def _caveats(resources: Resources, record: MeasurementRecord) -> tuple[str, ...]:
    with resources.database.reading() as session:
        row = find_measurement(session, public_id=record.id)
        return registry_caveats(session, row, row.job_id) if row and row.job_id else ()


def _overlay_candidates(caller: Caller, record: MeasurementRecord, resources: Resources) -> list[MeasurementSummary]:
    """The same gear first, then the latest of its part."""
    found: dict[str, MeasurementSummary] = {}
    for serial in dict.fromkeys([record.serial, None]):
        query = MeasurementsQuery.model_construct(part=record.part, serial=serial, limit=_MOST_CANDIDATES)
        found |= {each.id: each for each in api.list_measurements(caller, query, resources).items}
    return [each for each in found.values() if each.id != record.id and each.status == "done"]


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
