"""Every engineering tool by command, route and page."""

import html
import json
import re
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from flanklab.tools import TOOL_NAMES, tool_named
from service.actions.resources import open_resources
from service.web.site import create_site
from tests.servers import on_sqlite_only, run_flanklab
from tests.service.support import LOCAL, gear, problem, upload
from workers.dispatch import dispatching

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def client(settings, database):
    with open_resources(settings, dispatching) as resources, TestClient(create_site(resources), **LOCAL) as client:
        yield client


def example_of(name):
    return tool_named(name).case.model_json_schema()["examples"][0]


@on_sqlite_only
@pytest.mark.parametrize("name", TOOL_NAMES)
def test_command_route_and_page_agree(client, tmp_path, name):
    # Two commands take as files what their routes take as members.
    documents = example_of(name).values() if name in ("bevel_compare", "bevel_correct") else [example_of(name)]
    for index, document in enumerate(documents):
        (tmp_path / f"{index}.json").write_text(json.dumps(document))

    run = run_flanklab(
        *name.split("_"), *sorted(tmp_path.glob("*.json")), "--json", "--plot", "plot.png", folder=tmp_path
    )
    answer = client.post(f"/api/v1/{name.replace('_', '/')}", json=example_of(name))
    later = re.search(r'data-load="([^"]+)"', client.get(f"/tools/{name}").text)[1]
    shown = client.get(html.unescape(later)).text
    files = [client.get(html.unescape(each)) for each in re.findall(r'href="([^"]+)"', shown)]

    assert run.stderr == ""
    assert json.loads(run.stdout).keys() == answer.json().keys()
    assert files[-1].json() == answer.json()
    assert all(each.status_code == 200 for each in files)
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    assert "data:image/svg+xml" in shown


@on_sqlite_only
@pytest.mark.parametrize("name", TOOL_NAMES)
def test_a_mistyped_key_is_refused_by_name(client, name):
    case = example_of(name) | {"<b>modul": 2}

    refusal = problem(client.post(f"/api/v1/{name.replace('_', '/')}", json=case), 422)
    shown = client.get(f"/tools/{name}/result", params={"case": json.dumps(case)}).text

    assert refusal["field"] == "<b>modul"
    assert "&lt;b&gt;modul: unknown key" in shown
    for body in ("[]", "null", '"text"'):
        problem(client.post(f"/api/v1/{name.replace('_', '/')}", content=body), 422)


@on_sqlite_only
def test_a_case_can_name_a_stored_measurement(client):
    case = example_of("fatigue") | {"module_mm": 3}
    stored = upload(client, gear(), wait=60).json()["id"]

    def answer(name):
        return client.post(
            "/api/v1/fatigue", json=case | {"gears": [{"teeth": 24, "measurement": name}, {"teeth": 47}]}
        )

    assert answer(stored).json()["base_pitch_errors_um"][0] > 0
    # A name is never a file on the server.
    assert "there is no measurement" in problem(answer(str(EXAMPLES / "gear.json")), 422)["detail"]


def test_the_command_prints_tables_and_writes_over_nothing_else(tmp_path):
    printed = run_flanklab("fatigue", EXAMPLES / "fatigue.toml")
    refused = run_flanklab("fatigue", EXAMPLES / "fatigue.toml", "--plot", tmp_path / "gear.mka")

    assert (printed.returncode, "Hertz pressure, MPa" in printed.stdout) == (0, True)
    assert (refused.returncode, "must end in .png" in refused.stderr) == (2, True)
    assert list(tmp_path.iterdir()) == []


@on_sqlite_only
@pytest.mark.parametrize(
    ("part", "cause"), [({"teeth": 14}, "the gear's undercut"), ({"teeth": 10, "profile_shift": 1}, "pointed")]
)
def test_no_load_is_put_where_there_is_no_flank(client, part, cause):
    sizes = {"module_mm": 2, "face_width_mm": 20}
    case = {"part": part | sizes, "mate_part": {"teeth": 26} | sizes, "torque_nm": 20, "pair_stiffness_n_per_mm_um": 14}

    assert cause in problem(client.post("/api/v1/contact", json=case), 422)["cause"]
