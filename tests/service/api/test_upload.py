import hashlib
import json

import numpy as np
import pytest

import flanklab
from flanklab.evaluation import analyse
from service.store.jobs.tables import JobRow
from service.store.measurements.tables import MeasurementRow, SourceFileRow, UploadRow
from tests.servers import on_sqlite_only
from tests.service.support import G24, MEASUREMENTS, count, gear, problem, run_queued_jobs, small_gear, upload


def test_waiting_gives_the_evaluation_that_the_library_gives(client):
    response = upload(client, gear(), wait=60)

    receipt, expected = response.json(), flanklab.evaluate(flanklab.read(gear())).model_dump(mode="json")
    assert response.status_code == 202
    assert (receipt["status"], receipt["verdict"], receipt["ids"]) == ("done", "pass", [receipt["id"]])
    assert receipt["evaluation"] == expected
    assert client.get(f"{response.headers['location']}/evaluation").json() == expected


@on_sqlite_only
def test_a_wait_that_runs_out_leaves_the_job_queued(idle_client, database):
    receipt = upload(idle_client, gear(scale=4), wait=0.05).json()
    address = f"{MEASUREMENTS}/{receipt['id']}"

    assert (receipt["status"], receipt["verdict"]) == ("queued", None)
    assert "evaluation" not in receipt
    for route in ("evaluation", "curves", "report.pdf"):
        assert "still queued" in problem(idle_client.get(f"{address}/{route}"), 409)["cause"]
    run_queued_jobs(database)
    assert idle_client.get(address).json()["verdict"] == "fail"


@on_sqlite_only
def test_curves_are_those_of_the_evaluation(client):
    curves = client.get(f"{upload(client, gear(), wait=60).headers['location']}/curves").json()

    expected = analyse(flanklab.read(gear())).curves
    assert len(curves["profiles"]) == len(expected.profiles)
    for flank in ("left", "right"):
        kinematic_um = expected.single_flank[flank].kinematic_um
        np.testing.assert_allclose(curves["single_flank"][flank]["kinematic_um"], kinematic_um, atol=0.001)


def test_several_files_are_one_measurement_and_each_comes_back_as_sent(client):
    document = json.loads(gear())
    runout = small_gear(runout_um=document.pop("runout_um"))
    traces = json.dumps(document).encode("utf-16")
    files = [("file", ("C:\\out\\Zähne; 1.json", traces)), ("file", ("../runout.json", runout))]

    response = client.post(MEASUREMENTS, files=files, params={"wait": 60})

    address = response.headers["location"]
    assert {"runout", "profile_slope"} <= {each["name"] for each in response.json()["evaluation"]["characteristics"]}
    assert client.get(address).json()["files"] == [
        {"name": name, "size_bytes": len(content), "sha256": hashlib.sha256(content).hexdigest()}
        for name, content in (("Zähne; 1.json", traces), ("runout.json", runout))
    ]
    first = client.get(f"{address}/source")
    assert first.content == traces
    assert first.headers["content-disposition"] == (
        "attachment; filename=\"Z_hne__1.json\"; filename*=UTF-8''Z%C3%A4hne%3B%201.json"
    )
    assert client.get(f"{address}/source?index=1").content == runout
    problem(client.get(f"{address}/source?index=2"), 404)

    renamed = client.post(MEASUREMENTS, files=[("file", ("a", runout)), ("file", ("b", traces))])
    assert (renamed.status_code, renamed.json()["id"]) == (200, response.json()["id"])


def test_labels_of_the_call_win_and_times_come_back_in_utc(idle_client):
    def record(content, **query):
        return idle_client.get(upload(idle_client, content, **query).headers["location"]).json()

    winter = small_gear(station="own", stage="hobbed", measured_at="2026-01-10T06:00:00")
    first = record(winter, station="cmm-2")

    assert (first["station"], first["stage"], first["part"], first["serial"]) == ("cmm-2", "hobbed", "G-24", "0417")
    assert first["measured_at"] == "2026-01-10T05:00:00+00:00"
    assert record(winter, stage="honed") == first | {"stage": "honed"}
    assert record(small_gear(measured_at="2026-07-10T06:00:00"))["measured_at"] == "2026-07-10T04:00:00+00:00"
    assert record(small_gear(measured_at="2026-07-10T06:00:00-05:00"))["measured_at"] == "2026-07-10T11:00:00+00:00"
    assert record(small_gear())["measured_at"] is None


def test_bad_input_is_named_and_nothing_is_stored(idle_client, database):
    fine_pitch = {"teeth": 24, "module_mm": 0.5, "face_width_mm": 5}
    refusals = [
        (b"", {}, None, "empty"),
        (b"\x00\x01\xff\xfe PK", {}, None, "unknown format"),
        (gear()[:500], {}, None, "cut off"),
        (gear(part=G24 | {"teeth": 0}), {}, "part.teeth", "3"),
        (small_gear(runout_um=[float("nan")] * 24), {}, "runout_um[0]", ""),
        (small_gear(runout_um=[0] * 20), {}, "runout_um", "24"),
        (small_gear("a\x00b"), {}, "serial", "control"),
        (small_gear("\ud800"), {}, "serial", ""),
        (small_gear(measured_at="0001-01-01T00:00:00+05:00"), {}, "measured_at", "year"),
        (small_gear(part="G-99"), {}, "part", "not registered"),
        (small_gear(), {"part": "G-99"}, "part", "not registered"),
        (small_gear(), {"clas": 6}, "clas", "unknown parameter"),
        (small_gear(), {"class_": 6}, "class_", "unknown parameter"),
        (small_gear(), {"class": [6, 7]}, "class", "twice"),
        (small_gear(), {"class": ""}, "class", "integer"),
        (small_gear(), {"class": 10**30}, "class", "12"),
        (small_gear(), {"standard": "AGMA"}, "standard", "unknown standard"),
        (small_gear(), {"station": "a\x00b"}, "station", "control"),
        (small_gear(), {"stage": "x" * 201}, "stage", "200"),
        (small_gear(), {"wait": "nan"}, "wait", ""),
        (small_gear(), {"class": 12, "standard": "iso"}, ..., "11"),
        (small_gear(part=fine_pitch), {"class": 7}, ..., "module"),
    ]
    for content, query, field, cause in refusals:
        refusal = problem(upload(idle_client, content, **query), 422)
        assert cause in refusal["cause"], refusal
        assert field is ... or refusal["field"] == field, refusal

    assert [count(database, model) for model in (UploadRow, SourceFileRow, MeasurementRow, JobRow)] == [0, 0, 0, 0]


@on_sqlite_only
def test_one_bad_file_refuses_the_whole_upload_by_name_and_line(idle_client, database):
    files = [("file", ("good.json", gear())), ("file", ("bad.json", b'{\n"format": "flanklab/1",\n"part": ,\n"a": 1}'))]

    refusal = problem(idle_client.post(MEASUREMENTS, files=files), 422)

    assert (refusal["file"], refusal["line"]) == ("bad.json", 3)
    assert refusal["detail"].startswith("bad.json, line 3: ")
    assert count(database, UploadRow) == 0


@on_sqlite_only
@pytest.mark.parametrize(
    ("request_options", "status", "cause"),
    [
        ({"files": {"file": ("a.json", small_gear())}, "data": {"class": "6"}}, 422, "unknown form field"),
        ({"files": {"file": (None, small_gear())}}, 422, "file name"),
        ({"content": small_gear(), "headers": {"Content-Type": "multipart/form-data"}}, 400, "boundary"),
        ({"content": small_gear(), "headers": {"Content-Type": "multipart/form-data; boundary=x"}}, 400, "multipart"),
    ],
)
def test_a_faulty_form_is_refused(idle_client, request_options, status, cause):
    assert cause in problem(idle_client.post(MEASUREMENTS, **request_options), status)["cause"]


@on_sqlite_only
@pytest.mark.parametrize(("cut", "status"), [(0, 202), (2, 202), (7, 400), (100, 400)])
def test_a_form_that_is_cut_off_does_not_lose_its_last_file(client, cut, status):
    start = b'--a\r\nContent-Disposition: form-data; name="file"; filename="gear"\r\n\r\n'
    body = start + gear(runout_um=None) + b"\r\n" + start + small_gear() + b"\r\n--a--\r\n"
    headers = {"Content-Type": 'multipart/form-data; boundary="a"'}

    assert client.post(MEASUREMENTS, content=body[: len(body) - cut], headers=headers).status_code == status
