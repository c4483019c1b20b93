from base64 import urlsafe_b64encode

from tests.service.support import G24, MEASUREMENTS, PARTS, problem, run_queued_jobs, small_gear, upload


def serials(client, query=""):
    response = client.get(f"{MEASUREMENTS}?{query}")
    assert response.status_code == 200, response.text
    return "".join(item["serial"] for item in response.json()["items"])


def test_filters(idle_client, database):
    upload(idle_client, small_gear("d"), **{"class": 1})
    upload(idle_client, small_gear("b", measured_at="2020-03-02T06:00:00+01:00"), station="cmm-2", stage="honed")
    upload(idle_client, small_gear("a", measured_at="2020-03-01T23:59:59+01:00"), station="cmm-2")
    upload(idle_client, small_gear("c", measured_at="2020-03-02T05:30:00Z", part=G24 | {"number": "G/25"}))
    run_queued_jobs(database)

    expected = {
        "": "dcba",
        "part=&station=&verdict=&since=&cursor=": "dcba",
        "part=G/25": "c",
        "station=cmm-2": "ba",
        "station=cmm-2&stage=honed": "b",
        "serial=a": "a",
        "serial=%25": "",
        "verdict=fail": "d",
        "since=2020-03-02": "dcb",
        "since=2020-03-02T06:00:00%2B01:00&until=2020-03-02T05:30:00Z": "b",
        "until=2020-03-02T06:00:00+01:00": "a",
        "until=2020-03-02T06:00:01": "ba",
    }
    assert {query: serials(idle_client, query) for query in expected} == expected


def test_pages_neither_skip_nor_repeat_while_measurements_arrive(idle_client):
    for serial in "abcdef":
        upload(idle_client, small_gear(serial, measured_at="2020-03-02T06:00:00.123456Z"))

    pages, cursor = [], ""
    while cursor is not None:
        page = idle_client.get(MEASUREMENTS, params={"limit": 2, "cursor": cursor}).json()
        pages.append("".join(item["serial"] for item in page["items"]))
        cursor = page["next_cursor"]
        upload(idle_client, small_gear(f"new {len(pages)}"))

    assert pages == ["fe", "dc", "ba"]


def test_bad_parameters_are_refused_by_name(idle_client):
    address = upload(idle_client, small_gear()).headers["location"]
    keys = [f'["2020-01-01T00:00:00Z",{2**63}]', '["0001-01-01T00:00:00+05:00",1]', str(2**63), '"\\u0000"', "{}"]
    cursors = ["x", "ä", "\x00", *(urlsafe_b64encode(key.encode()).decode() for key in keys if key != str(2**63))]
    refused = [
        *((route, "cursor", each) for route in (MEASUREMENTS, PARTS, f"{address}/evaluations") for each in cursors),
        (f"{address}/evaluations", "cursor", urlsafe_b64encode(keys[2].encode()).decode()),
        *((MEASUREMENTS, "limit", each) for each in (0, 1001, 10**30)),
        *((MEASUREMENTS, "since", each) for each in ("yesterday", "2020", "0001-01-01T00:00:00+05:00")),
        (MEASUREMENTS, "serial", "a\x00"),
        (MEASUREMENTS, "verdict", "good"),
        (MEASUREMENTS, "serials", "a"),
        (address, "wait", 5),
        (f"{address}/source", "index", -1),
        (f"{PARTS}/G-24", "revision", 10**30),
    ]
    for route, name, value in refused:
        assert problem(idle_client.get(route, params={name: value}), 422)["field"] == name


def test_an_unknown_measurement_is_not_found(idle_client):
    for unknown in ("0" * 32, "9" * 5000, "a%00b"):
        for route in ("", "/source", "/evaluation", "/evaluations", "/curves", "/report.pdf"):
            assert "no measurement" in problem(idle_client.get(f"{MEASUREMENTS}/{unknown}{route}"), 404)["cause"]
