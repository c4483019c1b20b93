"""Tables, points and testers' curves through the upload command, the watcher and the comparison route."""

import json

import httpx
import numpy as np
import pytest

import flanklab
from tests.point_clouds import Cloud, as_csv
from tests.servers import eventually, run_flanklab, serving
from tests.service.support import G24, MEASUREMENTS, PARTS, gear, problem, upload


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with (
        serving(folder=tmp_path_factory.mktemp("server")) as server,
        httpx.Client(base_url=server.url, trust_env=False, timeout=90) as client,
    ):
        client.put(f"{PARTS}/G-24", json=G24)
        yield client


def value_of(evaluation, name):
    return next(each["value_um"] for each in evaluation["characteristics"] if each["name"] == name)


def test_the_watcher_sends_a_table_with_its_column_map_and_a_batch_keeps_that(api, tmp_path):
    (tmp_path / "in").mkdir()
    rows = "".join(f"{tooth};{tooth % 3},5\n" for tooth in range(1, 25))
    (tmp_path / "in" / "a.csv").write_text(f"Dent;Voie 3\n{rows}", encoding="cp1252")
    options = ["--part", "G-24", "--stage", "mapped", "--column", "Dent=tooth", "--column", "Voie 3=runout_um"]
    watch = ["watch", tmp_path / "in", "--once", "--settle", 0, "--state", tmp_path / "state", "--json"]
    result = json.loads(run_flanklab(*watch, "--url", api.base_url, *options).stdout)
    assert (result["verdict"], value_of(result["evaluation"], "runout")) == ("pass", 2)

    address = api.post("/api/v1/batches", json={"stage": "mapped", "class": 1}).headers["location"]
    assert (
        eventually(lambda: (batch := api.get(address).json())["status"] == "done" and batch, "the batch")["unchanged"]
        == 1
    )
    (newest, _) = api.get(f"{MEASUREMENTS}/{result['id']}/evaluations").json()["items"]
    assert newest["options"]["columns"] == {"Dent": "tooth", "Voie 3": "runout_um"}


def test_upload_sends_points_with_their_stylus_and_serial(api, tmp_path):
    made = Cloud(stylus_mm=1.5)
    (tmp_path / "points.csv").write_bytes(as_csv(made.whole()))
    api.put(f"{PARTS}/P", json=made.part().model_dump(mode="json", exclude={"number"}))
    options = ["--part", "P", "--stylus-diameter", 1.5, "--serial", "p-1", "--json"]
    result = json.loads(run_flanklab("upload", tmp_path / "points.csv", "--url", api.base_url, *options).stdout)
    local = flanklab.evaluate(flanklab.read(tmp_path / "points.csv", made.part(), stylus_diameter_mm=1.5))
    assert result["evaluation"]["characteristics"] == local.model_dump(mode="json")["characteristics"]
    assert api.get(f"{MEASUREMENTS}/{result['id']}").json()["serial"] == "p-1"


def test_a_serials_measured_curve_is_laid_over_its_simulated_one(api):
    simulated = upload(api, gear("both"), wait=60).json()["id"]
    problem(api.get(f"{MEASUREMENTS}/{simulated}/comparison"), 404)
    curve_um = np.roll(
        api.get(f"{MEASUREMENTS}/{simulated}/curves").json()["single_flank"]["right"]["kinematic_um"], -768
    )
    rows = "".join(f"{index * 360 / len(curve_um):.6f},{value_um:.4f}\n" for index, value_um in enumerate(curve_um))
    measured = upload(api, f"angle_deg,deviation_right_um\n{rows}".encode(), part="G-24", serial="both", wait=60).json()

    assert measured["evaluation"]["single_flank"]["right"]["origin"] == "measured"
    for either in (simulated, measured["id"]):
        ((flank, compared),) = api.get(f"{MEASUREMENTS}/{either}/comparison").json().items()
        assert (flank, compared["measured_id"], compared["simulated_id"]) == ("right", measured["id"], simulated)
        assert compared["shift_deg"] == 90
        assert np.abs(compared["difference_um"]).max() < 0.01
