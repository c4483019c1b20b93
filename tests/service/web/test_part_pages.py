import json
import re
from datetime import UTC, datetime, timedelta

import pytest

from service.actions.statistics import part_charts
from service.store.access.keys import create_key
from service.web.formats import address
from tests.servers import on_sqlite_only
from tests.service.support import G24, PARTS, small_gear, upload

HOSTILE = """a/b "c" '<script>alert(1)</script>' {id} 5%?#"""


def measure(client, serial, runout_um, stage="honed", minute=0, **query):
    time = datetime(2026, 3, 2, 6, tzinfo=UTC) + timedelta(minutes=minute)
    content = small_gear(serial, runout_um=[0, runout_um] * 12, measured_at=time.isoformat())
    return upload(client, content, stage=stage, wait=30, **query).json()["id"]


def loaded(client, page, index=0):
    return client.get(re.findall(r'data-load="([^"]+)"', page.text)[index].replace("&amp;", "&"))


def traces(fragment):
    data = json.loads(re.search(r'application/json">(.*?)</script>', fragment.text)[1])["data"]
    return {trace["name"]: trace for trace in reversed(data)}


def key_of(database, role):
    with database.writing() as session:
        return {"Authorization": f"Bearer {create_key(session, name=role, role=role)}"}


def test_the_list_is_paged_and_names_numbers_that_are_only_measured(client):
    assert "No part is registered yet" in client.get("/parts").text
    measure(client, "1", 5)
    for number in ("A", "B"):
        client.put(f"{PARTS}/{number}", json=G24 | {"number": number})
    first = client.get("/parts?limit=1").text
    registered, unregistered = first.split("Measured, but not registered")
    assert "/parts/A" in registered
    assert "/parts/B" not in first
    assert "/parts/G-24" in unregistered
    assert "/parts/B" in client.get(re.search(r'href="([^"]+)" rel="next"', first)[1].replace("&amp;", "&")).text


def test_an_unregistered_number_has_its_statistics_and_can_be_registered(client):
    ids = [measure(client, str(at), value, minute=at) for at, value in enumerate([5, 6] * 5 + [20])]
    measure(client, "0", 30, stage="hobbed", minute=-60)
    page = client.get("/parts/G-24")
    assert "Register this part" in page.text
    chart = loaded(client, page)
    drawn = traces(chart)
    assert drawn["Worst value"]["y"] == [5, 6] * 5 + [20]
    assert drawn["Signal"]["customdata"][-1] == f"/measurements/{ids[-1]}"
    assert drawn["Signal"]["marker"]["symbol"] == "diamond"
    query = {"part": "G-24", "stage": "honed", "characteristic": "runout"}
    (capability,) = client.get("/api/v1/stats/capability", params=query).json()["groups"]
    assert f"<dt>Ppk</dt><dd>{int(100 * capability['ppk']) / 100:.2f}<" in chart.text
    assert all(each["message"] in chart.text for each in capability["warnings"])
    stages = loaded(client, page, 1).text
    assert "hobbed → honed" in stages
    assert ">-25.0<" in stages


@on_sqlite_only
def test_a_blank_stage_mixes_stages_with_a_warning_and_runout_has_no_flank(client):
    measure(client, "1", 5)
    measure(client, "1", 30, stage="hobbed", minute=-60)
    chart = loaded(client, client.get("/parts/G-24?stage=&characteristic=runout&flank=left"))
    assert traces(chart)["Worst value"]["y"] == [30, 5]
    assert "from 2 stages" in chart.text
    assert "No measurement in this selection" in loaded(client, client.get("/parts/G-24?since=2027-01-01")).text


@on_sqlite_only
def test_a_chart_that_leaves_out_older_measurements_says_so(client, monkeypatch):
    monkeypatch.setattr(part_charts, "MOST_MEASUREMENTS", 2)
    for at in range(3):
        measure(client, str(at), 5 + at, minute=at)
    chart = loaded(client, client.get("/parts/G-24"))
    assert traces(chart)["Worst value"]["y"] == [6, 7]
    assert "Older ones are left out" in chart.text


def test_revisions_say_what_changed(client):
    client.put(f"{PARTS}/G-24", json=G24)
    tolerance = {"class": 6, "limits": {"helix_slope": {"left": {"upper_um": 4.5}}}}
    client.put(f"{PARTS}/G-24", json=G24 | {"tolerance": tolerance})
    text = client.get("/parts/G-24").text
    assert "Class: 7 → <strong>6</strong>" in text
    assert "fHβ helix slope, left: upper limit, µm: not set → <strong>4.5</strong>" in text


@on_sqlite_only
def test_users_text_stays_text(client):
    client.put(address(PARTS, HOSTILE), json=G24 | {"number": HOSTILE, "columns": {HOSTILE: HOSTILE}})
    for at, stage in enumerate(("<script>a", "<script>b")):
        upload(client, small_gear(HOSTILE, part=HOSTILE, runout_um=[0, 5 + at] * 12), stage=stage, wait=30)
    page = client.get("/parts", params={"number": HOSTILE})
    assert "revision 1" in page.text
    for each in (client.get("/parts"), page, loaded(client, page), loaded(client, page, 1)):
        assert "&lt;script&gt;" in each.text
        assert "<script>" not in each.text
    assert "<script>" not in traces(loaded(client, page))["Worst value"]["text"][0]


@on_sqlite_only
@pytest.mark.parametrize("query", ["characteristic=nope", "flank=top", "since=soon", "since=0001-01-01", "x=1"])
def test_a_bad_choice_is_refused(client, query):
    assert client.get(f"/parts/G-24?{query}").status_code == 422


@on_sqlite_only
def test_a_viewer_only_reads_and_a_station_is_kept_out(client, database):
    client.put(f"{PARTS}/G-24", json=G24)
    viewer, station = key_of(database, "viewer"), key_of(database, "station")
    text = client.get("/parts/G-24?saved_over=0", headers=viewer).text
    assert "DIN 3962" in text
    assert "data-api" not in text
    assert "Register" not in client.get("/parts", headers=viewer).text.replace("Registered", "")
    assert client.get("/parts/nope", headers=viewer).status_code == 404
    for path in ("/parts", "/parts/G-24", "/part-control-chart?part=G-24", "/part-stages?part=G-24"):
        assert client.get(path, headers=station).status_code == 403
