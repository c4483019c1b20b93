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


def _migrated(**place):
    empty = {name: field.get_default(call_default_factory=True) for name, field in Settings.model_fields.items()}
    settings = Settings(**empty | place)
    with open_database(settings.database) as database:
        upgrade_schema(database)
    return settings


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory):
    """The folder of a migrated database. Copying it is quicker than migrating for each test."""
    return _migrated(data_dir=tmp_path_factory.mktemp("template")).data_dir


@pytest.fixture(scope="session")
def postgres_template(postgres):
    _migrated(database_url=(url := postgres.new_database()))
    return url


@pytest.fixture(params=["sqlite", "postgresql"])
def settings(request, tmp_path, own_settings):
    """Settings for a new database, once of each kind. It has its tables only where the test asks for `database`."""
    url, with_tables = None, "database" in request.fixturenames
    if request.param == "postgresql":
        template = request.getfixturevalue("postgres_template") if with_tables else None
        url = request.getfixturevalue("postgres").new_database(template)
    elif with_tables:
        shutil.copytree(request.getfixturevalue("sqlite_template"), tmp_path / "data")
    return Settings(data_dir=tmp_path / "data", database_url=url, time_zone="Europe/Berlin")


@pytest.fixture
def database(settings):
    with open_database(settings.database) as opened:
        yield opened


# For tests in which the kind of database plays no part.
on_sqlite_only = pytest.mark.parametrize("settings", ["sqlite"], indirect=True)
