import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from flanklab import InputError
from service.cli.serve import listening_socket, serve
from tests.servers import eventually, run_flanklab, serving
from tests.service.support import MEASUREMENTS, small_gear, upload


def refusal(result):
    assert result.returncode == 2, result.stderr
    assert "Traceback" not in result.stderr
    return " ".join(result.stderr.split())


def test_the_demo_points_at_its_gears_and_keeps_away_from_real_data(tmp_path):
    real = tmp_path / "real"
    with serving("--demo", folder=tmp_path, data_dir=real, database_url=f"sqlite:///{real}/plant.db") as server:
        for story, code in (("A ghost order", "ghost_order"), ("A speck of dirt", "possible_dirt")):
            public_id = server.wait_for(rf"{story}: +{server.url}/measurements/(\w+)")[1]
            answer = httpx.get(f"{server.url}{MEASUREMENTS}/{public_id}/evaluation", trust_env=False, timeout=60)
            assert code in [warning["code"] for warning in answer.json()["warnings"]]
        database = tmp_path / server.wait_for(r"Database: (.+) \(deleted on exit\)")[1]
        assert database.exists()

    assert not real.exists()
    assert not database.parent.exists()


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "gears.invalid"])
def test_without_a_key_only_loopback_is_bound(host, monkeypatch, tmp_path, own_settings):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_arguments: None)
    monkeypatch.setattr("service.logs.configure_logging", lambda _settings: None)
    monkeypatch.setattr(socket, "socket", lambda *_arguments: pytest.fail("a socket was opened"))

    with pytest.raises(InputError, match="loopback only"):
        serve(host, 0)


def test_a_port_in_use_is_refused(tmp_path):
    with listening_socket("localhost", 0) as taken:
        port = taken.getsockname()[1]
        assert f"port {port}" in refusal(run_flanklab("serve", "--port", str(port), folder=tmp_path))


def test_postgresql_must_be_migrated_first(tmp_path, postgres):
    result = run_flanklab("serve", "--port", "0", folder=tmp_path, database_url=postgres.new_database())

    assert "run `flanklab migrate`" in refusal(result)


def test_an_unreachable_database_is_named_without_its_password(tmp_path):
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        url = f"postgresql://lab:secret@127.0.0.1:{not_listening.getsockname()[1]}/gears"
        message = refusal(run_flanklab("migrate", folder=tmp_path, database_url=url))

    assert "cannot open the database" in message
    assert "secret" not in message


def test_a_worker_needs_a_broker(tmp_path):
    assert "FLANKLAB_BROKER_URL" in refusal(run_flanklab("worker", folder=tmp_path))


def test_an_upload_that_waits_gets_its_receipt_at_shutdown(tmp_path, broker):
    with (
        serving(folder=tmp_path, broker_url=broker.url) as server,
        httpx.Client(base_url=server.url, trust_env=False, timeout=60) as client,
        ThreadPoolExecutor(1) as pool,
    ):
        waiting = pool.submit(upload, client, small_gear(), wait=300)
        eventually(lambda: client.get(MEASUREMENTS).json()["items"], "the upload")
        assert server.stop() == 0
        assert (waiting.result().status_code, waiting.result().json()["status"]) == (202, "queued")
    assert "Traceback" not in server.output
