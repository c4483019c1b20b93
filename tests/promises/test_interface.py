"""A program written against a release keeps working."""

import json
import sys

import pytest

from service.cli.main import main
from tests.bevel_measurements import EXAMPLES
from tests.promises.idle import idle_service
from tests.promises.interface import interface_of
from tests.promises.record import SNAPSHOT
from tests.promises.shapes import broken_promises
from tests.servers import on_sqlite_only
from tests.service.support import small_gear


@on_sqlite_only
def test_the_interface_keeps_every_promise_of_the_snapshot(settings, database):
    with idle_service(settings, database) as client:
        assert broken_promises(json.loads(SNAPSHOT.read_text()), interface_of(client)) == []


@pytest.fixture
def run(monkeypatch, capsys, tmp_path, own_settings):
    monkeypatch.chdir(tmp_path)

    def status_and_output(*arguments):
        monkeypatch.setattr(sys, "argv", ["flanklab", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code or 0, *capsys.readouterr()

    return status_and_output


@pytest.mark.parametrize(
    ("members", "verdict", "status"),
    [
        ({"part": {"teeth": 24, "module_mm": 3, "face_width_mm": 20}}, "ungraded", 0),
        ({"runout_um": [0, 1] * 12}, "pass", 0),
        ({"runout_um": [0, 200] * 12}, "fail", 1),
        ({"runout_um": [0, 1, None, None] * 6}, "incomplete", 1),
    ],
)
def test_the_exit_status_of_each_verdict(run, tmp_path, members, verdict, status):
    (tmp_path / "gear.json").write_bytes(small_gear(**members))
    ended_with, output, _ = run("evaluate", "gear.json", "--json")
    assert (ended_with, json.loads(output)["verdict"]) == (status, verdict)


@pytest.mark.parametrize(
    "call", ["evaluate absent.json", "evaluate --nonsense", "fatigue absent.toml", "keys revoke x"]
)
def test_a_refusal_has_status_2_and_its_cause_on_standard_error(run, call):
    status, output, cause = run(*call.split())
    assert (status, output) == (2, "")
    assert call.split()[-1] in cause


def test_the_json_of_commands_that_have_no_route(run):
    limits = json.loads(run("tolerances", "--part", EXAMPLES / "part.toml", "--class", 7, "--json")[1])
    assert limits["total_pitch"].keys() >= {"tolerance_um", "basis"}

    assert len(run("keys", "create", "cmm-2", "--role", "station")[1].split()) == 1
    assert json.loads(run("keys", "list", "--json")[1]).keys() >= {"name", "role", "created_at", "revoked_at"}
