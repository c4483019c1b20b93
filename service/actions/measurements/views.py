"""A measurement with all that stands behind its verdict, gathered in one session for its page or its protocol."""

import re
from dataclasses import dataclass

from sqlalchemy.orm import Session

from flanklab import InputError, Part
from flanklab.model.curves import Curves
from flanklab.model.results import Evaluation
from flanklab.readers import SourceFile
from service.actions.access import EVERYONE, Caller
from service.actions.measurements.documents import MeasurementRecord, MeasurementSummary, RecordedEvaluation
from service.actions.measurements.reading import find_evaluated, find_visible, history_of, record_of
from service.actions.paging import Page
from service.actions.parameters import EvaluationsQuery
from service.store.database import Database
from service.store.evaluations.results import curves_of_job, evaluation_of_job
from service.store.jobs import lifecycle
from service.store.jobs.inputs import stored_measurement
from service.store.measurements.records import Selection, list_measurements
from service.store.measurements.tables import MeasurementRow
from service.store.parts import revisions

_MOST_CANDIDATES = 20


@dataclass(frozen=True)
class Shown:
    record: MeasurementRecord
    evaluation: Evaluation
    curves: Curves


@dataclass(frozen=True)
class MeasurementView:
    record: MeasurementRecord
    history: Page[RecordedEvaluation]
    # The rest stays empty until the latest request has a result.
    own: Shown | None = None
    overlaid: Shown | None = None
    caveats: tuple[str, ...] = ()
    overlay_candidates: tuple[MeasurementSummary, ...] = ()


def view_measurement(caller: Caller, public_id: str, overlay_id: str = "") -> MeasurementView:
    with caller.reading(EVERYONE) as session:
        row = find_visible(session, caller, public_id)
        record, history = record_of(session, row), history_of(session, row, EvaluationsQuery())
        if row.status != "done" or row.job_id is None:
            return MeasurementView(record, history)
        current = next((each for each in history.items if each.current), None)
        own = _shown(session, row, row.job_id, current)
        overlaid = _shown(session, *find_evaluated(session, caller, overlay_id)) if overlay_id else None
        caveats = _registry_caveats(session, row, row.job_id)
        return MeasurementView(record, history, own, overlaid, caveats, _overlay_candidates(session, caller, row))


def draw_protocol(caller: Caller, public_id: str) -> SourceFile:
    """Draw the inspection protocol of the current evaluation as a PDF, with a file name of plain characters."""
    from flanklab.report.pdf import Source, Subject, protocol_pdf

    with caller.reading(EVERYONE) as session:
        row, job_id = find_evaluated(session, caller, public_id)
        shown, caveats = _shown(session, row, job_id), _registry_caveats(session, row, job_id)
        revision_id = lifecycle.get_job(session, job_id=job_id).part_revision_id
        revision = revisions.revisions_by_id(session, ids=[revision_id])[0] if revision_id else None
    evaluation, resources = shown.evaluation, caller.resources
    subject = Subject(
        evaluation,
        shown.curves,
        revisions.part_of(revision) if revision else _part_in_files(resources.database, job_id),
        tuple(Source(file.name, file.sha256) for file in shown.record.files),
        row.station,
        row.stage,
        row.measured_at.astimezone(resources.settings.time_zone) if row.measured_at else None,
        row.public_id,
        revision.revision if revision else None,
        caveats,
    )
    labels = (re.sub(r"[^A-Za-z0-9._-]+", "_", label)[:40] for label in (evaluation.part, evaluation.serial) if label)
    return SourceFile("-".join(["protocol", *labels, row.public_id]) + ".pdf", protocol_pdf([subject]))


def _shown(session: Session, row: MeasurementRow, job_id: int, unpacked: Evaluation | None = None) -> Shown:
    evaluation = unpacked or evaluation_of_job(session, job_id=job_id)
    return Shown(record_of(session, row), evaluation, curves_of_job(session, job_id=job_id))


def _registry_caveats(session: Session, row: MeasurementRow, job_id: int) -> tuple[str, ...]:
    """Say what the registry has against a stored verdict, which the evaluation itself could not know."""
    newest = revisions.find_revision(session, number=row.part_number) if row.part_number else None
    if newest is None:
        return ()
    job, tolerance, caveats = lifecycle.get_job(session, job_id=job_id), revisions.part_of(newest).tolerance, []
    if job.part_revision_id != newest.id:
        caveats.append(f"Not judged by the part as it is registered now (revision {newest.revision}).")
    if tolerance.class_ is not None and job.class_asked not in (None, tolerance.class_):
        caveats.append(f"Judged by class {job.class_asked}, as was asked; the part has class {tolerance.class_}.")
    if job.standard_asked not in (None, tolerance.standard):
        caveats.append(f"Judged by {job.standard_asked}, as was asked; the part has {tolerance.standard}.")
    return tuple(caveats)


def _overlay_candidates(session: Session, caller: Caller, row: MeasurementRow) -> tuple[MeasurementSummary, ...]:
    """List the same gear's other results first, and then the latest of its part."""
    found: dict[int, MeasurementRow] = {}
    for serial in dict.fromkeys([row.serial, None]):
        selection = Selection(part=row.part_number, serial=serial, sent_by=caller.only_sent_by)
        found |= {each.id: each for each in list_measurements(session, selection=selection, limit=_MOST_CANDIDATES)}
    return tuple(MeasurementSummary.of(each) for each in found.values() if each.id != row.id and each.status == "done")


def _part_in_files(database: Database, job_id: int) -> Part | None:
    """Read the part from the files. A later version may refuse them, and the protocol then lacks the gear data."""
    try:
        return stored_measurement(database, job_id).part
    except InputError:
        return None
