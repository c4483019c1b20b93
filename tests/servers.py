"""The fixtures made of private servers, and the one place from which tests import the helpers for them."""

import shutil

import pytest

from service.settings import Settings
from service.store.database import open_database
from service.store.schema import upgrade_schema
from tests.private_servers import Redis, postgres_programs, running_postgres
from tests.processes import (  # noqa: F401
    FLANKLAB,
    PATIENCE_SECONDS,
    Process,
    environment,
    eventually,
    free_port,
    run_flanklab,
    serving,
    start_flanklab,
)


@pytest.fixture(scope="session")
def postgres():
    if postgres_programs() is None:
        pytest.skip("PostgreSQL is not installed")
    with running_postgres() as server:
        yield server


@pytest.fixture
def broker(tmp_path):
    if not shutil.which("redis-server"):
        pytest.skip("Redis is not installed")
    with Redis(tmp_path) as server:
        yield server


@pytest.fixture
def own_settings(monkeypatch):
    """Keeps a developer's FLANKLAB_* variables, and so their data, out of a test."""
    for name in Settings.model_fields:
        monkeypatch.delenv(f"FLANKLAB_{name.upper()}", raising=False)


@pytest.fixture(params=["sqlite", "postgresql"])
def settings(request, tmp_path, own_settings):
    """Settings for an empty database, once of each kind."""
    url = request.getfixturevalue("postgres").new_database() if request.param == "postgresql" else None
    return Settings(data_dir=tmp_path / "data", database_url=url, time_zone="Europe/Berlin")


@pytest.fixture
def database(settings):
    with open_database(settings.database) as opened:
        upgrade_schema(opened)
        yield opened


# For tests in which the kind of database plays no part.
on_sqlite_only = pytest.mark.parametrize("settings", ["sqlite"], indirect=True)
