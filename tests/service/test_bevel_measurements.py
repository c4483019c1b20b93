import csv
import io
import json

import pytest
from fastapi.testclient import TestClient

from service.actions.resources import Resources
from service.web.site import create_site
from tests.bevel_measurements import ALONG, CASE, SMALL_UM, both, document, probed, table
from tests.service.support import LOCAL, MEASUREMENTS, problem, run_queued_jobs, small_gear, upload
from workers.batches import feed_batches


@pytest.fixture
def client(settings, database):
    with TestClient(create_site(Resources(settings, database)), **LOCAL) as client:
        yield client


def test_a_bevel_gear_goes_the_way_of_any_measurement(client, database):
    files = [("file", ("case.json", json.dumps(CASE))), ("file", ("cmm.csv", table(probed(stylus_mm=1))))]
    good = client.post(MEASUREMENTS, files=files, params={"stylus_diameter_mm": 1, "serial": "1"}).json()["id"]
    bad = upload(client, document(both(30 * ALONG), serial="2", stage="cut")).json()["id"]
    upload(client, document(both(30 * ALONG), serial="3", stage="cut"))
    upload(client, document(both(SMALL_UM), serial="3", stage="cut"))
    upload(client, document({"convex": SMALL_UM}, serial="2", stage="lapped"))
    cylindrical = upload(client, small_gear()).json()["id"]
    run_queued_jobs(database)

    evaluation = client.get(f"{MEASUREMENTS}/{good}/evaluation").json()
    assert (evaluation["verdict"], evaluation["standard"], evaluation["class_achieved"]) == ("pass", None, None)
    page = client.get(f"/measurements/{bad}", params={"overlay": good}).text
    assert "Out: convex topography: 30.0 µm, limit ≤ 20" in page
    assert "DIN" not in page
    assert client.get(f"{MEASUREMENTS}/{bad}/report.pdf").content.startswith(b"%PDF")
    exported = csv.DictReader(io.StringIO(client.get("/api/v1/exports/measurements.csv").text.lstrip("\ufeff")))
    row = next(each for each in exported if each["id"] == bad)
    assert [row[key] for key in ("characteristic", "flank", "value", "basis", "ok")] == [
        *("topography", "convex", "30.0", "drawing", "false")
    ]
    (pareto,) = client.get("/api/v1/stats/pareto", params={"part": "DEMO-B51"}).json()["groups"]
    assert {each["name"]: each["gears"] for each in pareto["causes"]} == {"topography": 1, "spiral_angle_error": 1}
    # The gear that was measured again counts as passed.
    assert client.get("/api/v1/stats/pareto", params={"serial": "3", "verdict": "incomplete"}).json()["groups"] == []
    assert "bevel" in problem(client.get(f"{MEASUREMENTS}/{good}/diagnosis"), 422)["detail"]

    pages = ["/", "/measurements", "/parts", "/parts/DEMO-B51", f"/what-if?measurement={good}"]
    pages += [f"/measurements/{good}/diagnosis", f"/measurements/{good}?overlay={cylindrical}"]
    pages += [f"/measurements/{cylindrical}?overlay={good}", f"{MEASUREMENTS}/{good}/curves"]
    for path in pages:
        assert client.get(path).status_code in (200, 422), path
    paths = client.get("/openapi.json").json()["paths"]
    for path in (each for each in paths if "/stats/" in each or "/exports/" in each):
        for query in ({}, {"characteristic": "runout"}):
            assert client.get(path, params={"part": "DEMO-B51", **query}).status_code in (200, 422), path


def test_inspecting_stores_nothing_and_no_class_can_be_asked_for(client):
    content = document(probed())
    assert client.post("/api/v1/bevel/inspect", content=content).json()["verdict"] == "pass"
    for body in (b"[]", b"{}", json.dumps(CASE)):
        problem(client.post("/api/v1/bevel/inspect", content=body), 422)
    assert "no accuracy class" in problem(upload(client, content, **{"class": 7}), 422)["detail"]
    assert client.get(MEASUREMENTS).json()["items"] == []


@pytest.mark.parametrize(("order", "evaluations"), [({}, 2), ({"class": 7}, 1)])
def test_a_batch_evaluates_again_but_gives_no_class(client, database, order, evaluations):
    stored = upload(client, document(probed(stylus_mm=1)), stylus_diameter_mm=1).json()["id"]
    run_queued_jobs(database)
    assert client.post("/api/v1/batches", json={"part": "DEMO-B51", **order}).status_code == 202
    feed_batches(database)
    run_queued_jobs(database)
    assert client.get(f"{MEASUREMENTS}/{stored}").json()["verdict"] == "pass"
    assert len(client.get(f"{MEASUREMENTS}/{stored}/evaluations").json()["items"]) == evaluations
