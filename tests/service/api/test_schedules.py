from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta

from sqlalchemy import update

from service.store.batches.tables import BatchRow, ScheduleRow
from service.store.columns import now
from tests.servers import eventually, on_sqlite_only
from tests.service.support import count, problem, run_queued_jobs, small_gear, upload
from workers.batches import feed_batches, fire_schedules

SCHEDULES = "/api/v1/schedules"
HOURLY = {"cron": "0 * * * *", "time_zone": "Europe/Berlin", "batch": {"last_hours": 2, "class": 1}}


def due_time(client, body=HOURLY):
    response = client.post(SCHEDULES, json=body)
    assert response.status_code == 201, response.text
    return datetime.fromisoformat(response.json()["next_run_at"])


def test_a_schedule_is_read_paused_resumed_and_deleted(idle_client, database):
    due_at = due_time(idle_client)
    (schedule,) = idle_client.get(SCHEDULES).json()["items"]
    assert (schedule["batch"]["last_hours"], schedule["batch"]["class"]) == (2, 1)

    paused = idle_client.put(f"{SCHEDULES}/1", json=schedule | {"enabled": False}).json()
    fire_schedules(database, due_at)
    assert (paused["next_run_at"], paused["batch"], count(database, BatchRow)) == (None, schedule["batch"], 0)
    assert idle_client.get(f"{SCHEDULES}/1").json() == paused
    assert idle_client.put(f"{SCHEDULES}/1", json=schedule).json()["next_run_at"] is not None

    assert idle_client.delete(f"{SCHEDULES}/1").status_code == 204
    due_time(idle_client)
    for method in ("GET", "PUT", "DELETE"):
        problem(idle_client.request(method, f"{SCHEDULES}/1", json=HOURLY), 404)


def test_many_schedulers_fire_once_after_downtime_and_leave_no_gap(idle_client, database):
    due_at = due_time(idle_client)
    fire_schedules(database, due_at - timedelta(seconds=1))
    assert count(database, BatchRow) == 0

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda _: fire_schedules(database, due_at + timedelta(days=3, minutes=5)), range(12)))

    (batch,) = idle_client.get("/api/v1/batches").json()["items"]
    schedule = idle_client.get(f"{SCHEDULES}/1").json()
    assert (batch["schedule_id"], schedule["last_batch_id"]) == (1, batch["id"])
    assert datetime.fromisoformat(batch["request"]["since"]) == due_at - timedelta(hours=2)
    assert datetime.fromisoformat(schedule["next_run_at"]) == due_at + timedelta(days=3, hours=1)


def test_a_schedule_waits_for_its_last_batch(idle_client, database):
    upload(idle_client, small_gear())
    due_at = due_time(idle_client, HOURLY | {"batch": {}})

    for hours in range(3):
        fire_schedules(database, due_at + timedelta(hours=hours))
    assert count(database, BatchRow) == 1

    while feed_batches(database):
        run_queued_jobs(database)
    fire_schedules(database, due_at + timedelta(hours=2))
    assert count(database, BatchRow) == 2


@on_sqlite_only
def test_the_embedded_runner_fires_schedules(client, database):
    measurement = upload(client, small_gear(measured_at=now().isoformat()), wait=60).headers["Location"]
    due_time(client)
    with database.writing() as session:
        session.execute(update(ScheduleRow).values(next_run_at=now()))

    assert eventually(lambda: client.get(measurement).json()["verdict"] == "fail", "the new verdict")


@on_sqlite_only
def test_a_schedule_that_cannot_work_is_refused(idle_client):
    refused = [
        *(({"cron": line}, "cron") for line in ("0 0 30 2 *", "0 0 */20 2 1#2", "* * * * * *", "61 * * * *", "@daily")),
        ({"time_zone": "Berlin"}, "time_zone"),
        ({"batch": {"prat": "G-24"}}, "batch.prat"),
    ]
    for change, field in refused:
        assert problem(idle_client.post(SCHEDULES, json=HOURLY | change), 422)["field"] == field
    assert idle_client.get(SCHEDULES).json()["items"] == []
