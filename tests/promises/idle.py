"""The service with no runner and no schedule, so that opening a database changes nothing in it."""

from contextlib import contextmanager

from fastapi.testclient import TestClient

from service.api.backend import Backend
from service.api.intake import Intake
from service.web.site import create_site
from tests.service.support import LOCAL, run_queued_jobs
from workers.batches import feed_batches


@contextmanager
def idle_service(settings, database, tables=None):
    intake = Intake(database, lambda _job_id, _queue: None, settings.time_zone, tables)
    with TestClient(create_site(Backend(settings, database, intake)), **LOCAL) as client:
        yield client


def work_off(database):
    """Every job, and every batch."""
    run_queued_jobs(database)
    while feed_batches(database):
        run_queued_jobs(database)
