"""Requests made up from the OpenAPI document, against a real server: no 5xx, and every answer as documented."""

import os
import subprocess
import sys

import httpx
import pytest

from tests.servers import run_flanklab, serving
from tests.service.support import G24, PARTS, gear, upload

CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
    "ignored_auth",
)
EXAMPLES_PER_ROUTE = os.environ.get("FUZZ_EXAMPLES", "10")


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_schemathesis_finds_nothing(kind, request, tmp_path):
    settings = {"database_url": request.getfixturevalue("postgres").new_database()} if kind == "postgresql" else {}
    run_flanklab("migrate", folder=tmp_path, **settings)
    key = run_flanklab("keys", "create", "fuzz", "--role", "admin", folder=tmp_path, **settings).stdout.strip()
    authorization = f"Bearer {key}"
    with serving(folder=tmp_path, **settings) as server:
        # With something stored, the answers that are checked are not all empty.
        with httpx.Client(base_url=server.url, headers={"Authorization": authorization}, trust_env=False) as client:
            client.put(f"{PARTS}/G-24", json=G24)
            for serial, scale in enumerate((1, 1.5, 4)):
                assert upload(client, gear(str(serial), scale=scale), wait=4).status_code == 202
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/openapi.json"]
        options = ["--checks", ",".join(CHECKS), "--header", f"Authorization: {authorization}", "--seed", "1"]
        options += ["--max-examples", EXAMPLES_PER_ROUTE, "--suppress-health-check", "all", "--no-color"]
        if kind == "sqlite":
            # Their thousands of made-up cases take most of the time, and PostgreSQL is the stricter about any text.
            options += ["--exclude-tag", "engineering", "--exclude-name", "POST /api/v1/simulations"]
        environment = os.environ | {"NO_PROXY": "127.0.0.1"}
        run = subprocess.run(
            command + options, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=3000
        )

    assert run.returncode == 0, run.stdout[-8000:] + run.stderr[-2000:]
    assert "Traceback" not in server.output
