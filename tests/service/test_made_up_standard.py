"""A standard that is one module and one registry line works everywhere, and its class 0 is a class like any other."""

import html
import json
import re
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from tests.protocol_cases import sheet_texts
from tests.servers import PATIENCE_SECONDS, environment, eventually, serving
from tests.service.support import G24, MEASUREMENTS, PARTS, problem, small_gear, upload
from tests.support import profile

PROGRAM = [sys.executable, str(Path(__file__).parents[1] / "made_up_standard.py")]
PART = G24 | {"number": "W-0", "tolerance": {"standard": "Works 7", "class": 0}}


def gear_with(runout_um, **members):
    return small_gear(f"Fr-{runout_um}", runout_um=[0, runout_um] * 12, **members)


def run(*arguments):
    command = [*PROGRAM, *map(str, arguments)]
    return subprocess.run(command, env=environment(), capture_output=True, encoding="utf-8", timeout=PATIENCE_SECONDS)


def text_of(page):
    assert page.status_code == 200, page.text
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", page.text)).split())


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    """A server with the part, and with a gear in class 0, one in class 1, and one past the last class."""
    with (
        serving(folder=tmp_path_factory.mktemp("works"), program=PROGRAM) as server,
        httpx.Client(base_url=server.url, timeout=PATIENCE_SECONDS, trust_env=False) as client,
    ):
        assert client.put(f"{PARTS}/W-0", json=PART).is_success
        client.receipts = [upload(client, gear_with(each, part="W-0"), wait=60).json() for each in (1, 3, 99)]
        yield client
    assert "Traceback" not in server.output


def test_the_command_applies_class_0(tmp_path):
    for runout_um in (1, 3):
        (tmp_path / f"{runout_um}.json").write_bytes(gear_with(runout_um))
    done = run("evaluate", tmp_path, "--standard", "w7", "--class", "0")
    headlines = re.findall(r"^(PASS|FAIL)\b(.*)", done.stdout, re.MULTILINE)
    assert (done.returncode, [word for word, _ in headlines]) == (1, ["PASS", "FAIL"])
    assert all("Works 7" in rest and "class 0 required" in rest for _, rest in headlines)
    assert "class 0 achieved" in done.stdout


def test_the_command_lists_the_limits_of_a_part_in_class_0(tmp_path):
    (tmp_path / "part.json").write_text(json.dumps(PART))
    limits = json.loads(run("tolerances", "--part", tmp_path / "part.json", "--json").stdout)
    assert {name: limit["tolerance_um"] for name, limit in limits.items()} == {"runout": 2, "profile_total": 3}
    assert '"Works 7"' in " ".join(run("tolerances", "--help").stdout.split())


def test_the_api_applies_a_parts_class_0(api):
    graded = [receipt["evaluation"] for receipt in api.receipts]
    assert [(each["verdict"], each["class_required"], each["class_achieved"]) for each in graded] == [
        ("pass", 0, 0),
        ("fail", 0, 1),
        ("fail", 0, 4),
    ]
    assert [each["class_achieved"] for each in api.get(MEASUREMENTS, params={"part": "W-0"}).json()["items"]] == [
        4,
        1,
        0,
    ]


def test_a_calls_class_0_goes_before_the_parts_class(api):
    evaluation = upload(api, gear_with(4), wait=60, standard="w7", **{"class": 0}).json()["evaluation"]
    assert (evaluation["standard"], evaluation["class_required"], evaluation["verdict"]) == ("Works 7", 0, "fail")
    assert "classes 1 to 12, not 0" in problem(upload(api, gear_with(5), **{"class": 0}), 422)["detail"]


def test_a_batch_applies_class_0(api):
    upload(api, gear_with(6), wait=60, stage="batch")
    order = {"stage": "batch", "standard": "w7", "class": 0, "dry_run": True}
    batch_id = api.post("/api/v1/batches", json=order).json()["id"]
    eventually(lambda: api.get(f"/api/v1/batches/{batch_id}").json()["status"] == "done", "the end of the batch")
    [item] = api.get(f"/api/v1/batches/{batch_id}/measurements").json()["items"]
    assert (item["from"], item["to"], item["error"]) == ("pass", "fail", None)
    assert "class 0" in text_of(api.get(f"/batches/{batch_id}"))


def test_the_recipe_counts_excess_material_beyond_dins_range(api):
    """The last 6% of the profile lie outside DIN's range, and stand out."""
    content = small_gear("burr", profiles=[profile(lambda roll_mm: 20.0 * (roll_mm > 18.6))], filtered=True)

    def total_um(standard):
        evaluation = upload(api, content, wait=60, standard=standard, **{"class": 3}).json()["evaluation"]
        return next(each["value_um"] for each in evaluation["characteristics"] if each["name"] == "profile_total")

    assert (total_um("din"), total_um("w7")) == (0, 20)


def test_the_dashboard_shows_class_0(api):
    best, _, worst = (receipt["id"] for receipt in api.receipts)
    protocol = sheet_texts(api.get(f"{MEASUREMENTS}/{best}/report.pdf").content)[0]
    for text in (text_of(api.get(f"/measurements/{best}")), protocol):
        assert all(words in text for words in ("Works 7", "class 0 required", "class 0 achieved"))
    assert "> 3" in text_of(api.get(f"/measurements/{worst}"))
    listed = api.get("/measurements", params={"part": "W-0"}).text
    assert re.findall(r'<td class="number">(.*?)</td>', html.unescape(listed)) == ["> 3", "1", "0"]
    assert "Works 7, class 0" in text_of(api.get("/parts"))


def test_the_dashboards_forms_offer_class_0(api):
    upload_form, part_form = api.get("/measurements").text, api.get("/parts/W-0").text
    assert all(f'<option value="{each}"' in upload_form for each in ("Works 7", 0))
    assert '<option value="Works 7" selected>' in part_form
    assert 'name="tolerance.class" value="0"' in part_form
    assert '<option value="Works 7"' in api.get("/batches").text
