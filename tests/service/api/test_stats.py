import pytest
from sqlalchemy import update

from service.store.measurements.tables import MeasurementRow
from service.store.statistics import series
from tests.servers import on_sqlite_only
from tests.service.support import G24, MEASUREMENTS, gear, problem, run_queued_jobs, small_gear, upload

SERIES_ROUTES = ("trend", "control-chart", "capability")


def runout(serial, size_um, time="2026-03-02T08:00", **members):
    """Class 7 allows 28 µm."""
    return small_gear(serial, runout_um=[0, size_um] * 12, measured_at=time, **members)


def send(client, database, *files, **query):
    ids = [upload(client, content, **query).json()["id"] for content in files]
    run_queued_jobs(database)
    return ids


def stats(client, route, **query):
    response = client.get(f"/api/v1/stats/{route}", params=query)
    assert response.status_code == 200, response.text
    return response.json()


def only_group(client, route, **query):
    (group,) = stats(client, route, **query)["groups"]
    return group


def codes(answer):
    return {each["code"] for each in answer["warnings"]}


def test_a_serial_counts_once_for_each_part_and_stage_by_its_latest_measurement(idle_client, database):
    send(
        idle_client,
        database,
        runout("1", 5, "2026-03-03T00:30", stage="honed", station="b"),
        runout("1", 50, stage="honed", station="a"),
        runout("1", 50),
        runout("1", 5, "2026-03-02T07:00"),
        runout("1", 5, part=G24 | {"number": "other"}),
        runout(None, 5),
        runout(None, 6),
    )
    found = only_group(idle_client, "yield")
    assert (found["total"]["gears"], found["total"]["yield"]) == (5, 0.8)
    assert [(each["label"], each["start"], each["pass"], each["fail"]) for each in found["buckets"]] == [
        ("2026-03-02", "2026-03-01T23:00:00+00:00", 3, 1),
        ("2026-03-03", "2026-03-02T23:00:00+00:00", 1, 0),
    ]
    assert only_group(idle_client, "yield", verdict="pass")["total"]["gears"] == 4
    assert only_group(idle_client, "yield", stage="honed", until="2026-03-03")["total"]["yield"] == 0
    for route in ("yield", "classes", "pareto"):
        assert [each["key"] for each in stats(idle_client, route, group_by="stage,part,station")["groups"]] == [
            {"stage": None, "part": "G-24", "station": None},
            {"stage": None, "part": "other", "station": None},
            {"stage": "honed", "part": "G-24", "station": "b"},
        ]


def test_nothing_but_a_pass_is_a_pass(idle_client, database):
    needs_more = G24 | {"tolerance": {"class": 7, "required": ["runout", "total_pitch"]}}
    files = [runout("1", 5), runout("2", 5, part=needs_more), runout("3", 5, part=G24 | {"tolerance": {}})]
    send(idle_client, database, *files, runout("4", 5))
    upload(idle_client, runout("4", 5), **{"class": 3})
    upload(idle_client, runout("5", 5))
    with database.writing() as session:
        session.execute(update(MeasurementRow).filter_by(serial="5").values(status="failed"))
    found = only_group(idle_client, "yield", bucket="month")
    once = dict.fromkeys(("pass", "incomplete", "ungraded", "pending", "error"), 1)
    assert found["total"] == {"gears": 5, "fail": 0, "yield": 0.5, **once}
    assert codes(found) == {"not_judged"}
    assert only_group(idle_client, "classes")["without_class"] == 3
    assert codes(stats(idle_client, "trend", characteristic="runout")) == {"not_evaluated"}


def test_classes_and_failures_go_by_the_newest_evaluation(idle_client, database):
    ids = send(idle_client, database, gear("1", scale=4), gear("2"), runout("3", 50))
    send(idle_client, database, gear("2"), standard="ISO", **{"class": 11})
    send(idle_client, database, gear("4", scale=4))
    send(idle_client, database, gear("4", scale=4), **{"class": 12})
    first, second, third = (idle_client.get(f"{MEASUREMENTS}/{id_}/evaluation").json() for id_ in ids)

    din, iso = only_group(idle_client, "classes")["histograms"]
    assert iso == {"standard": "ISO 1328-1:2013", "classes": [{"class": second["class_achieved"], "gears": 1}]}
    achieved = [each["class"] for each in din["classes"] for _ in range(each["gears"])]
    assert achieved == sorted(each["class_achieved"] for each in (first, first, third))

    found = only_group(idle_client, "pareto")
    failed = [each["name"] for each in first["characteristics"] if each["ok"] is False]
    assert failed.count("profile_slope") > 1
    assert {each["name"]: each["gears"] for each in found["causes"]} == dict.fromkeys(failed, 1) | {"runout": 2}
    assert (found["failed_gears"], found["causes"][0]["name"]) == (2, "runout")
    assert found["causes"][-1]["cumulative_share"] == 1


def test_a_series_is_in_the_order_of_time_and_is_bounded(idle_client, database, monkeypatch):
    files = [runout(str(day), size, f"2026-03-0{day}T08:00") for day, size in ((3, 18), (1, 14), (2, 16))]
    send(idle_client, database, *files, runout("9", 3, stage="honed"))
    query = {"characteristic": "runout", "group_by": "stage"}
    charts, capabilities = (stats(idle_client, route, **query)["groups"] for route in SERIES_ROUTES[1:])
    assert [[point["value"] for point in each["points"]] for each in charts] == [[14, 16, 18], [3]]
    assert [capabilities[0][name] for name in ("cp", "cpk", "pp", "ppk")] == [
        None,
        pytest.approx(2.256),
        None,
        pytest.approx(2),
    ]
    assert "selected_by_verdict" in codes(stats(idle_client, "capability", verdict="pass", **query))

    monkeypatch.setattr(series, "MAX_MEASUREMENTS", 1)
    newest = stats(idle_client, "trend", **query)
    assert ([each["value"] for each in newest["groups"][0]["points"]], codes(newest)) == ([18], {"truncated"})
    monkeypatch.setattr(series, "MAX_VALUES", 0)
    assert problem(idle_client.get("/api/v1/stats/trend", params=query), 422)["field"] == "characteristic"


def test_teeth_flanks_and_the_dynamic_deviation(idle_client, database):
    id_, *_ = send(idle_client, database, gear("1"), gear("2", scale=1.1), runout("3", 5))
    evaluation = idle_client.get(f"{MEASUREMENTS}/{id_}/evaluation").json()
    slopes = [each for each in evaluation["characteristics"] if each["name"] == "profile_slope"]
    worst = min(slopes, key=lambda each: each["value_um"])
    answer = stats(idle_client, "trend", characteristic="profile_slope")
    assert codes(answer) == {"not_measured"}
    point = answer["groups"][0]["points"][0]
    assert (point["value"], point["flank"], point["tooth"]) == (worst["value_um"], worst["flank"], worst["tooth"])

    query = {"characteristic": "dynamic_deviation", "flank": "right"}
    found = only_group(idle_client, "trend", **query)
    assert found["points"][1]["value"] == evaluation["single_flank"]["right"]["dynamic_um_per_rad2"]
    assert found["unit"] == "um_per_rad2"
    assert "no_limits" in codes(only_group(idle_client, "capability", **query))
    assert only_group(idle_client, "capability", upper=1e6, **query)["cpk"] > 0


def test_an_empty_selection_has_no_groups(idle_client):
    for route in ("yield", "classes", "pareto", *SERIES_ROUTES):
        query = {"characteristic": "runout"} if route in SERIES_ROUTES else {}
        assert stats(idle_client, route, **query) == {"groups": [], "warnings": []}


@on_sqlite_only
@pytest.mark.parametrize(
    ("call", "field"),
    [
        ("yield?bucket=year", "bucket"),
        ("pareto?group_by=serial", "group_by"),
        ("classes?since=0001-01-01", "since"),
        ("trend", "characteristic"),
        ("trend?characteristic=%00", "characteristic"),
        ("trend?characteristic=runout&flank=left", "flank"),
        ("capability?characteristic=runout&lower=5&upper=5", "upper"),
        ("capability?characteristic=runout&upper=nan", "upper"),
    ],
)
def test_a_bad_parameter_is_named(idle_client, call, field):
    assert problem(idle_client.get(f"/api/v1/stats/{call}"), 422)["field"] == field


def test_a_pass_clears_only_the_failures_that_it_measured_again(idle_client, database):
    pitch_alone = {"runout_um": None, "pitch": {"left": {"cumulative_um": [0, 1] * 12}}}
    send(idle_client, database, runout("a", 90), small_gear("a", measured_at="2026-03-02T10:00", **pitch_alone))
    total = only_group(idle_client, "yield")["total"]
    assert (total["gears"], total["incomplete"], total["yield"]) == (1, 1, 0)

    send(idle_client, database, runout("a", 5, "2026-03-02T09:00"))
    assert only_group(idle_client, "yield")["total"]["yield"] == 1


@on_sqlite_only
def test_a_lower_limit_of_zero_does_not_make_the_smallest_magnitude_the_worst(idle_client, database):
    part = G24 | {"tolerance": {"limits": {"profile_form": {"lower_um": 0, "upper_um": 90}}}}
    send(idle_client, database, gear(part=part))
    (point,) = only_group(idle_client, "trend", characteristic="profile_form")["points"]
    assert point["value"] == point["max"] > point["min"]
