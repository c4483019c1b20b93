from itertools import permutations

import httpx
import pytest

from tests.promises.idle import idle_service
from tests.result_files import dfq_file
from tests.servers import on_sqlite_only
from tests.service.support import run_queued_jobs


@pytest.fixture
def idle_client(settings, database):
    with idle_service(settings, database) as client:
        yield client


def test_a_header_waits_for_its_results(station):
    station.write("a_hdr.txt", "header")
    assert station.run(10) == []
    station.write("a_chr.txt", "results")
    assert station.run(40) == ["results+header"]


@pytest.mark.parametrize("order", list(permutations(["chr", "hdr", "fet"])), ids="-".join)
@pytest.mark.parametrize("pause_seconds", [0, 8])
def test_three_files_of_a_run_are_one_upload_each_time(station, order, pause_seconds):
    for gear in "12":
        for kind in order:
            station.write(f"a_{kind}.txt", kind + gear)
            station.run(pause_seconds // 2)
        station.run(60)
    features = "" if pause_seconds and order[-1] == "fet" else "+fet{0}"
    assert station.fake.uploads == [("chr{0}+hdr{0}" + features).format(gear) for gear in "12"]
    assert (station.told, station.watcher.waiting, [each.notes for each in station.shown]) == ([], {}, [[], []])


@pytest.mark.parametrize("name", ["a_fet.txt", "a.dfd"])
def test_a_file_without_results_is_never_sent_alone(station, name):
    station.write(name, "no results")
    assert station.run(60) == []
    assert (["not sent by itself" in each for each in station.told], station.watcher.waiting) == ([True], {})


def test_a_whole_file_is_sent_whatever_its_ending(station):
    station.write("g.dfd", "K0100 1\nK2002/1 Fr\n12\n")
    assert len(station.run(60)) == 1


def test_values_go_with_their_description_as_they_grow_and_when_they_begin_anew(station):
    station.write("g.DFD", "plan")
    for text in ("", "1", "12", "3", "34"):
        station.run(60)
        station.restart()
        station.write("g.dfx", text)
    assert station.run(5) == ["1+plan", "12+plan", "3+plan", "34+plan"]


def test_a_description_that_comes_late_takes_the_refused_values(station):
    refusal = httpx.Response(422, json={"cause": "no description"})
    station.fake.interfere = lambda request: None if b"plan" in request.content else refusal
    station.write("g.dfx", "1")
    station.run(60)
    station.write("g.dfd", "plan")
    assert (station.run(10), station.memory.refusals()) == (["1+plan"], {})


@pytest.mark.parametrize("order", list(permutations(["dfd", "dfx"])), ids="-".join)
def test_a_new_description_is_not_put_over_old_values(station, order):
    for plan in "ab":
        for ending in order:
            station.write(f"g.{ending}", ending + plan)
            station.run(10)
        station.run(60)
    station.write("g.dfd", "dfdc")
    assert station.run(60) == ["dfxa+dfda", "dfxb+dfdb"]


@on_sqlite_only
def test_of_a_growing_file_only_the_new_gears_are_shown(station, idle_client, database):
    answers_are_lost = False

    def real_server(request):
        headers = {"Content-Type": request.headers.get("Content-Type", "")}
        answer = idle_client.request(request.method, request.url.path, content=request.content, headers=headers)
        run_queued_jobs(database)
        return httpx.Response(503) if answers_are_lost else httpx.Response(answer.status_code, json=answer.json())

    station.fake.interfere = real_server
    station.write("g.dfd", dfq_file({"Fr": (0, 28)}))
    lines = [
        f"K0001/1 {runout_um}\nK0014/0 {serial}\n" for serial, runout_um in zip("ABCD", (10, 12, 30, 9), strict=True)
    ]
    for gears in range(1, 5):
        answers_are_lost = gears == 3
        station.write("g.dfx", "".join(lines[:gears]))
        station.run(10)
        station.restart()

    shown = [(each.evaluation["serial"], each.verdict, each.notes) for each in station.shown]
    assert shown == [("A", "pass", []), ("B", "pass", []), ("C", "fail", []), ("D", "pass", [])]
