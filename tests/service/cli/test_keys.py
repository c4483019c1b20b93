import json

import httpx

from tests.servers import run_flanklab, serving
from tests.service.support import MEASUREMENTS


def test_keys_take_effect_in_a_running_server_and_stay_out_of_its_log(tmp_path):
    with serving(folder=tmp_path) as server, httpx.Client(base_url=server.url, trust_env=False, timeout=60) as client:
        (key,) = run_flanklab("keys", "create", "board", "--role", "viewer", folder=tmp_path).stdout.splitlines()
        header = {"Authorization": f"Bearer {key}"}
        assert (client.get(MEASUREMENTS).status_code, client.get(MEASUREMENTS, headers=header).status_code) == (
            401,
            200,
        )

        again = run_flanklab("keys", "create", "board", "--role", "admin", folder=tmp_path)
        assert (again.returncode, again.stdout) == (2, "")
        assert run_flanklab("keys", "revoke", "board", folder=tmp_path).returncode == 0
        assert client.get(MEASUREMENTS, headers=header).status_code == 401

    listed = json.loads(run_flanklab("keys", "list", "--json", folder=tmp_path).stdout)
    assert (listed["name"], listed["role"], bool(listed["revoked_at"])) == ("board", "viewer", True)
    assert key not in server.output
    logged = [json.loads(line) for line in server.output.splitlines() if line.startswith("{")]
    assert [line["status"] for line in logged if line.get("target") == MEASUREMENTS] == [401, 200, 401]
    assert {"time", "level", "logger", "message"} <= set(logged[0])


def test_an_unknown_key_cannot_be_revoked(tmp_path):
    run = run_flanklab("keys", "revoke", "nobody", folder=tmp_path)
    assert (run.returncode, run.stderr) == (2, "flanklab: there is no valid key named 'nobody'\n")
