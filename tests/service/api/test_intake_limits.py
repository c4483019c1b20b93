"""What uploads may cost, and what they must get through unchanged, on both databases."""

import asyncio
import json
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest
from sqlalchemy.exc import InterfaceError

from service.actions import waiting
from service.actions.measurements import intake
from service.api.bodies.files import LARGE_UPLOAD_BYTES
from service.store.jobs import lifecycle
from tests.servers import PATIENCE_SECONDS, eventually, on_sqlite_only
from tests.service.support import MEASUREMENTS, problem, queue_job, run_queued_jobs, small_gear, upload


@on_sqlite_only
def test_large_uploads_are_read_one_at_a_time_and_small_ones_pass_them(idle_client, monkeypatch):
    read_merged, go_on, large_begun = intake.read_merged, Event(), []

    def read_slowly(files, context):
        if len(files[0].content) > LARGE_UPLOAD_BYTES:
            large_begun.append(files)
            go_on.wait(PATIENCE_SECONDS)
        return read_merged(files, context)

    monkeypatch.setattr(intake, "read_merged", read_slowly)
    turns = idle_client.app.state.resources.large_upload_turns
    contents = [small_gear(serial) + b" " * LARGE_UPLOAD_BYTES for serial in "abc"]
    with ThreadPoolExecutor() as threads:
        sent = [threads.submit(upload, idle_client, content) for content in contents[:2]]
        sent.append(threads.submit(idle_client.post, MEASUREMENTS, files={"file": ("c.json", contents[2])}))
        try:
            eventually(lambda: large_begun and turns.statistics().tasks_waiting == 2, "two to wait")
            assert upload(idle_client, small_gear()).status_code == 202
            assert len(large_begun) == 1
        finally:
            go_on.set()

    assert [idle_client.get(f"{each.result().headers['Location']}/source").content for each in sent] == contents


def test_one_query_serves_all_waiting_calls_and_each_waits_for_all_its_jobs(database, monkeypatch):
    monkeypatch.setattr(lifecycle, "_MAX_IDS_PER_QUERY", 2)
    done_ids = [queue_job(database, small_gear(serial)) for serial in "abc"]
    run_queued_jobs(database)
    open_id, watch, asked = queue_job(database, small_gear("d")), waiting.JobWatch(database), []

    def finished_among(session, *, job_ids):
        asked.append(job_ids)
        return lifecycle.finished_among(session, job_ids=job_ids)

    async def wait():
        groups = ([done_ids[0], open_id], *([job_id] for job_id in done_ids))
        slow, *quick = (asyncio.create_task(watch.wait_for(ids, PATIENCE_SECONDS, Event())) for ids in groups)
        await asyncio.gather(*quick)
        assert not slow.done()
        run_queued_jobs(database)
        await slow

    monkeypatch.setattr(waiting, "finished_among", finished_among)
    asyncio.run(wait())
    assert (asked[0], asked[-1]) == ({*done_ids, open_id}, {open_id})


@on_sqlite_only
def test_a_connection_that_the_driver_finds_closed_is_an_outage(idle_client, monkeypatch):
    def fail(*_arguments, **_options):
        raise InterfaceError("INSERT", {}, Exception("the connection is closed"))

    monkeypatch.setattr(intake, "keep_upload", fail)
    problem(upload(idle_client, small_gear()), 503)


@pytest.mark.parametrize("odd", ["a\x00b", "a\ud800b"])
def test_text_that_postgresql_cannot_hold_is_refused_or_stored_but_never_an_error(client, odd):
    answers = [upload(client, small_gear(**{label: odd}), wait=30) for label in ("serial", "station", "stage")]
    answers.append(upload(client, small_gear(**{odd: 1})))
    answers.append(upload(client, small_gear(), wait=30, columns=json.dumps({odd: "runout_um"})))
    answers.append(client.post(f"{MEASUREMENTS}?serial=a%00b", content=small_gear("query")))
    for answer in answers:
        assert answer.status_code == 422 or answer.json()["status"] == "done", answer.text


@pytest.mark.parametrize("number", ["NaN", "Infinity", "1e999"])
def test_a_number_that_json_cannot_hold_is_refused(idle_client, number):
    problem(upload(idle_client, small_gear().replace(b"[0, 5", f"[{number}, 5".encode())), 422)
    problem(upload(idle_client, small_gear(), uncertainty_um=number), 422)
