from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256

from fastapi.testclient import TestClient

from flanklab import InputError, __version__
from service.actions.resources import open_resources
from service.api.app import create_app
from service.store.evaluations.tables import EvaluationRow
from service.store.jobs.tables import JobRow
from service.store.measurements.tables import MeasurementRow, SourceFileRow
from tests.servers import on_sqlite_only
from tests.service.support import (
    G24,
    LEASE,
    LOCAL,
    MEASUREMENTS,
    PARTS,
    count,
    gear,
    problem,
    rows,
    run_queued_jobs,
    small_gear,
    upload,
)
from workers.dispatch import dispatching
from workers.run_job import run_job

STRICT, LENIENT = {"class": 1}, {"class": 10}


def test_a_repeat_is_the_same_measurement_and_is_not_evaluated_again(client, database):
    first, again = upload(client, gear(), wait=60), upload(client, gear())

    assert (first.status_code, again.status_code) == (202, 200)
    assert again.json() == first.json()
    assert count(database, JobRow) == 1


def test_concurrent_repeats_make_one_measurement_and_one_evaluation(client, database):
    content = small_gear()
    with ThreadPoolExecutor(8) as pool:
        responses = list(pool.map(lambda _: upload(client, content, wait=60), range(8)))

    assert sorted(response.status_code for response in responses) == [200] * 7 + [202]
    assert len({response.json()["id"] for response in responses}) == 1
    assert [count(database, model) for model in (MeasurementRow, SourceFileRow, JobRow, EvaluationRow)] == [1, 1, 1, 1]


def test_concurrent_requirements_each_get_their_own_answer(client, database):
    content, classes = small_gear(), list(range(1, 9))
    with ThreadPoolExecutor(8) as pool:
        receipts = list(pool.map(lambda each: upload(client, content, wait=60, **{"class": each}).json(), classes))

    assert [receipt["evaluation"]["class_required"] for receipt in receipts] == classes
    current = client.get(f"{MEASUREMENTS}/{receipts[0]['id']}/evaluation").json()
    assert current["class_required"] == rows(database, JobRow)[-1].class_asked


def test_the_latest_requirement_holds_even_if_it_was_made_before(client):
    responses = [upload(client, small_gear(), wait=60, **query) for query in (LENIENT, STRICT, LENIENT)]

    address = responses[0].headers["location"]
    assert [response.json()["evaluation"]["verdict"] for response in responses] == ["pass", "fail", "pass"]
    assert client.get(address).json()["verdict"] == "pass"
    first_page = client.get(f"{address}/evaluations?limit=2").json()
    last_page = client.get(f"{address}/evaluations", params={"cursor": first_page["next_cursor"]}).json()
    history = first_page["items"] + last_page["items"]
    assert [(each["options"]["class"], each["current"]) for each in history] == [(10, True), (1, False), (10, False)]
    assert history[0]["software_version"] == __version__
    assert last_page["next_cursor"] is None


def test_an_old_verdict_does_not_stand_in_for_a_pending_one(idle_client, database):
    address = upload(idle_client, small_gear(), **LENIENT).headers["location"]
    run_queued_jobs(database)

    receipt = upload(idle_client, small_gear(), **STRICT).json()

    for shown in (receipt, idle_client.get(address).json(), idle_client.get(MEASUREMENTS).json()["items"][0]):
        assert (shown["status"], shown["verdict"]) == ("queued", None)
    problem(idle_client.get(f"{address}/evaluation"), 409)


def test_an_older_request_that_finishes_last_does_not_win(idle_client, database):
    upload(idle_client, small_gear(), **LENIENT)
    address = upload(idle_client, small_gear(), **STRICT).headers["location"]

    for job in reversed(rows(database, JobRow)):
        run_job(database, job.id, LEASE)

    assert idle_client.get(address).json()["verdict"] == "fail"
    assert idle_client.get(f"{address}/evaluation").json()["verdict"] == "fail"
    assert [each["verdict"] for each in idle_client.get(f"{address}/evaluations").json()["items"]] == ["fail", "pass"]


def test_a_job_goes_by_the_revision_at_upload_and_a_repeat_by_the_newest(idle_client, database):
    content = small_gear(part="G-24")
    idle_client.put(f"{PARTS}/G-24", json=G24 | {"tolerance": LENIENT})
    address = upload(idle_client, content).headers["location"]
    idle_client.put(f"{PARTS}/G-24", json=G24 | {"tolerance": STRICT})
    run_queued_jobs(database)
    assert idle_client.get(address).json()["verdict"] == "pass"

    upload(idle_client, content)
    run_queued_jobs(database)

    history = idle_client.get(f"{address}/evaluations").json()["items"]
    assert [(each["part_revision"], each["verdict"]) for each in history] == [(2, "fail"), (1, "pass")]


@on_sqlite_only
def test_a_part_registered_after_the_upload_does_not_reach_its_job(idle_client, database):
    address = upload(idle_client, small_gear()).headers["location"]
    idle_client.put(f"{PARTS}/G-24", json=G24 | {"tolerance": STRICT})
    run_queued_jobs(database)

    (evaluation,) = idle_client.get(f"{address}/evaluations").json()["items"]
    assert (evaluation["part_revision"], evaluation["class_required"]) == (None, 7)


@on_sqlite_only
def test_the_part_named_in_the_call_takes_the_place_of_the_files(client):
    client.put(f"{PARTS}/fine", json=G24 | {"number": "fine", "tolerance": STRICT})
    client.put(f"{PARTS}/other", json={"teeth": 31, "module_mm": 3, "face_width_mm": 20})
    address = upload(client, small_gear(), wait=60).headers["location"]

    assert upload(client, small_gear(), part="fine", wait=60).json()["verdict"] == "fail"
    assert "contradicts" in problem(upload(client, small_gear(), part="other"), 422)["cause"]
    assert client.get(address).json()["part"] == "fine"


def test_a_repeat_of_a_failed_job_tries_again(client, monkeypatch):
    def refuse(*_arguments, **_options):
        raise InputError("no contact\x00")

    with monkeypatch.context() as patch:
        patch.setattr("workers.run_job.analyse", refuse)
        failed = upload(client, small_gear(), wait=60)
    address = failed.headers["location"]
    for shown in (failed.json(), client.get(address).json()):
        assert (shown["status"], shown["verdict"], shown["error"]) == ("failed", None, "no contact\ufffd")
    assert "no contact" in problem(client.get(f"{address}/evaluation"), 409)["cause"]

    assert upload(client, small_gear(), wait=60).json()["verdict"] == "pass"
    assert client.get(address).json()["error"] is None


def test_changed_plant_tables_are_another_requirement(settings, database, tmp_path):
    path = tmp_path / "plant.csv"
    for runout_um, verdict in ((50, "pass"), (2, "fail")):
        path.write_text(f"name,class,tolerance_um\nrunout,7,{runout_um}\n")
        with open_resources(settings.model_copy(update={"tolerance_tables": path}), dispatching) as resources:
            digest = sha256(path.read_bytes()).hexdigest()
            path.unlink()  # A worker need not see the file.
            client = TestClient(create_app(resources), **LOCAL)
            response = upload(client, small_gear(), wait=60)
            newest = client.get(f"{response.headers['location']}/evaluations").json()["items"][0]
        assert (response.json()["verdict"], newest["options"]["tolerance_tables_sha256"]) == (verdict, digest)
