"""The service with no runner and no schedule, so that opening a database changes nothing in it."""

from contextlib import contextmanager

from fastapi.testclient import TestClient

from service.actions.resources import Resources
from service.web.site import create_site
from tests.service.support import LOCAL, run_queued_jobs
from workers.batches import feed_batches


@contextmanager
def idle_service(settings, database, tables=None):
    with TestClient(create_site(Resources(settings, database, tables)), **LOCAL) as client:
        yield client


def work_off(database):
    """Every job, and every batch."""
    run_queued_jobs(database)
    while feed_batches(database):
        run_queued_jobs(database)
