import time

import httpx
import pytest

from service.station.call_options import checked_key, checked_parameters, checked_url
from service.station.faults import ConfigurationError
from service.station.sender import send_all


@pytest.fixture
def send(station, monkeypatch):
    monkeypatch.setattr(time, "sleep", lambda _seconds: None)
    for name in "abc":
        station.write(name, f"<{name}>")
    groups, server = [[station.folder / name] for name in "abc"], station.watcher.courier.server
    return lambda: list(send_all(server, groups, wait_seconds=0, tell=station.told.append, advance=lambda _count: None))


def test_every_measurement_of_an_answer_gets_its_own_result(station, send):
    receipt = {"id": "x", "ids": ["x", "y"], "status": "done", "evaluation": {"verdict": "fail"}}
    station.fake.interfere = lambda request: httpx.Response(202, json=receipt) if b"<a>" in request.content else None
    results = send()
    assert [(result.id, result.verdict) for result in results[:2]] == [("x", "fail"), ("y", "pass")]
    assert len(results) == 4


def test_a_short_outage_is_bridged(station, send):
    station.fake.interfere = lambda _request: httpx.Response(502) if station.fake.posts < 3 else None
    assert [result.verdict for result in send()] == ["pass"] * 3


def test_a_lasting_outage_is_sat_out_only_once(station, send):
    station.fake.interfere = lambda _request: httpx.Response(502)
    assert [result.status for result in send()] == ["unsent"] * 3
    assert station.fake.posts == 4


def test_a_verdict_that_does_not_come_is_no_verdict(station, send):
    station.fake.status = "queued"
    assert [(result.status, result.verdict) for result in send()] == [("queued", None)] * 3


def test_unset_options_are_not_sent():
    options = {"time_zone": None, "class_": 7, "standard": "din"}
    assert checked_parameters(options) == {
        "class": "7",
        "standard": "DIN 3962",
    }


@pytest.mark.parametrize(
    "given",
    [
        {"class_": 13},
        {"class_": 0, "standard": "din"},
        {"class_": 12, "standard": "iso"},
        {"time_zone": "Mars"},
        {"uncertainty_um": float("nan")},
        {"part": ""},
    ],
)
def test_a_bad_option_is_named(given):
    with pytest.raises(ConfigurationError) as caught:
        checked_parameters(given)
    assert caught.value.field.startswith(f"--{next(iter(given))[:4]}")


@pytest.mark.parametrize(
    "url", ["", "127.0.0.1:80", "http://", "http://127.0.0.1:99999", "http://a:secret@127.0.0.1", "http://a..b"]
)
def test_a_bad_url_is_refused_unquoted(url):
    with pytest.raises(ConfigurationError) as caught:
        checked_url(url)
    assert "secret" not in str(caught.value)


def test_a_url_has_one_spelling():
    assert checked_url("http://LOCALHOST:8000/lab/api/v1/") == "http://localhost:8000/lab"


def test_a_bad_key_is_refused_unquoted():
    with pytest.raises(ConfigurationError) as caught:
        checked_key("secret\nsecret")
    assert "secret" not in str(caught.value)
