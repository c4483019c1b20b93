import csv
import io
import re

from service.store.measurements import exports
from service.store.measurements.records import Selection
from tests.service.support import problem, run_queued_jobs, small_gear, upload

EXPORT = "/api/v1/exports/measurements"


def fill(client, database):
    for serial, stage in (("=1+1", "honed"), ("歯,車", None), ("3", "honed"), ("4", "honed"), ("5", None)):
        upload(client, small_gear(serial, stage=stage, measured_at="2026-03-02T08:00"))
    run_queued_jobs(database)


def test_both_files_hold_the_selection_across_pages(idle_client, database, monkeypatch):
    monkeypatch.setattr(exports, "PAGE_SIZE", 2)
    fill(idle_client, database)
    upload(idle_client, small_gear("pending"))
    response = idle_client.get(f"{EXPORT}.csv")
    assert response.headers["content-type"] == "text/csv; charset=utf-8"
    rows = csv.DictReader(io.StringIO(response.content.decode("utf-8-sig")))
    assert [(row["serial"], row["value"]) for row in rows if row["characteristic"] in ("runout", "")] == [
        *((serial, "5.0") for serial in ("'=1+1", "歯,車", "3", "4", "5")),
        ("pending", ""),
    ]
    whole, honed = (idle_client.get(f"{EXPORT}.dfq", params=query).text for query in ({}, {"stage": "honed"}))
    assert (whole.count("K1001/"), len(re.findall(r"K0001/\d+ 5.0\r", whole))) == (2, 5)
    assert re.findall(r"K0014/1 (.*)\r", honed) == ["=1+1", "3", "4"]
    assert "K0004/1 02.03.2026/08:00:00" in honed
    assert problem(idle_client.get(f"{EXPORT}.csv?limit=5"), 422)["field"] == "limit"


def test_a_waiting_export_holds_no_connection_and_takes_no_later_upload(idle_client, database, monkeypatch):
    monkeypatch.setattr(exports, "PAGE_SIZE", 2)
    fill(idle_client, database)
    records = exports.records_by_time(database, Selection())
    next(records)
    assert database._engine.pool.checkedout() == 0
    upload(idle_client, small_gear("late"))
    assert [each.serial for each in records] == ["歯,車", "3", "4", "5"]
