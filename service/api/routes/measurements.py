from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, HTTPException, Path, Query, Response
from sqlalchemy.orm import Session

from flanklab.model.curves import Curves
from flanklab.model.results import Evaluation
from flanklab.studies.diagnosis import Diagnosis, DiagnosisOptions, diagnose
from flanklab.vocabulary import Flank
from service.actions.access import Caller
from service.actions.measurements.comparison import compared
from service.actions.measurements.documents import (
    ComparedCurves,
    MeasurementRecord,
    MeasurementSummary,
    RecordedEvaluation,
)
from service.actions.measurements.reading import failure_of, record_of, recorded_evaluation, summary_of
from service.actions.paging import BY_ID, BY_TIME, Page
from service.actions.parameters import EvaluationsQuery, MeasurementsQuery, SourceQuery
from service.api.access.roles import AnyCaller, CurrentResources
from service.api.bodies.files import DOWNLOAD, download
from service.api.parameters import NoQuery
from service.api.problems import problems
from service.api.protocols import PDF, protocol_response
from service.store.columns import storable
from service.store.evaluations import results
from service.store.jobs.inputs import stored_measurement
from service.store.measurements import records, uploads
from service.store.measurements.tables import MeasurementRow

router = APIRouter(prefix="/measurements", tags=["measurements"])

MeasurementId = Annotated[str, Path(alias="id")]


@router.get("", responses=problems())
def list_measurements(
    caller: AnyCaller, query: Annotated[MeasurementsQuery, Query()], resources: CurrentResources
) -> Page[MeasurementSummary]:
    """Newest first, by `measured_at`; where a file states no time, by `received_at`."""
    selection = replace(query.selection(resources.settings.time_zone), sent_by=caller.only_sent_by)
    before = BY_TIME.read(query.cursor)
    with resources.database.reading() as session:
        rows = records.list_measurements(session, selection=selection, before=before, limit=query.limit + 1)
    return Page[MeasurementSummary](
        items=[summary_of(row) for row in rows[: query.limit]],
        next_cursor=BY_TIME.after_page(rows, query.limit, lambda row: (row.dated_at, row.id)),
    )


@router.get("/{id}", responses=problems(404))
def get_measurement(
    caller: AnyCaller, public_id: MeasurementId, _query: NoQuery, resources: CurrentResources
) -> MeasurementRecord:
    """The record, with the state of the latest request for it."""
    with resources.database.reading() as session:
        return record_of(session, _measurement(session, public_id, caller))


@router.get("/{id}/source", response_class=Response, responses={200: DOWNLOAD, **problems(404)})
def get_source(
    caller: AnyCaller, public_id: MeasurementId, query: Annotated[SourceQuery, Query()], resources: CurrentResources
) -> Response:
    """A file, byte for byte as it was sent."""
    with resources.database.reading() as session:
        files = uploads.load_files(session, upload_id=_measurement(session, public_id, caller).upload_id)
    if query.index >= len(files):
        raise HTTPException(404, f"the measurement's last file has the index {len(files) - 1}")
    return download(files[query.index])


@router.get("/{id}/evaluation", responses=problems(404, 409))
def get_evaluation(
    caller: AnyCaller, public_id: MeasurementId, _query: NoQuery, resources: CurrentResources
) -> Evaluation:
    """The result of the latest request. While that is pending, an earlier one does not stand in for it."""
    with resources.database.reading() as session:
        return results.evaluation_of_job(session, job_id=_finished_job_id(session, public_id, caller))


@router.get("/{id}/evaluations", responses=problems(404))
def list_evaluations(
    caller: AnyCaller,
    public_id: MeasurementId,
    query: Annotated[EvaluationsQuery, Query()],
    resources: CurrentResources,
) -> Page[RecordedEvaluation]:
    """Every result, the latest request first."""
    with resources.database.reading() as session:
        measurement = _measurement(session, public_id, caller)
        found = results.list_evaluations(
            session, measurement_id=measurement.id, before_job_id=BY_ID.read(query.cursor), limit=query.limit + 1
        )
    return Page[RecordedEvaluation](
        items=[recorded_evaluation(past, measurement) for past in found[: query.limit]],
        next_cursor=BY_ID.after_page(found, query.limit, lambda past: past.row.job_id),
    )


@router.get("/{id}/curves", responses=problems(404, 409))
def get_curves(caller: AnyCaller, public_id: MeasurementId, _query: NoQuery, resources: CurrentResources) -> Curves:
    """The data for plots of the current evaluation, each curve resolved to 1/65,534 of its own range."""
    with resources.database.reading() as session:
        return results.curves_of_job(session, job_id=_finished_job_id(session, public_id, caller))


@router.get("/{id}/report.pdf", response_class=Response, responses={200: PDF, **problems(404, 409)})
def get_report(caller: AnyCaller, public_id: MeasurementId, _query: NoQuery, resources: CurrentResources) -> Response:
    """The inspection protocol of the current evaluation, on A4. It is drawn for each call."""
    with resources.database.reading() as session:
        row, job_id = _measurement(session, public_id, caller), _finished_job_id(session, public_id, caller)
    return protocol_response(resources, row, job_id)


@router.get("/{id}/comparison", responses=problems(404, 409))
def get_comparison(
    caller: AnyCaller, public_id: MeasurementId, _query: NoQuery, resources: CurrentResources
) -> dict[Flank, ComparedCurves]:
    """This gear's measured and simulated single-flank curves, aligned, with their difference."""
    with resources.database.reading() as session:
        row, job_id = _measurement(session, public_id, caller), _finished_job_id(session, public_id, caller)
        found = compared(session, row, job_id, sent_by=caller.only_sent_by)
    if not found:
        raise HTTPException(404, "no flank of this part, serial and stage has both a measured and a simulated curve")
    return found


@router.get("/{id}/diagnosis", responses=problems(404, 409))
def get_diagnosis(
    caller: AnyCaller,
    public_id: MeasurementId,
    query: Annotated[DiagnosisOptions, Query()],
    resources: CurrentResources,
) -> Diagnosis:
    """What makes this gear roll unevenly: causes, orders and contact pattern. It is computed for each call."""
    with resources.database.reading() as session:
        job_id = _finished_job_id(session, public_id, caller)
    return diagnose(stored_measurement(resources.database, job_id), query)


def _measurement(session: Session, public_id: str, caller: Caller) -> MeasurementRow:
    """To a station, another sender's measurement does not exist."""
    row = records.find_measurement(session, public_id=storable(public_id), sent_by=caller.only_sent_by)
    if row is None:
        raise HTTPException(404, f"there is no measurement {public_id[:60]!r}")
    return row


def _finished_job_id(session: Session, public_id: str, caller: Caller) -> int:
    row = _measurement(session, public_id, caller)
    if row.status == "failed":
        raise HTTPException(409, f"the evaluation failed: {failure_of(session, row)}")
    if row.status != "done" or row.job_id is None:
        raise HTTPException(409, f"the evaluation is still {row.status}", {"Retry-After": "1"})
    return row.job_id
