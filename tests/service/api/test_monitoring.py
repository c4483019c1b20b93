"""/readyz and /metrics."""

import threading
from contextlib import contextmanager
from datetime import timedelta

import pytest
from fastapi.testclient import TestClient
from prometheus_client.parser import text_string_to_metric_families
from sqlalchemy import event, text, update

from service.actions.resources import Resources
from service.api.app import create_app
from service.api.monitoring import timed_check
from service.settings import Settings
from service.store.access import keys
from service.store.columns import now
from service.store.database import open_database
from service.store.jobs import lifecycle
from service.store.jobs.backlog import read_backlog
from service.store.jobs.tables import JobRow
from service.store.schema import upgrade_schema
from tests.servers import eventually, on_sqlite_only, running_postgres
from tests.service.support import (
    LEASE,
    LOCAL,
    MEASUREMENTS,
    PARTS,
    problem,
    queue_job,
    run_queued_jobs,
    small_gear,
    upload,
)


def scrape(client):
    """Each sample's value, by its name and the values of its labels."""
    response = client.get("/metrics")
    assert response.status_code == 200
    assert response.headers["content-type"] == "text/plain; version=0.0.4; charset=utf-8"
    families = text_string_to_metric_families(response.text)
    return {(sample.name, *sample.labels.values()): sample.value for family in families for sample in family.samples}


@contextmanager
def client_for(settings):
    with open_database(settings.database) as database:
        upgrade_schema(database)
        resources = Resources(settings, database)
        with TestClient(create_app(resources), **LOCAL) as client:
            yield client


def test_ready_only_with_this_versions_schema(idle_client, database):
    assert idle_client.get("/readyz").json() == {"status": "ok", "broker": None}

    for change, cause in (
        ("UPDATE alembic_version SET version_num = '9999'", "newer flanklab"),
        ("DELETE FROM alembic_version", "flanklab migrate"),
    ):
        with database.writing() as session:
            session.execute(text(change))
        refusal = problem(idle_client.get("/readyz"), 503)
        assert cause in refusal["cause"]
        assert database.name not in refusal["detail"]


def test_metrics_show_the_age_and_depth_of_each_queue(idle_client, database):
    queue_job(database, small_gear("done"))
    run_queued_jobs(database)
    running, failed, old, _fresh = (queue_job(database, small_gear(serial)) for serial in "abcd")
    with database.writing() as session:
        lifecycle.claim(session, job_id=running, lease=LEASE)
        lifecycle.fail(session, attempt=lifecycle.claim(session, job_id=failed, lease=LEASE), reason="broken")
        for job_id, hours in ((old, 1), (running, 5), (failed, 5)):
            session.execute(update(JobRow).where(JobRow.id == job_id).values(created_at=now() - timedelta(hours=hours)))

    samples = scrape(idle_client)

    assert samples["flanklab_queue_oldest_age_seconds", "uploads"] // 3600 == 1
    assert (samples["flanklab_jobs_queued", "uploads"], samples["flanklab_jobs_running", "uploads"]) == (2, 1)
    assert samples["flanklab_queue_oldest_age_seconds", "batches"] == samples["flanklab_jobs_queued", "batches"] == 0
    assert samples["flanklab_measurements_failed",] == samples["flanklab_database_up",] == 1
    assert ("flanklab_broker_up",) not in samples


@on_sqlite_only
def test_the_backlog_is_read_without_scanning_a_table(database):
    with database.reading() as session:
        connection, queries = session.connection(), []
        event.listen(connection, "before_cursor_execute", lambda *call: queries.append(call[2:4]))
        read_backlog(session)
        plans = [connection.exec_driver_sql(f"EXPLAIN QUERY PLAN {sql}", values).one() for sql, values in queries[:]]

    assert {plan.detail.split()[0] for plan in plans} == {"SEARCH"}


@on_sqlite_only
def test_requests_are_counted_by_route_and_no_callers_text_is_shown(idle_client, database):
    upload(idle_client, small_gear("secret-serial"), station="secret-station")
    for path in (f"{PARTS}/secret-1", f"{PARTS}/secret/2", "/secret"):
        idle_client.get(path)
    idle_client.request("SECRET", "/healthz")
    with database.writing() as session:
        keys.create_key(session, name="secret-key", role="admin")
    idle_client.get(MEASUREMENTS)

    samples = scrape(idle_client)

    assert {key[1:]: value for key, value in samples.items() if key[0] == "flanklab_http_requests_total"} == {
        ("POST", MEASUREMENTS, "202"): 1,
        ("GET", MEASUREMENTS, "401"): 1,
        ("GET", PARTS + "/{number}", "404"): 2,
        ("GET", "other", "404"): 1,
        ("other", "/healthz", "405"): 1,
    }
    assert samples["flanklab_http_request_duration_seconds_count", "POST", MEASUREMENTS] == 1
    assert "secret" not in idle_client.get("/metrics").text.lower()
    assert idle_client.get("/readyz").status_code == 200


@on_sqlite_only
def test_a_defect_is_counted_as_a_500(idle_client):
    idle_client.app.add_api_route("/defect", lambda: 1 / 0)
    idle_client.get("/defect")

    assert scrape(idle_client)["flanklab_http_requests_total", "GET", "/defect", "500"] == 1


@on_sqlite_only
def test_a_broker_outage_is_reported_but_leaves_the_service_ready(settings, broker):
    def check_degraded():
        response = client.get("/readyz")
        assert (response.status_code, response.json()) == (200, {"status": "degraded", "broker": "down"})

    with client_for(settings.model_copy(update={"broker_url": broker.url})) as client:
        assert client.get("/readyz").json() == {"status": "ok", "broker": "up"}
        assert scrape(client)["flanklab_broker_up",] == 1
        with broker.frozen():
            check_degraded()
        broker.stop()
        check_degraded()
        assert scrape(client)["flanklab_broker_up",] == 0


@pytest.mark.usefixtures("postgres", "own_settings")
def test_both_answer_while_the_database_is_away_and_recover():
    with running_postgres() as server, client_for(Settings(database_url=server.new_database())) as client:
        server.stop()
        assert problem(client.get("/readyz"), 503)["cause"] == "the database is not available"
        samples = scrape(client)
        assert samples["flanklab_database_up",] == 0
        assert ("flanklab_queue_oldest_age_seconds", "uploads") not in samples

        server.start()
        assert client.get("/readyz").status_code == 200
        assert scrape(client)["flanklab_database_up",] == 1


@on_sqlite_only
def test_a_silent_database_hangs_no_call_and_is_asked_only_once(idle_client, database, monkeypatch):
    thawed, askers, reading = threading.Event(), [], database.reading

    def reading_once_thawed():
        askers.append(threading.current_thread())
        thawed.wait()
        return reading()

    monkeypatch.setattr(timed_check, "TIMEOUT_SECONDS", 0.1)
    monkeypatch.setattr(database, "reading", reading_once_thawed)
    for _ in range(3):
        problem(idle_client.get("/readyz"), 503)
        assert scrape(idle_client)["flanklab_database_up",] == 0
    assert len(askers) == 2

    thawed.set()
    eventually(lambda: idle_client.get("/readyz").status_code == 200, "readiness")
