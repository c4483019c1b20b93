import os
from pathlib import Path

import httpx
import pytest

from flanklab.readers import MAX_FILE_BYTES
from service.station.faults import ConfigurationError
from service.station.folder import Folder
from service.station.memory import open_memory


def problem(status, cause="no", **place):
    return httpx.Response(status, json={"cause": cause, "detail": cause, **place})


def on_upload(response, containing=b""):
    return lambda request: response if request.method == "POST" and containing in request.content else None


def unreachable(_request):
    raise httpx.ConnectError("refused")


def test_a_file_is_taken_once_it_has_stopped_changing(station):
    for length in range(1, 6):
        station.write("deep/er/gear.json", "x" * length)
        assert station.run(2) == []
    assert station.run(60) == ["xxxxx"]
    assert [(result.files, result.verdict) for result in station.shown] == [(["deep/er/gear.json"], "pass")]


def test_hidden_temporary_and_unwanted_files_are_skipped(station):
    for name in (".a", "~$a.xlsx", "a.TMP", "a.lock", "Thumbs.db", ".git/a", "old/a.json", "a.pdf", "no-ending"):
        station.write(name, name)
    os.mkfifo(station.folder / "pipe")
    (station.folder / "loop").symlink_to(station.folder)
    station.restart(exclude=("OLD", "*.pdf"))
    assert station.run(5) == ["no-ending"]
    station.restart(include=("*.json",))
    assert station.run(5) == ["no-ending", "old/a.json"]


def test_after_a_restart_old_files_are_not_even_opened(station, monkeypatch):
    station.write("\udcfc.json", "one")
    station.run(5)
    station.restart()
    monkeypatch.setattr(Folder, "read", lambda *_: pytest.fail("read again"))
    assert station.run(30) == ["one"]


def test_only_new_content_is_sent_again(station):
    for text in ("one", "one", "two"):
        station.write("gear", text)
        station.run(5)
    assert station.fake.uploads == ["one", "two"]
    assert not station.watcher.waiting


@pytest.mark.parametrize(("first", "second"), [("g.mka", "g.MEW"), ("g.MEW", "g.mka")])
def test_companions_go_together_each_time_their_names_are_used(station, first, second):
    for gear in "12":
        station.write(first, first + gear)
        station.run(10)
        station.write(second, second + gear)
        station.run(40)
    assert station.fake.uploads == ["g.mka1+g.MEW1", "g.mka2+g.MEW2"]
    assert not any(result.notes for result in station.shown)


def test_a_late_companion_goes_with_its_partner_and_the_double_is_told(station):
    station.write("g.mka", "curves")
    assert station.run(30) == ["curves"]
    station.restart()
    station.write("g.mew", "values")
    assert station.run(30) == ["curves", "curves+values"]
    assert f"stored twice: g.mka was sent as {station.shown[0].id}" in station.shown[1].notes[0]


def test_a_new_file_is_never_paired_with_the_previous_gears(station):
    for files in ({"g.mka": "a1", "g.mew": "e1"}, {"g.mka": "a2"}, {"g.mew": "e3"}, {"g.mka": "a4"}):
        for name, text in files.items():
            station.write(name, text)
        station.run(60)
        station.restart()
    assert station.fake.uploads == ["a1+e1", "a2", "e3", "a4"]
    assert "Sent without g.mew" in station.shown[1].notes[0]


def test_a_stale_companion_that_was_never_sent_is_not_paired_either(station):
    station.write("g.mka", "a1")
    station.write("g.mew", "e1")
    station.run(60)
    station.write("g.mew", "e2")
    station.now += 600
    station.write("g.mka", "a3")
    assert station.run(30) == ["a1+e1", "e2", "a3"]


def test_a_file_that_goes_on_after_a_pause_keeps_its_companion(station):
    station.write("g.mka", "half")
    station.write("g.mew", "e")
    station.run(10)
    station.write("g.mka", "half and half")
    assert station.run(30) == ["half+e", "half and half+e"]
    assert "stored twice" in station.shown[1].notes[0]


def test_a_locked_file_is_told_once_and_holds_up_only_its_companion(station, monkeypatch):
    for name in ("g.mka", "g.mew", "other"):
        station.write(name, name)
    really_open = Path.open

    def locked(path, *arguments):
        if path.name == "g.mew":
            raise PermissionError(13, "in use")
        return really_open(path, *arguments)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", locked)
        assert station.run(60) == ["other"]
    assert ["in use" in message for message in station.told] == [True]
    assert station.run(1) == ["other", "g.mka+g.mew"]


def test_an_unplugged_share_loses_and_repeats_nothing(station):
    station.write("a", "a")
    station.run(5)
    station.write("b", "b")
    station.run(1)
    away = station.folder.rename(station.folder.with_name("away"))
    assert station.run(10) == ["a"]
    away.rename(station.folder)
    assert station.run(10) == ["a", "b"]
    assert len(station.told) == 2


@pytest.mark.parametrize(
    "interfere",
    [
        unreachable,
        *(lambda _request, status=status: problem(status) for status in (400, 429, 500, 503)),
        *(lambda _request, status=status: httpx.Response(status, html="<p>") for status in (200, 302, 404, 422, 502)),
    ],
)
def test_an_outage_is_sat_out_with_growing_pauses(station, interfere):
    for name in "ba":
        station.write(name, name)
        station.now += 1
    station.fake.interfere = interfere
    station.run(120)
    assert station.fake.posts <= 8
    assert (station.shown, station.memory.records) == ([], {})
    station.fake.interfere = lambda _request: None
    assert station.run(31) == ["b", "a"]


def test_retry_after_is_obeyed(station):
    station.write("a", "a")
    station.fake.interfere = on_upload(httpx.Response(429, headers={"Retry-After": "100"}))
    station.run(100)
    assert station.fake.posts == 1


def test_a_file_that_the_server_trips_over_holds_up_no_other(station):
    station.write("a", "poison")
    station.write("b", "fine")
    station.fake.interfere = on_upload(problem(500), b"poison")
    assert station.run(5) == ["fine"]
    station.fake.interfere = lambda _request: None
    assert station.run(31) == ["fine", "poison"]


@pytest.mark.parametrize(
    "response", [problem(401), httpx.Response(403), problem(404), httpx.Response(301), problem(422, field="part")]
)
def test_a_fault_of_the_configuration_marks_no_file(station, response):
    station.write("a", "a")
    station.fake.interfere = on_upload(response)
    with pytest.raises(ConfigurationError):
        station.run(5)
    station.fake.interfere = lambda _request: None
    station.restart()
    assert station.run(5) == ["a"]


@pytest.mark.parametrize(
    "response", [problem(422, file="a", field="part"), problem(422, field="class"), httpx.Response(413)]
)
def test_a_refusal_is_remembered_until_it_is_to_be_tried_again(station, response):
    station.write("a", "a")
    station.fake.interfere = on_upload(response)
    station.run(5)
    station.fake.interfere = lambda _request: None
    station.restart()
    assert station.run(30) == []
    station.memory.forget_refusals()
    assert station.run(5) == ["a"]
    assert [result.status for result in station.shown] == ["refused", "done"]


def test_an_oversized_file_is_refused_unread(station, monkeypatch):
    with (station.folder / "video").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    monkeypatch.setattr(Path, "open", lambda *_: pytest.fail("opened"))
    assert station.run(10) == []
    assert [result.error for result in station.shown] == ["video: the file is larger than the limit of 64 MiB"]


@pytest.mark.parametrize("status", ["done", "failed"])
def test_a_slow_result_is_shown_even_after_a_restart(station, status):
    station.fake.status = "queued"
    station.write("a", "a")
    station.write("b", "b")
    assert (station.run(5), station.shown) == (["a", "b"], [])
    station.restart()
    station.fake.status = status
    assert station.run(5) == ["a", "b"]
    assert [result.status for result in station.shown] == [status, status]
    assert len(station.memory.refusals()) == (2 if status == "failed" else 0)


def test_the_state_belongs_to_one_watcher_folder_and_server(station):
    station.write("a", "a")
    station.run(5)
    with open_memory(station.state, watched=station.folder, url="http://127.0.0.1:1") as other:
        assert other.records == {}
    station.restart()
    for state, cause in ((station.state, "another watcher"), (station.folder / "state", "inside the watched")):
        with (
            pytest.raises(ConfigurationError, match=cause),
            open_memory(state, watched=station.folder, url="http://127.0.0.1"),
        ):
            pass


def test_a_damaged_state_is_named(station):
    station.open.close()
    next(station.state.glob("*.sqlite3")).write_text("not a database" * 100)
    with pytest.raises(ConfigurationError, match=r"watch-\w+\.sqlite3: the state cannot be used"):
        station.restart()
