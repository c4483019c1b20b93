import pytest

from service.store.measurements import refusals
from service.store.measurements.tables import RefusedFileRow
from tests.servers import on_sqlite_only
from tests.service.support import MEASUREMENTS, count, problem, small_gear, upload

REFUSALS = "/api/v1/refusals"


def listed(client, **query):
    return client.get(REFUSALS, params=query).json()["items"]


def test_a_refused_upload_is_listed_once_with_its_bytes_and_its_reason(idle_client):
    cut = small_gear()[:-9] + b"\x00\xff"
    files = [("file", ("whole.json", small_gear())), ("file", ("cut.json", cut))]
    for _ in range(2):
        answer = problem(idle_client.post(MEASUREMENTS, files=files, params={"station": "cmm-2"}), 422)

    (entry,) = listed(idle_client)
    assert (entry["detail"], entry["times"], entry["query"]) == (answer["detail"], 2, "station=cmm-2")
    assert [file["name"] for file in entry["files"]] == ["whole.json", "cut.json"]
    assert idle_client.get(f"{REFUSALS}/{entry['id']}/source", params={"index": 1}).content == cut
    problem(idle_client.get(f"{REFUSALS}/{entry['id']}/source", params={"index": 2}), 404)
    assert idle_client.get(MEASUREMENTS).json()["items"] == []


@pytest.mark.parametrize(("quota_bytes", "most_entries"), [(250, 10), (10_000, 2)])
def test_the_oldest_make_room(idle_client, settings, database, monkeypatch, quota_bytes, most_entries):
    object.__setattr__(settings, "refusals_quota_bytes", quota_bytes)
    monkeypatch.setattr(refusals, "MAX_REFUSALS", most_entries)
    for letter in b"abcd":
        upload(idle_client, bytes([letter]) * 100)

    first = idle_client.get(REFUSALS, params={"limit": 1}).json()
    entries = first["items"] + listed(idle_client, cursor=first["next_cursor"])
    assert [idle_client.get(f"{REFUSALS}/{entry['id']}/source").content[:1] for entry in entries] == [b"d", b"c"]
    assert count(database, RefusedFileRow) == 2


@on_sqlite_only
def test_what_is_too_large_is_listed_without_its_bytes(idle_client, settings):
    object.__setattr__(settings, "refusals_quota_bytes", 250)
    for size_bytes in (100, 300, settings.max_upload_bytes + 1):
        upload(idle_client, b"x" * size_bytes)

    assert [(entry["status"], len(entry["files"])) for entry in listed(idle_client)] == [(413, 0), (422, 0), (422, 1)]
