"""The short form of benchmarks/faults.py: each fault once."""

from types import SimpleNamespace

import pytest

from benchmarks import faults


@pytest.mark.usefixtures("postgres", "broker")  # They skip the test where a server is not installed.
def test_every_accepted_upload_gets_one_evaluation_and_a_deadly_job_fails(tmp_path):
    assert faults.run(100, limit_seconds=180, logs=tmp_path / "logs") == []


@pytest.mark.parametrize(
    ("serial", "stored", "complaint"),
    [
        ("1", [], "is lost"),
        ("1", [("id", "1", "queued", None, 0, None)], "should have one evaluation"),
        ("1", [("id", "1", "done", "pass", 2, None)], "should have one evaluation"),
        ("1", [("id", "1", "done", "fail", 1, None)], "with the verdict pass"),
        ("1", [("id", "1", "done", "pass", 1, None), ("twin", "1", "done", "pass", 1, None)], "in no receipt"),
        (faults.POISONS[0], [("id", faults.POISONS[0], "failed", None, 0, None)], "with a reason"),
    ],
)
def test_the_script_notices_a_broken_promise(serial, stored, complaint):
    gear, alive = faults.Gear(serial), SimpleNamespace(child=SimpleNamespace(poll=lambda: None))
    plant = SimpleNamespace(query=lambda _sql: stored, api=alive, scheduler=alive)
    stations = SimpleNamespace(accepted={gear: "id"}, answers=["202"])

    [broken] = faults.broken_promises(plant, stations, [gear])

    assert complaint in broken
