"""The compose file's commands and the manual's steps, on real processes."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import pytest
import redis

from tests.operation.compose import Compose, documented_commands
from tests.servers import eventually
from tests.service.support import MEASUREMENTS, gear, upload


@pytest.fixture
def compose(postgres, broker):  # Those two skip the test where a server is not installed.
    # Not under pytest's own folder, which PostgreSQL's user may not enter.
    with tempfile.TemporaryDirectory(prefix="flanklab-compose-") as name:
        compose = Compose(Path(name))
        try:
            yield compose
        finally:
            compose.kill()


def test_from_the_first_key_through_backup_and_restore_to_shutdown(compose):
    """One story, because each start of the six services takes seconds."""
    key, _ = (compose.follow(line) for line in documented_commands("The first key"))
    url, headers = f"http://127.0.0.1:{compose.ports['8000']}", {"Authorization": f"Bearer {key.strip()}"}
    with httpx.Client(base_url=url, headers=headers, timeout=90, trust_env=False) as api:
        assert api.get("/readyz").json() == {"status": "ok", "broker": "up"}
        assert api.get(MEASUREMENTS, headers={"Authorization": ""}).status_code == 401
        check_redis_is_guarded_and_persistent(compose)
        kept = upload(api, gear("before the backup", scale=4), wait=60).json()
        assert kept["verdict"] == "fail"

        for line in documented_commands("Backup with Compose"):
            compose.follow(line)
        check_shutdown_finishes_open_work(compose, api)
        restore = documented_commands("Restore with Compose")
        assert restore[0] == "docker compose stop api worker scheduler"  # As the check above has just done.
        for line in restore[1:]:
            compose.follow(line)

        assert [item["id"] for item in api.get(MEASUREMENTS).json()["items"]] == [kept["id"]]
        assert api.get(f"{MEASUREMENTS}/{kept['id']}/evaluation").json() == kept["evaluation"]
        assert api.get(f"{MEASUREMENTS}/{kept['id']}/source").content == gear("before the backup", scale=4)
        assert upload(api, gear("after the restore"), wait=60).json()["verdict"] == "pass"
    check_health_follows_the_servers(compose)


def check_redis_is_guarded_and_persistent(compose):
    with redis.Redis("127.0.0.1", int(compose.ports["6379"])) as stranger, pytest.raises(redis.AuthenticationError):
        stranger.ping()
    with redis.Redis.from_url(compose.environment("api")["FLANKLAB_BROKER_URL"]) as client:
        assert client.info("persistence")["aof_enabled"] == 1


def check_shutdown_finishes_open_work(compose, api):
    processes = [compose.running.pop(name) for name in ("api", "worker", "scheduler")]
    try:
        with ThreadPoolExecutor(1) as thread, compose.connect() as blocker:
            # Holds the job just before it stores its result.
            blocker.execute("LOCK TABLE evaluation_bodies IN EXCLUSIVE MODE")
            waiting = thread.submit(upload, api, gear("during the shutdown"), wait=60)
            eventually(lambda: blocker.execute("SELECT 1 FROM jobs WHERE status = 'running'").fetchall(), "the job")
            for process in processes:
                process.child.terminate()
            eventually(lambda: not compose.is_healthy("api"), "the API to stop listening")
            blocker.rollback()
            assert waiting.result().json()["verdict"] == "pass"
        for process in processes:
            assert process.child.wait(60) == 0, process.output
            assert "Traceback" not in process.output
    finally:
        for process in processes:
            process.kill()


def check_health_follows_the_servers(compose):
    compose.stop(["redis"])
    assert [compose.is_healthy(name) for name in ("redis", "worker", "api")] == [False, False, True]
    compose.stop(["postgres"])
    assert not any(compose.is_healthy(name) for name in ("postgres", "api", "scheduler"))
    compose.stop(["api", "worker", "scheduler"])
