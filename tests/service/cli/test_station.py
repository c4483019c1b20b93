"""`upload` and `watch` as processes, before a real server."""

import json
import subprocess
import sys

import httpx
import pytest

from tests.klingelnberg_files import mew, mka
from tests.servers import run_flanklab, serving, start_flanklab
from tests.service.support import G24, MEASUREMENTS, PARTS, gear


@pytest.fixture(scope="module")
def plant(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server")
    key = run_flanklab("keys", "create", "cmm-1", "--role", "station", folder=folder).stdout.strip()
    admin_key = run_flanklab("keys", "create", "boss", "--role", "admin", folder=folder).stdout.strip()
    with (
        serving(folder=folder) as server,
        httpx.Client(base_url=server.url, headers={"Authorization": f"Bearer {admin_key}"}) as server.admin,
    ):
        server.access = {"url": server.url, "api_key": key}
        yield server


def test_upload_gives_each_verdict_and_each_refusal(plant, tmp_path):
    files = {"k.mka": mka().encode(), "junk": b"junk", "bad.json": gear("u1", scale=4), "k.mew": mew().encode()}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    options = ["--json", "--stage", "ground", "--uncertainty", "0.5"]
    run = run_flanklab("upload", *files, "gone", *options, folder=tmp_path, time_zone="Asia/Tokyo", **plant.access)
    results = [json.loads(line) for line in run.stdout.splitlines()]
    assert [(each["files"], each["status"]) for each in results] == [
        (["k.mka", "k.mew"], "done"),
        (["junk"], "refused"),
        (["bad.json"], "done"),
        (["gone"], "refused"),
    ]
    assert run.returncode == 2
    assert "junk, line 1: unknown format" in run.stderr
    assert "5/5" in run.stderr
    record = plant.admin.get(f"{MEASUREMENTS}/{results[0]['id']}").json()
    assert (record["stage"], record["measured_at"]) == ("ground", "2026-03-01T21:41:07+00:00")


@pytest.mark.parametrize(("scale", "status", "word"), [(1, 0, "PASS"), (4, 1, "FAIL")])
def test_upload_ends_with_the_verdict(plant, tmp_path, scale, status, word):
    (tmp_path / "g").write_bytes(gear("u2", scale=scale))
    run = run_flanklab("upload", "g", folder=tmp_path, **plant.access)
    assert (run.returncode, run.stdout.split()[0]) == (status, word)
    assert ("Out: " in run.stdout) == (word == "FAIL")


def test_a_wrong_key_stops_the_watcher_and_is_not_shown(plant, tmp_path):
    (tmp_path / "out").mkdir()
    run = run_flanklab("watch", "out", "--url", plant.url, "--key", "s3cret", folder=tmp_path, state_dir="state")
    assert run.returncode == 2
    assert "unknown or revoked" in run.stderr
    assert "s3cret" not in run.stdout + run.stderr


def test_watch_sends_remembers_and_tries_refused_files_again(plant, tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    (out / "before.json").write_bytes(gear("w1", part="NEW-1"))
    call = ["watch", "out", "--settle", "0.1", "--state", "state"]
    with start_flanklab(*call, folder=tmp_path, **plant.access) as watcher:
        watcher.wait_for(r"REFUSED before\.json.*NEW-1")
        (out / "after.json").write_bytes(gear("w2"))
        watcher.wait_for(r"PASS +after\.json")
        # A verdict that is being printed at the stop is printed again, so let one more file through.
        (out / "junk").write_bytes(b"junk")
        watcher.wait_for("REFUSED junk")
        assert watcher.stop() == 0
    (out / "junk").unlink()
    before = {path: path.stat().st_mtime_ns for path in (out, *out.iterdir())}

    plant.admin.put(f"{PARTS}/NEW-1", json=G24 | {"number": "NEW-1"}).raise_for_status()
    run = run_flanklab(*call, "--once", "--retry-refused", "--json", folder=tmp_path, **plant.access)
    results = [each for each in map(json.loads, run.stdout.splitlines()) if each["files"] != ["junk"]]
    assert [(each["files"], each["verdict"]) for each in results] == [(["before.json"], "pass")]
    assert before == {path: path.stat().st_mtime_ns for path in (out, *out.iterdir())}
    assert len(before) == 3


def test_a_station_loads_none_of_the_servers_libraries():
    code = "import sys, service.cli.main, service.station.running, service.station.sender; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"fastapi", "sqlalchemy", "celery", "uvicorn", "alembic"} & set(loaded)
