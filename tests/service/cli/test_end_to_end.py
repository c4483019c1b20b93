"""A file goes in and its verdict comes out, through real processes."""

from contextlib import ExitStack

import httpx
import pytest

import flanklab
from tests.servers import Redis, run_flanklab, serving, start_flanklab
from tests.service.support import G24, gear, upload


@pytest.fixture(scope="module", params=["embedded", "celery"])
def service(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    with ExitStack() as stack:
        settings = {}
        if request.param == "celery":
            settings["database_url"] = request.getfixturevalue("postgres").new_database()
            settings["broker_url"] = stack.enter_context(Redis(folder)).url
            assert run_flanklab("migrate", folder=folder, **settings).returncode == 0
            worker = stack.enter_context(start_flanklab("worker", "--concurrency", "1", folder=folder, **settings))
        server = stack.enter_context(serving(folder=folder, **settings))
        if settings:
            worker.wait_for(r"ready\.")
        yield stack.enter_context(httpx.Client(base_url=server.url, timeout=90, trust_env=False))

        assert (folder / "flanklab-data").exists() == (not settings)
        if settings:
            assert worker.stop() == 0
            assert '"status": "done"' in worker.output
        assert server.stop() == 0
        assert "Traceback" not in server.output


def check_round_trip(service, content):
    response = upload(service, content, wait=60, **{"class": 6})

    evaluation, expected = response.json()["evaluation"], flanklab.evaluate(flanklab.read(content), class_required=6)
    assert response.status_code == 202
    assert (evaluation["verdict"], evaluation["class_required"]) == (expected.verdict, 6)
    for flank in ("left", "right"):
        for figure in ("total_um", "tooth_to_tooth_um", "dynamic_um_per_rad2", "dynamic_spline_um_per_rad2"):
            value = evaluation["single_flank"][flank][figure]
            assert value > 0
            assert value == pytest.approx(getattr(expected.single_flank[flank], figure))
    assert service.get(f"{response.headers['location']}/source").content == content


def test_a_synthetic_gear(service):
    check_round_trip(service, gear(scale=4))


def test_a_real_klingelnberg_file(service, shared):
    check_round_trip(service, (shared / "samples/klingelnberg/steel-pinion.mka").read_bytes())


def test_a_simulation_runs_through_its_chain_of_jobs(service):
    case = {"part": G24, "monte_carlo": {"gears": 500}}
    answer = service.post("/api/v1/simulations", json=case, params={"wait": 80}).json()
    assert (answer["status"], answer["result"]["monte_carlo"]["gears"]) == ("done", 500)
