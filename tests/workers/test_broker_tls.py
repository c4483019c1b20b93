import shutil
import signal
import subprocess

import pytest
from kombu.exceptions import OperationalError

from service.settings import Settings
from tests.servers import Process, free_port
from workers.celery_app import open_broker


def test_a_broker_over_tls_needs_a_trusted_certificate(tmp_path, own_settings):
    if not (shutil.which("redis-server") and shutil.which("openssl")):
        pytest.skip("Redis or OpenSSL is not installed")
    certify = "openssl req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out own.pem -subj /CN=test"
    subprocess.run([*certify.split(), "-addext", "subjectAltName=IP:127.0.0.1"], cwd=tmp_path, check=True)
    port = free_port()
    serve = f"redis-server --bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no"
    command = [*serve.split(), "--tls-cert-file", "own.pem", "--tls-key-file", "key.pem"]
    url = f"rediss://127.0.0.1:{port}"

    with Process(command, tmp_path / "redis.log", stop_signal=signal.SIGKILL, ready="Ready to accept", cwd=tmp_path):
        with (
            open_broker(Settings(broker_url=f"{url}/0")) as broker,
            pytest.raises(OperationalError, match="certificate"),
        ):
            broker.publish(1, "uploads")
        # Another database number, because kombu shares connections by address, whatever their TLS options.
        with open_broker(Settings(broker_url=f"{url}/1?ssl_ca_certs={tmp_path / 'own.pem'}")) as broker:
            broker.publish(1, "uploads")
            assert broker.count_messages("uploads") == 1
