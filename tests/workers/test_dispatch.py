import signal
from threading import Event

import pytest
from kombu.exceptions import OperationalError
from redis import RedisError

from service.settings import Settings
from service.store.jobs import lifecycle
from service.store.measurements.tables import MeasurementRow
from tests.servers import PATIENCE_SECONDS, eventually
from tests.service.support import LEASE, queue_job, rows, small_gear
from workers.celery_app import open_broker
from workers.dispatch import embedded_runner, publishing_in_background


def test_the_embedded_runner_picks_up_what_its_last_run_left(database):
    queue_job(database, small_gear("queued"))
    job_id = queue_job(database, small_gear("running"))
    with database.writing() as session:
        lifecycle.claim(session, job_id=job_id, lease=LEASE)

    with embedded_runner(database, LEASE):
        eventually(lambda: all(row.status == "done" for row in rows(database, MeasurementRow)), "both jobs")

    assert [row.verdict for row in rows(database, MeasurementRow)] == ["pass", "pass"]


def test_announcing_neither_waits_for_a_hanging_broker_nor_fails_with_it():
    thawed, published = Event(), []

    def publish(job_id, _queue):
        thawed.wait(PATIENCE_SECONDS)
        if job_id == 1:
            raise ConnectionError
        published.append(job_id)

    with publishing_in_background(publish) as announce:
        for job_id in (1, 2, 3):
            announce(job_id, "uploads")
        assert published == []
        thawed.set()
        eventually(lambda: published == [2, 3], "the later messages")


def test_publishing_to_a_frozen_redis_ends_and_works_again_afterwards(broker, own_settings, monkeypatch):
    monkeypatch.setattr("workers.celery_app._SOCKET_TIMEOUT_SECONDS", 0.5)
    with open_broker(Settings(broker_url=broker.url)) as opened:
        publish = opened.publish
        publish(1, "uploads")

        broker.child.send_signal(signal.SIGSTOP)
        with pytest.raises(OperationalError):
            publish(2, "uploads")
        with pytest.raises((OperationalError, RedisError)):
            opened.count_messages("uploads")
        broker.child.send_signal(signal.SIGCONT)

        publish(3, "batches")
        assert opened.count_messages("batches") == 1
