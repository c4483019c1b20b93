import pytest

from service.store.batches import runs
from service.store.batches.tables import BatchRow
from service.store.evaluations.tables import EvaluationRow
from service.store.jobs import lifecycle
from service.store.jobs.tables import JobRow
from tests.servers import eventually, on_sqlite_only
from tests.service.support import (
    G24,
    LEASE,
    MEASUREMENTS,
    PARTS,
    count,
    problem,
    queue_job,
    rows,
    run_queued_jobs,
    small_gear,
    upload,
)
from workers.batches import feed_batches
from workers.run_job import run_attempt

BATCHES = "/api/v1/batches"
# The runout of `small_gear` passes class 7 and fails class 1.
STRICT = G24 | {"tolerance": {"class": 1}}
PART = f"{PARTS}/{G24['number']}"


def stored(client, database, serials="a", **query):
    ids = [upload(client, small_gear(serial), **query).json()["id"] for serial in serials]
    run_queued_jobs(database)
    return ids


def start(client, body):
    response = client.post(BATCHES, json=body)
    assert response.status_code == 202, response.text
    return response.headers["Location"]


def work(database):
    while feed_batches(database):
        run_queued_jobs(database)


def run(client, database, body):
    address = start(client, body)
    work(database)
    return client.get(address).json()


def verdicts(client):
    return {item["serial"]: item["verdict"] for item in client.get(MEASUREMENTS).json()["items"]}


def history(client, measurement_id):
    return client.get(f"{MEASUREMENTS}/{measurement_id}/evaluations").json()["items"]


def test_a_part_registered_after_the_upload_flips_the_selection_alone(idle_client, database):
    a, b = stored(idle_client, database, "ab", stage="honed")
    stored(idle_client, database, "c")
    idle_client.put(PART, json=STRICT)

    batch = run(idle_client, database, {"stage": "honed"})

    assert (batch["status"], batch["total"], batch["processed"], batch["flipped"]) == ("done", 2, 2, 2)
    assert batch["flips"] == [{"from": "pass", "to": "fail", "count": 2}]
    assert verdicts(idle_client) == {"a": "fail", "b": "fail", "c": "pass"}
    assert [(each["current"], each["part_revision"]) for each in history(idle_client, a)] == [(True, 1), (False, None)]
    first = idle_client.get(f"{BATCHES}/1/measurements", params={"limit": 1}).json()
    second = idle_client.get(f"{BATCHES}/1/measurements", params={"cursor": first["next_cursor"]}).json()
    assert [(item["id"], item["to"]) for item in first["items"] + second["items"]] == [(b, "fail"), (a, "fail")]
    assert idle_client.get(BATCHES).json()["items"] == [batch]


def test_a_dry_run_reports_and_changes_nothing(idle_client, database):
    stored(idle_client, database)

    batch = run(idle_client, database, {"class": 1, "dry_run": True})

    assert batch["flips"] == [{"from": "pass", "to": "fail", "count": 1}]
    assert (verdicts(idle_client), count(database, EvaluationRow)) == ({"a": "pass"}, 1)


def test_selection_and_revision_are_fixed_and_jobs_come_in_a_window(idle_client, database, monkeypatch):
    monkeypatch.setattr("workers.batches.OPEN_JOBS_PER_BATCH", 2)
    stored(idle_client, database, "abc")
    idle_client.put(PART, json=STRICT)
    address = start(idle_client, {"verdict": "pass"})
    idle_client.put(PART, json=G24)
    stored(idle_client, database, "d")

    feed_batches(database)
    feed_batches(database)
    assert count(database, JobRow) == 4 + 2
    assert set(verdicts(idle_client).values()) == {"pass"}
    run_queued_jobs(database)
    assert [idle_client.get(address).json()[key] for key in ("status", "processed")] == ["running", 2]
    work(database)

    assert verdicts(idle_client) == {"a": "fail", "b": "fail", "c": "fail", "d": "pass"}


def test_an_upload_s_options_outlast_a_batch_that_overrode_them(idle_client, database):
    idle_client.put(f"{PARTS}/other", json=G24 | {"number": "other"})
    (a,) = stored(idle_client, database, part="other", uncertainty_um=0.5, **{"class": 8})

    run(idle_client, database, {"class": 1})
    run(idle_client, database, {})

    found = [
        (each["class_required"], each["part"], each["options"]["uncertainty_um"]) for each in history(idle_client, a)
    ]
    assert found == [(8, "other", 0.5), (1, "other", 0.5), (8, "other", 0.5)]


@pytest.mark.parametrize("fed_first", [True, False])
def test_a_newer_upload_wins(idle_client, database, fed_first):
    (a,) = stored(idle_client, database)
    address = start(idle_client, {"class": 1})
    if fed_first:
        feed_batches(database)
    upload(idle_client, small_gear("a"), **{"class": 9})
    work(database)

    assert idle_client.get(address).json()["superseded"] == 1
    assert [(each["current"], each["class_required"]) for each in history(idle_client, a)] == [(True, 9), (False, 7)]


@pytest.mark.parametrize("order", [(2, 3), (3, 2)])
def test_the_later_of_two_batches_wins_in_either_order(idle_client, database, order):
    (a,) = stored(idle_client, database)
    start(idle_client, {"class": 9})
    start(idle_client, {"class": 1})
    feed_batches(database)

    for job_id in order:
        with database.writing() as session:
            attempt = lifecycle.claim(session, job_id=job_id, lease=LEASE)
        run_attempt(database, attempt)

    assert idle_client.get(f"{MEASUREMENTS}/{a}/evaluation").json()["class_required"] == 1


def test_a_repeat_after_a_batch_gets_what_it_asks_for(idle_client, database):
    (a,) = stored(idle_client, database)
    idle_client.put(PART, json=STRICT)
    run(idle_client, database, {})
    assert upload(idle_client, small_gear("a")).json()["verdict"] == "fail"
    assert count(database, JobRow) == 2

    run(idle_client, database, {"class": 9})
    stored(idle_client, database)
    assert verdicts(idle_client) == {"a": "fail"}

    run(idle_client, database, {"class": 9})
    stored(idle_client, database, **{"class": 9})
    run(idle_client, database, {})
    assert history(idle_client, a)[0]["class_required"] == 9


def test_a_part_that_contradicts_the_file_leaves_the_record_whole(idle_client, database):
    (a,) = stored(idle_client, database)
    before = idle_client.get(f"{MEASUREMENTS}/{a}").json()
    assert idle_client.put(PART, json={"teeth": 31, "module_mm": 3, "face_width_mm": 20}).status_code == 201

    batch = run(idle_client, database, {})

    assert (batch["status"], batch["failed"], batch["flips"]) == ("done", 1, [])
    (item,) = idle_client.get(f"{BATCHES}/1/measurements").json()["items"]
    assert (item["outcome"], item["from"], item["to"]) == ("failed", "pass", None)
    assert "31" in item["error"]
    assert idle_client.get(f"{MEASUREMENTS}/{a}").json() == before


def test_cancelling_stops_even_a_running_attempt(idle_client, database):
    stored(idle_client, database, "abc")
    address = start(idle_client, {"class": 1})
    feed_batches(database)
    with database.writing() as session:
        finished, running = (lifecycle.claim(session, job_id=job_id, lease=LEASE) for job_id in (4, 5))
    run_attempt(database, finished)

    batch = idle_client.post(f"{address}/cancel").json()
    run_attempt(database, running)
    work(database)
    run_queued_jobs(database)

    assert (batch["status"], batch["total"], batch["processed"]) == ("cancelled", 3, 1)
    assert verdicts(idle_client) == {"a": "pass", "b": "pass", "c": "fail"}
    assert idle_client.post(f"{address}/cancel").json() == batch


def test_the_embedded_runner_sees_a_batch_through(client):
    upload(client, small_gear("a"), wait=60)
    address = start(client, {"class": 1})

    eventually(lambda: client.get(address).json()["status"] == "done", "the batch")

    assert verdicts(client) == {"a": "fail"}


@on_sqlite_only
def test_a_batch_of_nothing_is_done_at_once(idle_client):
    batch = idle_client.post(BATCHES, json={"since": "2026-07-01"}).json()

    assert (batch["status"], batch["total"], batch["request"]["since"]) == ("done", 0, "2026-06-30T22:00:00+00:00")


@on_sqlite_only
def test_a_doubtful_request_starts_nothing(idle_client):
    refused = [
        ('{"prat": "G-24"}', "prat"),
        ('{"part": ""}', "part"),
        ('{"part": "a\\u0000"}', "part"),
        ('{"part": "\\ud800"}', "part"),
        ('{"since": 5}', "since"),
        ('{"since": "0001-01-01"}', "since"),
        ('{"since": "2026-02-01", "until": "2026-01-01"}', "until"),
        ('{"since": "2026-02-01", "last_hours": 1}', None),
        ('{"last_hours": 1e300}', "last_hours"),
        ('{"dry_run": "no"}', "dry_run"),
        ('{"part": "a", "part": null}', None),
        ("[]", None),
        ("", None),
    ]
    for body, field in refused:
        assert problem(idle_client.post(BATCHES, content=body), 422)["field"] == field, body
    problem(idle_client.post(BATCHES, json={}, params={"dry_run": "true"}), 422)

    for method, path in (("GET", "1"), ("GET", "1/measurements"), ("POST", "1/cancel")):
        problem(idle_client.request(method, f"{BATCHES}/{path}"), 404)


@on_sqlite_only
def test_a_batch_can_ask_for_class_0(database):
    queue_job(database, small_gear(), **{"class": 9})
    with database.writing() as session:
        runs.create_batch(session, batch=BatchRow(class_asked=0, dry_run=True))

    feed_batches(database)

    assert [job.class_asked for job in rows(database, JobRow)] == [9, 0]
