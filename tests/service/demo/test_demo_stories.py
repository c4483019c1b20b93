"""Each story of the demo, as the API tells it."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from fastapi.testclient import TestClient

from flanklab.vocabulary import DEMO_PREFIX
from service.actions.resources import open_resources
from service.api.app import create_app
from service.demo.loading import load_week
from service.demo.parts import HONED_GEAR, PARTS
from service.demo.processes import GEARS_BETWEEN_DRESSINGS
from service.demo.week import GHOST
from service.settings import Settings
from tests.service.support import LOCAL
from workers.dispatch import dispatching

NOW = datetime(2026, 3, 4, 13, 20, tzinfo=UTC)
HONED = {"part": HONED_GEAR.number, "stage": "honed"}


@pytest.fixture(scope="module")
def resources(tmp_path_factory):
    apart = {"database_url": None, "broker_url": None, "tolerance_tables": None}
    with open_resources(
        Settings(data_dir=tmp_path_factory.mktemp("demo"), time_zone="Europe/Berlin", **apart), dispatching
    ) as opened:
        yield opened


@pytest.fixture(scope="module")
def week(resources):
    return load_week(resources, NOW)


@pytest.fixture(scope="module")
def get(resources, week):
    with TestClient(create_app(resources), **LOCAL) as client:
        yield lambda path, **query: client.get(f"/api/v1/{path}", params=query).raise_for_status().json()


def test_every_gear_is_judged_and_marked_as_synthetic(get, week):
    items = get("measurements", limit=1000)["items"]

    assert len(items) == week.measurements
    assert {item["verdict"] for item in items} == {"pass", "fail"}
    assert {item["part"] for item in items} == {part["number"] for part in get("parts")["items"]}
    assert all(item["part"].startswith(DEMO_PREFIX) for item in items)
    assert get(f"measurements/{items[0]['id']}")["files"][0]["name"].startswith("synthetic-")


def test_the_final_yield_of_each_part_is_believable(get):
    groups = get("stats/yield", bucket="month", group_by="part,stage")["groups"]
    final = [group["buckets"] for group in groups if group["key"]["stage"] in ("honed", "ground")]

    assert len(final) == len(PARTS)
    for buckets in final:
        passed, failed = (sum(bucket[verdict] for bucket in buckets) for verdict in ("pass", "fail"))
        assert 0.85 <= passed / (passed + failed) <= 0.95


def test_the_honing_wheel_wears_is_dressed_and_is_wearing_now(get):
    points = get("stats/control-chart", characteristic="profile_slope", **HONED)["groups"][0]["points"]
    slopes_um = np.array([point["value"] for point in points])
    lives_um = np.split(slopes_um, range(GEARS_BETWEEN_DRESSINGS, len(points), GEARS_BETWEEN_DRESSINGS))

    assert len(lives_um) == 4
    for life_um in lives_um:
        assert np.corrcoef(np.arange(len(life_um)), life_um)[0, 1] < -0.8
    for dressed in points[GEARS_BETWEEN_DRESSINGS::GEARS_BETWEEN_DRESSINGS]:
        assert "moving_range_beyond_limit" in dressed["signals"]
    assert points[-1]["signals"]
    assert points[-1]["lower"] <= points[-1]["value"] < 0.85 * points[-1]["lower"]


def test_wear_costs_capability_and_gears(get):
    capability = get("stats/capability", characteristic="profile_slope", **HONED)["groups"][0]
    codes = {warning["code"] for warning in capability["warnings"]}

    assert "unstable" in codes
    assert "small_sample" not in codes
    assert get("stats/pareto", **HONED)["groups"][0]["causes"][0]["name"] == "profile_slope"


def test_the_same_serials_show_what_hardening_does(get):
    stages = get("stats/stages", part=HONED_GEAR.number)

    assert stages["stages"] == ["hobbed", "hardened", "honed"]
    assert all(step["paired"] and step["gears_after"] >= 10 for step in stages["steps"])
    changes_um = [change["change_um"] for change in stages["steps"][0]["changes"] if change["name"] == "helix_slope"]
    assert changes_um == pytest.approx([9.5, 9.5], abs=2)


def test_the_diagnosis_finds_the_ghost_on_a_gear_that_passes(get, week):
    flanks = get(f"measurements/{week.ghost_order_id}/diagnosis")["flanks"]

    assert get(f"measurements/{week.ghost_order_id}")["verdict"] == "pass"
    for flank in ("left", "right"):
        orders = flanks[flank]["single_flank"]["orders"]
        assert [order["order"] for order in orders if order["kind"] == "ghost"] == [GHOST.order]


def test_the_dirty_gear_fails_on_its_speck_alone(get, week):
    evaluation = get(f"measurements/{week.dirty_id}/evaluation")

    assert (evaluation["verdict"], evaluation["possible_dirt"]["verdict_without"]) == ("fail", "pass")
    assert len(evaluation["possible_dirt"]["specks"]) == 1


def test_one_station_has_gone_quiet(get):
    def stations(**query):
        return {item["station"] for item in get("measurements", limit=1000, **query)["items"]}

    for silence in (timedelta(minutes=30), timedelta(days=1)):
        assert stations() - stations(since=(NOW - silence).isoformat()) == {"heat-treatment"}


def test_a_schedule_is_waiting(get):
    (schedule,) = get("schedules")["items"]

    assert schedule["enabled"]
    assert schedule["batch"]["part"] == HONED_GEAR.number
