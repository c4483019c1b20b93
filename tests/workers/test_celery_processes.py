import json

import pytest
from sqlalchemy import update

from service.settings import Settings
from service.store.batches.schedules import add_schedule
from service.store.batches.tables import BatchRow, ScheduleRow
from service.store.columns import now
from service.store.measurements.tables import MeasurementRow
from tests.servers import eventually, start_flanklab
from tests.service.support import queue_job, rows, run_queued_jobs, small_gear
from workers.celery_app import open_broker


@pytest.mark.parametrize("settings", ["postgresql"], indirect=True)
def test_the_scheduler_starts_a_batch_and_a_later_upload_overtakes_it(settings, database, broker, tmp_path):
    for serial in range(6):
        queue_job(database, small_gear(str(serial)))
    run_queued_jobs(database)
    with database.writing() as session:
        yearly = ScheduleRow(cron="0 0 1 1 *", time_zone="UTC", class_asked=1, dry_run=False)
        add_schedule(session, schedule=yearly, enabled=True)
        session.execute(update(ScheduleRow).values(next_run_at=now()))
    shared = {"folder": tmp_path, "database_url": settings.database_url, "broker_url": broker.url}

    with start_flanklab("scheduler", **shared) as scheduler, open_broker(Settings(broker_url=broker.url)) as opened:
        eventually(lambda: opened.count_messages("batches") == 6, "the batch's messages")
        for serial in "abc":
            opened.publish(queue_job(database, small_gear(serial)), "uploads")
        with start_flanklab("worker", "--concurrency", "1", **shared) as worker:
            eventually(lambda: [batch.status for batch in rows(database, BatchRow)] == ["done"], "the batch")
        assert scheduler.stop() == 0

    lines = [json.loads(line) for line in worker.output.splitlines() if line.startswith("{")]
    assert [line["queue"] for line in lines if line.get("status") == "done"] == ["uploads"] * 3 + ["batches"] * 6
    assert [row.verdict for row in rows(database, MeasurementRow)] == ["fail"] * 6 + ["pass"] * 3
    assert not list(tmp_path.glob("celerybeat*"))
