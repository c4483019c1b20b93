from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query, Response

from flanklab.model.curves import Curves
from flanklab.model.results import Evaluation
from flanklab.studies.diagnosis import Diagnosis, DiagnosisOptions
from flanklab.vocabulary import Flank
from service.actions.measurements import comparison, lists, reading, views
from service.actions.measurements.documents import (
    ComparedCurves,
    MeasurementRecord,
    MeasurementSummary,
    RecordedEvaluation,
)
from service.actions.paging import Page
from service.actions.parameters import EvaluationsQuery, MeasurementsQuery, SourceQuery
from service.api.access.roles import AnyCaller
from service.api.bodies.files import DOWNLOAD, download
from service.api.parameters import MeasurementId, NoQuery
from service.api.problems import problems

router = APIRouter(prefix="/measurements", tags=["measurements"])

_PDF = {"content": {"application/pdf": {"schema": {"type": "string", "format": "binary"}}}}


@router.get("", response_model=Page[MeasurementSummary], responses=problems())
def list_measurements(caller: AnyCaller, query: Annotated[MeasurementsQuery, Query()]) -> Any:
    """Newest first, by `measured_at`; where a file states no time, by `received_at`."""
    return lists.list_measurements(caller, query)


@router.get("/{id}", responses=problems(404))
def get_measurement(caller: AnyCaller, public_id: MeasurementId, _query: NoQuery) -> MeasurementRecord:
    """The record, with the state of the latest request for it."""
    return reading.get_measurement(caller, public_id)


@router.get("/{id}/source", response_class=Response, responses={200: DOWNLOAD, **problems(404)})
def get_source(caller: AnyCaller, public_id: MeasurementId, query: Annotated[SourceQuery, Query()]) -> Response:
    """A file, byte for byte as it was sent."""
    return download(reading.get_source(caller, public_id, query.index))


@router.get("/{id}/evaluation", responses=problems(404, 409))
def get_evaluation(caller: AnyCaller, public_id: MeasurementId, _query: NoQuery) -> Evaluation:
    """The result of the latest request. While that is pending, an earlier one does not stand in for it."""
    return reading.get_evaluation(caller, public_id)


@router.get("/{id}/evaluations", responses=problems(404))
def list_evaluations(
    caller: AnyCaller, public_id: MeasurementId, query: Annotated[EvaluationsQuery, Query()]
) -> Page[RecordedEvaluation]:
    """Every result, the latest request first."""
    return reading.list_evaluations(caller, public_id, query)


@router.get("/{id}/curves", responses=problems(404, 409))
def get_curves(caller: AnyCaller, public_id: MeasurementId, _query: NoQuery) -> Curves:
    """The data for plots of the current evaluation, each curve resolved to 1/65,534 of its own range."""
    return reading.get_curves(caller, public_id)


@router.get("/{id}/report.pdf", response_class=Response, responses={200: _PDF, **problems(404, 409)})
def get_report(caller: AnyCaller, public_id: MeasurementId, _query: NoQuery) -> Response:
    """The inspection protocol of the current evaluation, on A4. It is drawn for each call."""
    file = views.draw_protocol(caller, public_id)
    headers = {"Content-Disposition": f'inline; filename="{file.name}"', "X-Content-Type-Options": "nosniff"}
    return Response(file.content, headers=headers, media_type="application/pdf")


@router.get("/{id}/comparison", responses=problems(404, 409))
def get_comparison(caller: AnyCaller, public_id: MeasurementId, _query: NoQuery) -> dict[Flank, ComparedCurves]:
    """This gear's measured and simulated single-flank curves, aligned, with their difference."""
    if not (found := comparison.get_comparison(caller, public_id)):
        raise HTTPException(404, "no flank of this part, serial and stage has both a measured and a simulated curve")
    return found


@router.get("/{id}/diagnosis", responses=problems(404, 409))
def get_diagnosis(
    caller: AnyCaller, public_id: MeasurementId, query: Annotated[DiagnosisOptions, Query()]
) -> Diagnosis:
    """What makes this gear roll unevenly: causes, orders and contact pattern. It is computed for each call."""
    return reading.get_diagnosis(caller, public_id, query)
