import shutil
import subprocess

import httpx
import pytest

from tests.operation.compose import documented_commands
from tests.servers import serving
from tests.service.support import MEASUREMENTS, gear, upload


def follow(heading, folder):
    subprocess.run(["sh", "-ec", "\n".join(documented_commands(heading))], cwd=folder, check=True)


def test_the_documented_commands_restore_a_backup_taken_while_serving(tmp_path):
    if not shutil.which("sqlite3"):
        pytest.skip("the sqlite3 command is not installed")
    with serving(folder=tmp_path) as server, httpx.Client(base_url=server.url, timeout=90, trust_env=False) as api:
        kept = upload(api, gear("before", scale=4), wait=60).json()
        follow("Backup of SQLite", tmp_path)
        upload(api, gear("after"), wait=60)
        # Leaves a write-ahead log behind, which must not find its way into the restored database.
        server.kill()

    follow("Restore of SQLite", tmp_path)

    with serving(folder=tmp_path) as server, httpx.Client(base_url=server.url, timeout=90, trust_env=False) as api:
        assert [item["id"] for item in api.get(MEASUREMENTS).json()["items"]] == [kept["id"]]
        assert api.get(f"{MEASUREMENTS}/{kept['id']}/evaluation").json() == kept["evaluation"]
        assert api.get(f"{MEASUREMENTS}/{kept['id']}/source").content == gear("before", scale=4)
        assert server.stop() == 0
