import json
import re
from datetime import timedelta
from io import BytesIO
from unittest.mock import Mock

import numpy as np
import pytest
from fastapi.testclient import TestClient
from pypdf import PdfReader

import flanklab
from flanklab.report.model.sections import sections
from flanklab.report.model.trace_charts import trace_charts
from flanklab.report.pdf.trace_sheet import MOST_COLUMNS
from service.actions.resources import Resources
from service.store.columns import now
from service.store.evaluations import results
from service.store.measurements.records import labels_in_use
from service.store.statistics import recent_activity
from service.web.site import create_site
from tests.example_gear import example_document
from tests.protocol_cases import subject_of
from tests.servers import on_sqlite_only
from tests.service.support import G24, LOCAL, MEASUREMENTS, PARTS, gear, queue_job, small_gear, upload

HOSTILE = "<img src=x onerror=alert(1)>\"'</script>"


def stored(client, content, **query):
    return upload(client, content, wait=60, **query).json()["id"]


def text_of(page, element_id):
    section = re.search(rf'id="{element_id}".*?>(.*?)</section>', page, re.DOTALL)[1]
    return " ".join(re.sub(r"<script.*?</script>|<[^>]+>", " ", section, flags=re.DOTALL).split())


def figures_in(page):
    return [json.loads(each) for each in re.findall(r'<script type="application/json">(.*?)</script>', page)]


def test_an_empty_plant_has_its_pages(client):
    for path in ("/", "/measurements"):
        answer = client.get(path)
        assert "No measurements yet" in answer.text
        assert "script-src 'self';" in answer.headers["content-security-policy"]


def test_the_overview_counts_what_the_api_counts(client):
    for serial, scale in (("a", 1), ("b", 1), ("c", 1), ("d", 4)):
        stored(client, gear(serial, scale=scale, measured_at=None))
    worst = client.get("/api/v1/stats/pareto").json()["groups"][0]["causes"][0]

    page = client.get("/").text

    assert "75.0%" in text_of(page, "yield")
    assert worst["symbol"] in text_of(page, "pareto")
    assert re.findall(r"\b[a-d]\b", text_of(page, "latest")) == ["d", "c", "b", "a"]


def test_the_overview_finds_a_drift_and_a_quiet_station(client, database):
    for index in range(12):
        at = now() - timedelta(minutes=10 * (12 - index))
        labels = {"measured_at": at.isoformat(), "station": "busy", "runout_um": [0, 5 + index] * 12}
        stored(client, small_gear(str(index), **labels))
    for serial, hours in (("x", 5), ("y", 5.2)):
        at = now() - timedelta(hours=hours)
        stored(client, small_gear(serial, measured_at=at.isoformat(), station="silent", stage="rough"))

    page = client.get("/").text

    assert "Fr runout ↗" in text_of(page, "drift")
    assert "to 16.0 µm" in text_of(page, "drift")
    assert re.search("silent ! quiet .* busy active", text_of(page, "stations"))
    with database.reading() as session:
        assert labels_in_use(session, dimension="station") == ["busy", "silent"]
        assert recent_activity.stations(session, now=now() + timedelta(days=31)) == []


def test_filters_select_and_carry_over_to_export_and_paging(client):
    for serial in ("A-100", "A-101", "B_7"):
        stored(client, small_gear(serial, stage="honed & washed"))
    stored(client, small_gear("other"))

    page = client.get("/measurements", params={"stage": "honed & washed", "limit": 2, "part": ""}).text
    older = client.get(re.search(r'href="([^"]+)">Older', page)[1].replace("&amp;", "&")).text

    assert 'exports/measurements.csv?stage=honed+%26+washed"' in page
    assert [">B_7<" in page, ">A-100<" in page, ">A-100<" in older, ">other<" in older] == [True, False, True, False]
    assert re.findall(r'serial=([^"]+)">\1<', client.get("/measurements?serial=a-1").text) == ["A-100", "A-101"]
    assert re.findall(r'serial=([^"]+)">\1<', client.get("/measurements?serial=_").text) == ["B_7"]


@on_sqlite_only
@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [("/measurements/none", 404, "no measurement"), ("/measurements?since=May", 422, "since: write an ISO 8601")],
)
def test_a_bad_address_is_explained_on_a_page(client, path, status, cause):
    answer = client.get(path)

    assert (answer.status_code, answer.headers["content-type"]) == (status, "text/html; charset=utf-8")
    assert cause in answer.text


@on_sqlite_only
def test_the_page_marks_exactly_the_trace_values_that_failed(client):
    receipt = upload(client, gear(scale=4), wait=60).json()
    failed = [each for each in receipt["evaluation"]["characteristics"] if each["ok"] is False and each["tooth"]]

    page = client.get(f"/measurements/{receipt['id']}").text

    assert text_of(page, "verdict").startswith("✗ fail")
    marked = re.findall(r'<td class="out">✗&nbsp;(-?\d+\.\d+)', page)
    assert sorted(map(float, marked)) == pytest.approx(sorted(each["value_um"] for each in failed), abs=0.051)
    assert "simulated" in text_of(page, "single-flank")
    assert "The main cause" in client.get(f"/measurements/{receipt['id']}/diagnosis").text


@on_sqlite_only
def test_a_trace_is_drawn_to_its_scale_bar_with_more_material_outward(client):
    document = example_document()
    for trace in document["profiles"]:
        trace["deviation_um"] = np.linspace(0, 10, len(trace["roll_mm"])).tolist()

    left, right, *_ = figures_in(client.get(f"/measurements/{stored(client, json.dumps(document))}").text)

    for figure, outward in ((left, -1), (right, 1)):
        bar, across = figure["layout"]["shapes"][-1], figure["data"][0]["x"]
        bar_um = float(figure["layout"]["annotations"][0]["text"].removesuffix(" µm"))
        assert (across[-1] - across[0]) / (bar["x1"] - bar["x0"]) * bar_um == pytest.approx(10 * outward, abs=0.2)


@on_sqlite_only
def test_the_page_has_the_scales_that_the_protocol_draws_by(client):
    subject = subject_of(flanklab.read(gear()))
    traced = trace_charts(subject.evaluation, subject.curves, MOST_COLUMNS)
    charts = [chart for each in sections(subject.evaluation, subject.curves) for row in each.charts for chart in row]
    spans = [chart.along_mm for chart in traced for _ in chart.groups] + [chart.y_span for chart in charts]

    figures = figures_in(client.get(f"/measurements/{stored(client, gear())}").text)

    assert np.array([each["layout"]["yaxis"]["range"] for each in figures]) == pytest.approx(np.array(spans), rel=1e-3)


@on_sqlite_only
def test_any_two_measurements_can_be_overlaid(client):
    whole, other, sparse = stored(client, gear("a")), stored(client, gear("b", scale=4)), stored(client, small_gear())

    def overlaid(first, second):
        page = client.get(f"/measurements/{first}?overlay={second}").raise_for_status().text
        return [any(each.get("name", "").startswith("overlaid") for each in one["data"]) for one in figures_in(page)]

    assert set(overlaid(whole, other)) == {True}
    assert set(overlaid(whole, sparse)) == {False, True}
    assert set(overlaid(sparse, whole)) == {True}


@on_sqlite_only
def test_while_a_new_evaluation_is_pending_the_old_verdict_is_history(client, database, monkeypatch):
    public_id = stored(client, gear())
    monkeypatch.setattr("service.store.jobs.lifecycle.next_queued_job_id", lambda _session: None)
    queue_job(database, gear(), **{"class": 3})

    page = client.get(f"/measurements/{public_id}").text

    assert 'id="verdict"' not in page
    assert "queued" in text_of(page, "pending")
    assert "superseded ✓ pass" in text_of(page, "evaluations")


@on_sqlite_only
def test_a_page_is_read_in_one_session_and_unpacks_each_evaluation_once(client, settings, database, monkeypatch):
    public_id, other_id = stored(client, gear("a")), stored(client, gear("b"))
    # The runner of `client` has a pool of its own, and so is not counted.
    resources = Resources(settings, database)
    monkeypatch.setattr(resources, "is_open", lambda: True)
    idle_client = TestClient(create_site(resources), **LOCAL)
    for name in ("reading", "looking_up", "writing"):
        monkeypatch.setattr(database, name, Mock(wraps=getattr(database, name)))
    monkeypatch.setattr(results, "unpacked_evaluation", Mock(wraps=results.unpacked_evaluation))

    def counts_after(address):
        assert 'id="verdict"' in idle_client.get(address).text
        sessions = database.reading.call_count + database.looking_up.call_count + database.writing.call_count
        return sessions, results.unpacked_evaluation.call_count

    assert counts_after(f"/measurements/{public_id}") == (1, 1)
    assert counts_after(f"/measurements/{public_id}?overlay={other_id}") == (1 + 1, 1 + 2)


@on_sqlite_only
def test_users_text_stays_text(client):
    part = example_document()["part"] | {"number": HOSTILE}
    content = gear(HOSTILE, part=part, stage=HOSTILE, station=HOSTILE, measured_at=None)
    public_id = client.post(f"{MEASUREMENTS}?wait=60", files={"file": ("<img src=x>.json", content)}).json()["id"]
    upload(client, json.dumps({"format": HOSTILE}))

    for path in ("/", "/measurements", f"/measurements/{public_id}?overlay={public_id}", "/measurements/<img src=x>"):
        page = client.get(path).text
        assert "&lt;img src=x" in page
        assert "<img src=x" not in page


@on_sqlite_only
@pytest.mark.parametrize(
    "names",
    [
        ["klingelnberg/steel-pinion.mka", "klingelnberg/steel-pinion.mew"],
        ["klingelnberg/plastic-wheel.mka"],
        ["klingelnberg/hobbed-helical.mka"],
        ["klingelnberg/steel-pinion.mew"],
        ["gear-pro/first_chr.txt", "gear-pro/first_hdr.txt"],
    ],
)
def test_real_files_have_a_page(client, shared, names):
    files = [("file", (name, (shared / "samples" / name).read_bytes())) for name in names]
    receipt = client.post(f"{MEASUREMENTS}?wait=60", files=files).json()

    page = client.get(f"/measurements/{receipt['id']}").text

    assert text_of(page, "verdict").split()[1] == receipt["verdict"]
    assert "fHα" in text_of(page, "profile")
    assert client.get(f"/measurements/{receipt['id']}/diagnosis").status_code == 200


def test_page_and_protocol_say_when_the_part_now_asks_for_more(client):
    client.put(f"{PARTS}/G-24", json=G24)
    public_id = stored(client, gear(), **{"class": 9})
    client.put(f"{PARTS}/G-24", json=G24 | {"tolerance": {"class": 3}})

    sheet = PdfReader(BytesIO(client.get(f"{MEASUREMENTS}/{public_id}/report.pdf").content)).pages[0].extract_text()

    for text in (text_of(client.get(f"/measurements/{public_id}").text, "verdict"), sheet):
        assert "as it is registered now (revision 2)" in text
        assert "Judged by class 9, as was asked; the part has class 3" in text
    assert "1 of them were sent with a class" in client.get("/parts/G-24?saved_over=1").text


def test_a_stale_form_cannot_undo_a_change(client):
    client.put(f"{PARTS}/G-24", json=G24)
    address = re.search(r'data-api="PUT ([^"]+)"', client.get("/parts/G-24").text)[1]
    assert client.put(address, json=G24 | {"tolerance": {"class": 4}}).status_code == 200

    assert client.put(address, json=G24 | {"face_width_mm": 21}).status_code == 409
    assert client.get(f"{PARTS}/G-24").json()["tolerance"]["class"] == 4


@on_sqlite_only
def test_every_sheet_of_a_demo_part_says_synthetic(client):
    public_id = stored(client, gear(part=G24 | {"number": "DEMO-1"}))

    sheets = PdfReader(BytesIO(client.get(f"{MEASUREMENTS}/{public_id}/report.pdf").content)).pages

    assert ["SYNTHETIC" in sheet.extract_text() for sheet in sheets] == [True] * 3
