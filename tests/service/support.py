"""What the service's tests share."""

import json
from datetime import timedelta

from sqlalchemy import func, select

from flanklab.readers import SourceFile
from service.actions.access import Caller
from service.actions.measurements.intake import take_upload
from service.actions.parameters import UploadQuery
from service.actions.resources import Resources
from service.settings import Settings
from service.store.jobs import lifecycle
from tests.example_gear import example_document
from workers.run_job import run_job

MEASUREMENTS = "/api/v1/measurements"
PARTS = "/api/v1/parts"
# For a TestClient, which by default calls from nowhere and names a foreign host.
LOCAL = {"base_url": "http://127.0.0.1", "client": ("127.0.0.1", 50000)}
LEASE = timedelta(hours=1)
G24 = example_document()["part"]


def gear(serial="0417", *, scale=1.0, **members):
    """A file's bytes. The gear passes its class 7 at scale 1, and fails at scale 4."""
    return json.dumps(example_document(serial, scale=scale) | members).encode()


def small_gear(serial="0417", **members):
    """Runout alone, for tests that need many uploads."""
    return json.dumps(
        {"format": "flanklab/1", "serial": serial, "part": G24, "runout_um": [0, 5] * 12} | members
    ).encode()


def upload(client, content, **query):
    """As `curl --data-binary` sends it."""
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    return client.post(MEASUREMENTS, content=content, params=query, headers=headers)


def problem(response, status):
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    assert response.json()["status"] == status
    return response.json()


def queue_job(database, content, **query):
    """The id of a stored job that no runner has been told of."""
    caller = Caller(Resources(Settings.model_construct(), database), None, "admin")
    return take_upload(caller, [SourceFile("gear.json", content)], UploadQuery(**query)).job_ids[0]


def run_queued_jobs(database):
    while True:
        with database.reading() as session:
            job_id = lifecycle.next_queued_job_id(session)
        if job_id is None:
            return
        run_job(database, job_id, LEASE)


def rows(database, model):
    with database.reading() as session:
        return session.scalars(select(model).order_by(*model.__table__.primary_key)).all()


def count(database, model):
    with database.reading() as session:
        return session.scalar(select(func.count()).select_from(model))
