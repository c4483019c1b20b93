import pytest
from fastapi.testclient import TestClient

from service.api.app import create_app
from service.api.backend import Backend, open_backend
from service.api.intake import Intake
from tests.service.support import LOCAL


@pytest.fixture
def client(settings, database):
    """The API with its embedded runner."""
    with open_backend(settings) as backend, TestClient(create_app(backend), **LOCAL) as client:
        yield client


@pytest.fixture
def idle_client(settings, database):
    """The API with no runner: a job runs when the test says so."""
    intake = Intake(database, lambda _job_id, _queue: None, settings.time_zone)
    with TestClient(create_app(Backend(settings, database, intake)), raise_server_exceptions=False, **LOCAL) as client:
        yield client
