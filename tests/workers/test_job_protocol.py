from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import update
from sqlalchemy.exc import OperationalError

from service.store.evaluations.tables import EvaluationRow
from service.store.jobs import lifecycle
from service.store.jobs.tables import JobRow
from service.store.measurements.tables import MeasurementRow
from tests.servers import eventually
from tests.service.support import LEASE, count, queue_job, rows, run_queued_jobs, small_gear
from workers.run_job import run_attempt, run_job
from workers.sweeper import MAX_WAITING_MESSAGES, publish_overdue_jobs, take_back_jobs

RUN_OUT = timedelta(seconds=-1)


def claim(database, job_id, lease=LEASE):
    with database.writing() as session:
        return lifecycle.claim(session, job_id=job_id, lease=lease)


def swept(database, waiting_messages=0):
    published = []
    take_back_jobs(database)
    publish_overdue_jobs(database, lambda *message: published.append(message), lambda _queue: waiting_messages)
    return published


def statuses(database):
    return [row.status for row in rows(database, MeasurementRow)]


def test_one_of_many_workers_gets_the_job(database):
    job_id = queue_job(database, small_gear())

    with ThreadPoolExecutor(6) as pool:
        claims = list(pool.map(lambda _: claim(database, job_id), range(6)))

    assert [attempt.attempts for attempt in claims if attempt] == [1]
    assert statuses(database) == ["running"]


def test_a_late_or_stray_message_does_nothing(database):
    job_id = queue_job(database, small_gear())

    for message in (job_id, job_id, job_id + 1):
        run_job(database, message, LEASE)

    assert count(database, EvaluationRow) == 1


def test_an_overtaken_attempt_stores_nothing(database):
    job_id = queue_job(database, small_gear())
    stalled = claim(database, job_id, RUN_OUT)
    assert swept(database) == [(job_id, "uploads")]
    second = claim(database, job_id)

    run_attempt(database, stalled)
    assert (statuses(database), count(database, EvaluationRow)) == (["running"], 0)

    run_attempt(database, second)
    assert (statuses(database), count(database, EvaluationRow)) == (["done"], 1)


def test_a_slow_attempt_counts_while_no_other_has_begun(database):
    job_id = queue_job(database, small_gear())
    slow = claim(database, job_id, RUN_OUT)
    swept(database)

    run_attempt(database, slow)

    assert statuses(database) == ["done"]
    assert claim(database, job_id) is None


def test_the_sweeper_leaves_fresh_and_running_jobs_alone(database):
    claim(database, queue_job(database, small_gear("running")))
    queue_job(database, small_gear("fresh"))

    assert swept(database) == []
    assert statuses(database) == ["running", "queued"]


def test_a_job_that_kills_its_worker_is_given_up_after_three_attempts(database):
    job_id = queue_job(database, small_gear())

    republished = []
    while claim(database, job_id, RUN_OUT):
        republished.append(len(swept(database)))

    assert republished == [1, 1, 0]
    assert statuses(database) == ["failed"]
    assert rows(database, JobRow)[0].error.startswith("gave up after 3 attempts: its worker died")


def test_a_job_that_raises_is_given_up_and_leaves_no_half_result(database, monkeypatch):
    queue_job(database, small_gear())
    monkeypatch.setattr(lifecycle, "show_result", lambda *_arguments, **_options: 1 / 0)

    run_queued_jobs(database)

    (job,) = rows(database, JobRow)
    assert (job.status, job.attempts, count(database, EvaluationRow)) == ("failed", 3, 0)
    assert "ZeroDivisionError" in job.error


def test_a_lost_message_is_sent_again_as_soon_as_the_broker_is_back(database, monkeypatch):
    def broker_down(_job_id, _queue):
        raise ConnectionError

    with monkeypatch.context() as patch:
        patch.setattr(lifecycle, "REPUBLISH_AFTER", RUN_OUT)
        job_id = queue_job(database, small_gear())

    with pytest.raises(ConnectionError):
        publish_overdue_jobs(database, broker_down, lambda _queue: 0)

    assert swept(database) == [(job_id, "uploads")]
    assert swept(database) == []


def test_a_fresh_upload_goes_before_a_batch(database):
    queue_job(database, small_gear("old"))
    with database.writing() as session:
        session.execute(update(JobRow).values(queue="batches"))
    fresh_job_id = queue_job(database, small_gear("fresh"))

    with database.reading() as session:
        assert lifecycle.next_queued_job_id(session) == fresh_job_id


def test_a_long_backlog_gets_no_duplicates(database, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(lifecycle, "REPUBLISH_AFTER", RUN_OUT)
        first, second = (queue_job(database, small_gear(serial)) for serial in "ab")

    assert swept(database, MAX_WAITING_MESSAGES) == []
    assert swept(database, MAX_WAITING_MESSAGES - 1) == [(first, "uploads")]
    assert swept(database) == [(second, "uploads")]


@pytest.mark.parametrize(("outages", "status"), [(4, "done"), (99, "failed")])
def test_outages_of_the_database_cost_no_attempts_but_have_a_bound(database, monkeypatch, outages, status):
    def show_result(*arguments, job, **options):
        if job.attempts <= outages:
            raise OperationalError("", {}, ConnectionError())
        original(*arguments, job=job, **options)

    original = lifecycle.show_result
    monkeypatch.setattr(lifecycle, "show_result", show_result)
    monkeypatch.setattr(lifecycle, "MAX_EXCUSED_ATTEMPTS", 4)
    monkeypatch.setattr("workers.run_job._OUTAGE_POLL_SECONDS", 0)
    queue_job(database, small_gear())

    eventually(lambda: run_queued_jobs(database) or rows(database, JobRow)[0].finished_at, "the job's end")

    assert (statuses(database), count(database, EvaluationRow)) == ([status], status == "done")
