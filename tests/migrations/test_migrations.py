from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import inspect, text

from flanklab import InputError
from service.store.database import open_database
from service.store.measurements.tables import MeasurementRow
from service.store.schema import ensure_schema, upgrade_schema

MODELS = MeasurementRow.metadata


def test_the_migrations_build_what_the_models_say(database):
    with database.reading() as session:
        context = MigrationContext.configure(session.connection(), opts={"compare_server_default": True})
        assert compare_metadata(context, MODELS) == []
        # Alembic does not compare primary keys.
        for name, table in MODELS.tables.items():
            key = inspect(session.connection()).get_pk_constraint(name)["constrained_columns"]
            assert key == table.primary_key.columns.keys()


def test_of_two_upgrades_at_once_one_does_the_work(settings):
    with open_database(settings.database) as database, ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(upgrade_schema, [database, database])) == [False, True]


def test_a_failed_upgrade_leaves_nothing_behind(settings):
    with open_database(settings.database) as database:
        with database.writing() as session:
            session.execute(text("CREATE TABLE jobs (title TEXT)"))

        with pytest.raises(InputError, match="already exists"):
            upgrade_schema(database)

        with database.reading() as session:
            assert inspect(session.connection()).get_table_names() == ["jobs"]


def test_a_newer_schema_is_refused(database):
    with database.writing() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))

    for step in (upgrade_schema, ensure_schema):
        with pytest.raises(InputError, match="newer flanklab"):
            step(database)
