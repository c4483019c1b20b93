"""The short form of benchmarks/faults.py: each fault once."""

import pytest

from benchmarks import faults


@pytest.mark.usefixtures("postgres", "broker")  # They skip the test where a server is not installed.
def test_every_accepted_upload_gets_one_evaluation_and_a_deadly_job_fails(tmp_path):
    assert faults.run(100, limit_seconds=180, logs=tmp_path / "logs") == []
