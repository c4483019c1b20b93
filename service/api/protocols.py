"""A stored evaluation as a PDF protocol."""

import re

from fastapi import Response

from flanklab import InputError, Part
from service.actions.measurements.caveats import registry_caveats
from service.actions.resources import Resources
from service.store.database import Database
from service.store.evaluations import results
from service.store.jobs import lifecycle
from service.store.jobs.inputs import stored_measurement
from service.store.measurements import uploads
from service.store.measurements.tables import MeasurementRow
from service.store.parts import revisions

# What `protocol_response` answers with, for a route's `responses`.
PDF = {"content": {"application/pdf": {"schema": {"type": "string", "format": "binary"}}}}


def protocol_response(resources: Resources, row: MeasurementRow, job_id: int) -> Response:
    from flanklab.report.pdf import Source, Subject, protocol_pdf

    with resources.database.reading() as session:
        evaluation = results.evaluation_of_job(session, job_id=job_id)
        curves = results.curves_of_job(session, job_id=job_id)
        files = uploads.describe_files(session, upload_id=row.upload_id)
        revision_id = lifecycle.get_job(session, job_id=job_id).part_revision_id
        revision = revisions.revisions_by_id(session, ids=[revision_id])[0] if revision_id else None
        caveats = registry_caveats(session, row, job_id)
    subject = Subject(
        evaluation,
        curves,
        revisions.part_of(revision) if revision else _part_in_files(resources.database, job_id),
        tuple(Source(file.name, file.sha256) for file in files),
        row.station,
        row.stage,
        row.measured_at.astimezone(resources.settings.time_zone) if row.measured_at else None,
        row.public_id,
        revision.revision if revision else None,
        caveats,
    )
    labels = (re.sub(r"[^A-Za-z0-9._-]+", "_", label)[:40] for label in (evaluation.part, evaluation.serial) if label)
    name = "-".join(["protocol", *labels, row.public_id])
    headers = {"Content-Disposition": f'inline; filename="{name}.pdf"', "X-Content-Type-Options": "nosniff"}
    return Response(protocol_pdf([subject]), headers=headers, media_type="application/pdf")


def _part_in_files(database: Database, job_id: int) -> Part | None:
    """A later version may refuse files that an earlier one graded. Their protocol then only lacks the gear data."""
    try:
        return stored_measurement(database, job_id).part
    except InputError:
        return None
