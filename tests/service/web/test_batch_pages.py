from datetime import UTC, datetime

from service.actions.batches import runs
from tests.servers import eventually, on_sqlite_only
from tests.service.support import G24, PARTS, small_gear, upload
from tests.service.web.test_part_pages import HOSTILE, key_of

BATCHES = "/api/v1/batches"
SCHEDULE = {"name": HOSTILE, "cron": "30 2 * * *", "time_zone": "Europe/Berlin", "batch": {"part": HOSTILE}}


def finished_page(client, **request):
    batch_id = client.post(BATCHES, json=request).json()["id"]
    eventually(lambda: client.get(f"{BATCHES}/{batch_id}").json()["status"] == "done", "the end of the batch")
    return client.get(f"/batches/{batch_id}").text


@on_sqlite_only
def test_with_nothing_stored(client):
    assert "No batch has run yet" in client.get("/batches").text
    assert client.get("/batches/1").status_code == 404
    assert client.get("/batches?cursor=nope").status_code == 422
    assert "No measurement matches" in finished_page(client)


def test_a_dry_run_never_reads_as_a_change(client):
    measurement_id = upload(client, small_gear(HOSTILE, runout_um=[0, 20] * 12), wait=30).json()["id"]
    text = finished_page(client, dry_run=True, **{"class": 3})
    assert "Verdicts that would flip" in text
    assert f'href="/measurements/{measurement_id}"' in text
    assert "<script>" not in text
    assert "data-refresh" not in text


@on_sqlite_only
def test_a_measurement_without_a_result_is_shown_with_its_reason(client):
    upload(client, small_gear(), wait=30)
    client.put(f"{PARTS}/G-24", json=G24 | {"face_width_mm": 30})
    text = finished_page(client)
    assert "keep their earlier verdict" in text
    assert "the geometry contradicts" in text


@on_sqlite_only
def test_names_stay_text_and_only_an_admin_has_controls(client, database):
    client.post("/api/v1/schedules", json=SCHEDULE)
    finished_page(client, part=HOSTILE, dry_run=True)
    admin, viewer, station = (key_of(database, role) for role in ("admin", "viewer", "station"))
    for path in ("/batches", "/batches/1"):
        for headers in (admin, viewer):
            text = client.get(path, headers=headers).text
            assert "&lt;script&gt;" in text
            assert "<script>" not in text
            assert ("data-api" in text) == (headers is admin)
        assert client.get(path, headers=station).status_code == 403


@on_sqlite_only
def test_a_running_batch_renews_itself_and_can_be_cancelled(client, monkeypatch):
    finished_page(client)
    get_batch, halfway = runs.get_batch, {"status": "running", "total": 8, "processed": 4, "finished_at": None}
    monkeypatch.setattr(runs, "get_batch", lambda *asked: get_batch(*asked).model_copy(update=halfway))
    text = client.get("/batches/1").text
    assert "Running: 4 of 8" in text
    assert 'data-refresh="1"' in text
    assert f'data-api="POST {BATCHES}/1/cancel"' in text
    halfway.update(status="cancelled", finished_at=datetime.now(UTC))
    assert "4 were not reached" in client.get("/batches/1").text
