import asyncio
import re

import pytest
from sqlalchemy.exc import OperationalError
from starlette.exceptions import HTTPException

from service.actions import examples
from service.actions.measurements import documents
from service.actions.parts.registry import RegisteredPart
from service.api.bodies.size_limit import BodyLimit
from service.api.problems import Problem
from tests.servers import on_sqlite_only
from tests.service.support import MEASUREMENTS, PARTS, problem, small_gear, upload


@on_sqlite_only
def test_health_and_the_routers_own_errors(idle_client):
    assert idle_client.get("/healthz").json()["status"] == "ok"
    problem(idle_client.get("/api/v1/nothing"), 404)
    problem(idle_client.delete(MEASUREMENTS), 405)


@on_sqlite_only
@pytest.mark.parametrize(
    ("error", "status"), [(RuntimeError("secret"), 500), (OperationalError("SELECT", {}, Exception("secret")), 503)]
)
def test_a_failure_is_a_problem_that_gives_nothing_away_and_stores_nothing(idle_client, monkeypatch, error, status):
    def fail(*_arguments, **_options):
        raise error

    with monkeypatch.context() as patch:
        patch.setattr("service.actions.measurements.intake.request_evaluation", fail)
        assert "secret" not in str(problem(upload(idle_client, small_gear()), status))

    assert upload(idle_client, small_gear()).status_code == 202


@on_sqlite_only
def test_an_oversized_body_is_refused(idle_client, settings):
    body = b" " * (settings.max_upload_bytes + 1)

    problem(upload(idle_client, body), 413)
    problem(upload(idle_client, iter([body])), 413)
    problem(idle_client.post(MEASUREMENTS, files={"file": ("big.mka", body)}), 413)
    problem(idle_client.put(f"{PARTS}/G-24", content=body), 413)


@pytest.mark.parametrize(("headers", "chunks_read"), [([(b"content-length", b"1001")], 0), ([], 3)])
def test_reading_stops_at_the_limit(headers, chunks_read):
    chunks = []

    async def endless_body():
        chunks.append(b" " * 400)
        return {"type": "http.request", "body": chunks[-1], "more_body": True}

    async def read_all(_scope, receive, _send):
        while True:
            await receive()

    with pytest.raises(HTTPException, match="413"):
        asyncio.run(BodyLimit(read_all, 1000)({"type": "http", "headers": headers}, endless_body, None))
    assert len(chunks) == chunks_read


@on_sqlite_only
def test_the_manual_needs_no_internet(idle_client):
    page = idle_client.get("/docs").text

    assets = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert "swagger-ui" in page
    assert "://" not in page
    assert {idle_client.get(asset).status_code for asset in assets} == {200}


@on_sqlite_only
def test_openapi_shows_every_error_as_a_problem_and_has_no_loose_references(idle_client):
    response = idle_client.get("/openapi.json")

    document = response.json()
    for operation in (operation for path in document["paths"].values() for operation in path.values()):
        errors = [each for status, each in operation["responses"].items() if not status.startswith("2")]
        assert {media_type for each in errors for media_type in each["content"]} == {"application/problem+json"}
    assert set(re.findall(r'#/components/schemas/([^"]+)', response.text)) == set(document["components"]["schemas"])
    assert "HTTPValidationError" not in response.text
    parameters = document["paths"][MEASUREMENTS]["post"]["parameters"]
    assert [each["name"] for each in parameters] == [
        "part",
        "class",
        "standard",
        "station",
        "stage",
        "serial",
        "stylus_diameter_mm",
        "columns",
        "time_zone",
        "uncertainty_um",
        "wait",
    ]


@on_sqlite_only
def test_the_examples_are_true(client):
    for model in (documents.Receipt, documents.MeasurementSummary, documents.MeasurementRecord, Problem):
        (example,) = model.model_json_schema()["examples"]
        assert model.model_validate(example).model_dump(mode="json") == example

    response = client.post(MEASUREMENTS, json=examples.MEASUREMENT, params={"wait": 60})
    record = client.get(response.headers["location"]).json()
    for member in ("status", "verdict", "class_achieved", "part", "measured_at"):
        assert record[member] == examples.RECORD[member]
    (part,) = RegisteredPart.model_json_schema()["examples"]
    assert client.put(f"{PARTS}/{part['number']}", json=part).status_code == 201
