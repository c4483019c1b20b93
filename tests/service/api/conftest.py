import pytest
from fastapi.testclient import TestClient

from service.actions.resources import Resources, open_resources
from service.api.app import create_app
from tests.service.support import LOCAL
from workers.dispatch import dispatching


@pytest.fixture
def client(settings, database):
    """The API with its embedded runner."""
    with open_resources(settings, dispatching) as resources, TestClient(create_app(resources), **LOCAL) as client:
        yield client


@pytest.fixture
def idle_client(settings, database):
    """The API with no runner: a job runs when the test says so."""
    with TestClient(create_app(Resources(settings, database)), raise_server_exceptions=False, **LOCAL) as client:
        yield client
