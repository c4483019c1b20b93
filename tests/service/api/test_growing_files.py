"""A result file that grows by one gear a run, and is sent each time."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import update

from flanklab.readers import SourceFile
from service.actions.access import Caller
from service.actions.measurements import intake
from service.actions.measurements.reading import get_measurement
from service.actions.parameters import UploadQuery
from service.actions.resources import Resources
from service.store.jobs.tables import JobRow
from service.store.measurements.tables import MeasurementRow
from tests.result_files import COLUMNS, chr_file, chr_rows, dfq_file, fet_file, hdr_file, table
from tests.servers import on_sqlite_only
from tests.service.support import MEASUREMENTS, count, problem, rows, run_queued_jobs, upload

HEAD = dfq_file({"Fr": ("", 28)})
RUNOUTS_UM = (30, 10, 16, 12)
FILLER = "K0001/1 0.0\r\nK0002/1 255\r\n"


def timed(runout_um, minute, day="02.03.2026"):
    return f"K0001/1 {runout_um}.0\r\nK0004/0 {day}/06:{minute:02}:00\r\n"


def values(gears):
    return "".join(timed(runout_um, minute) for minute, runout_um in enumerate(RUNOUTS_UM[:gears], 1))


def untimed(*runouts_um):
    return HEAD + "".join(f"K0001/1 {each}.0\r\n" for each in runouts_um)


def runs(gears):
    return [chr_rows(str(run), Fr=f"0.0{each}") for run, each in enumerate(RUNOUTS_UM[:gears], 1)]


GROWING = {
    "dfq": lambda gears: [HEAD + values(gears)],
    "dfq without labels": lambda gears: [untimed(*RUNOUTS_UM[:gears])],
    "dfx": lambda gears: [values(gears), HEAD],
    "table": lambda gears: [
        "Part,T-24\nSerial,fp left [um],Fp left [um],Fr [um]\n"
        + "".join(f"{row + 1},4.1,15.2,{each}.0\n" for row, each in enumerate(RUNOUTS_UM[:gears]))
    ],
    "chr, appended whole": lambda gears: ["".join(table(COLUMNS, *run) for run in runs(gears))],
    "chr with one END": lambda gears: [table(COLUMNS, *(row for run in runs(gears) for row in run))],
    "chr with the last header": lambda gears: [*GROWING["chr with one END"](gears), hdr_file(str(gears))],
}


def send(client, *texts, name="g", **query):
    files = [("file", (f"{name}{index}", text.encode())) for index, text in enumerate(texts)]
    response = client.post(MEASUREMENTS, files=files, params=query)
    assert response.is_success, response.text
    return response.json() | {"code": response.status_code}


def trend(client, database):
    run_queued_jobs(database)
    groups = client.get("/api/v1/stats/trend", params={"characteristic": "runout"}).json()["groups"]
    return sorted(point["value"] for group in groups for point in group["points"])


@pytest.mark.parametrize("kind", GROWING)
def test_each_gear_is_stored_and_evaluated_once(idle_client, database, kind):
    receipts = [send(idle_client, *GROWING[kind](gears)) for gears in (1, 2, 3, 4, 4, 2)]

    ids = receipts[3]["ids"]
    assert [each["ids"] for each in receipts] == [ids[:gears] for gears in (1, 2, 3, 4, 4, 2)]
    assert [each["earlier_ids"] for each in receipts] == [ids[:gears] for gears in (0, 1, 2, 3, 3, 1)]
    assert [each["code"] for each in receipts] == [202] * 4 + [200] * 2
    assert (trend(idle_client, database), count(database, JobRow)) == (sorted(RUNOUTS_UM), 4)


@on_sqlite_only
def test_yield_and_capability_are_those_of_four_gears(idle_client, database):
    for gears in range(1, 5):
        upload(idle_client, (HEAD + values(gears)).encode())
    run_queued_jobs(database)

    (counted,) = idle_client.get("/api/v1/stats/yield").json()["groups"]
    query = {"part": "T-24", "characteristic": "runout"}
    (capability,) = idle_client.get("/api/v1/stats/capability", params=query).json()["groups"]
    assert (counted["total"]["gears"], counted["total"]["yield"]) == (4, 0.75)
    # The mean is 17, and the mean moving range 10.
    assert capability["cpk"] == pytest.approx((28 - 17) / (3 * 10 / 1.128))


def test_versions_that_arrive_at_once_and_in_any_order(idle_client, database):
    with ThreadPoolExecutor(4) as pool:
        receipts = list(pool.map(lambda gears: send(idle_client, HEAD + values(gears)), (4, 2, 3, 1)))
    assert all(each["ids"] == receipts[0]["ids"][: len(each["ids"])] for each in receipts)
    assert trend(idle_client, database) == sorted(RUNOUTS_UM)


@on_sqlite_only
@pytest.mark.parametrize(
    ("uploads", "gears"),
    [
        pytest.param([[untimed(12)], [untimed(12, 12)], [untimed(12, 12, 12)]], 3, id="equal values"),
        pytest.param([[HEAD + timed(12, 1)], [HEAD + timed(12, 1) * 2]], 2, id="equal values and times"),
        pytest.param([[HEAD + timed(12, minute) + "K0014/0 A\n"] for minute in (1, 2)], 2, id="measured again"),
        pytest.param([[untimed(10, 12)], [untimed(14, 12)]], 4, id="another file without labels"),
        pytest.param([[untimed(12) + f"K0006/0 lot {lot}\n"] for lot in "ab"], 2, id="another lot"),
        pytest.param([[HEAD.replace("28", limit) + timed(12, 1)] for limit in ("28", "9")], 2, id="other limits"),
        pytest.param([[chr_file(), hdr_file(time=time)] for time in ("06:41", "07:41")], 2, id="another header"),
        pytest.param([[chr_file()], [chr_file() * 2]], 2, id="a run repeated"),
        pytest.param([[HEAD + timed(10, n) + timed(10, n + 1)] for n in (1, 2)], 3, id="the oldest is dropped"),
    ],
)
def test_gears_that_only_look_alike_stay_apart(idle_client, database, uploads, gears):
    for texts in uploads:
        send(idle_client, *texts)
    assert count(database, MeasurementRow) == gears


@on_sqlite_only
def test_serials_in_the_calls_keep_equal_gears_apart(idle_client):
    first, second = send(idle_client, untimed(12), serial="A"), send(idle_client, untimed(12) + "\n", serial="B")
    assert first["id"] != second["id"]


def test_a_late_header_completes_the_gear_and_late_features_change_nothing(idle_client, database):
    header = hdr_file(partsn="A7")
    uploads = ([chr_file()], [chr_file(), header], [fet_file(), header, chr_file()], [chr_file()])
    receipts = [send(idle_client, *texts, time_zone="UTC") for texts in uploads]
    run_queued_jobs(database)

    assert [each["code"] for each in receipts] == [202, 202, 200, 200]
    (record,) = idle_client.get(MEASUREMENTS).json()["items"]
    assert {each["id"] for each in receipts} == {record["id"]}
    assert (record["serial"], record["station"], record["measured_at"]) == ("A7", "9001", "2026-03-02T06:41:00+00:00")
    assert idle_client.get(f"{MEASUREMENTS}/{record['id']}/evaluation").json()["serial"] == "A7"


@on_sqlite_only
def test_a_gear_that_looked_cut_off_is_judged_anew(client):
    first = send(client, HEAD + "12", wait=60)
    grown = send(client, HEAD + "12\n14\n", wait=60)
    assert (first["verdict"], grown["verdict"], grown["id"]) == ("incomplete", "pass", first["id"])


@on_sqlite_only
def test_a_later_date_settles_the_stored_one(idle_client, database):
    first = HEAD + timed(12, 1, "11/03/2026")
    for text in (first, first + timed(14, 1, "13/03/2026"), first):
        send(idle_client, text, time_zone="UTC")
    assert [(row.dated_at.month, row.measured_at.day) for row in rows(database, MeasurementRow)] == [(3, 11), (3, 13)]


@on_sqlite_only
def test_a_station_may_read_the_gears_that_another_sent_first(settings, database):
    first, second = (Caller(Resources(settings, database), name, "station") for name in ("a", "b"))
    for earlier, later in (([HEAD + values(1)], [HEAD + values(2)]), ([chr_file()], [chr_file(), hdr_file()])):
        for caller, texts in ((first, earlier), (second, later)):
            ids = intake.take_upload(caller, [SourceFile("g", text.encode()) for text in texts], UploadQuery()).ids
        assert [get_measurement(caller, ids[0]).id for caller in (first, second)] == ids[:1] * 2


@on_sqlite_only
def test_a_filler_is_no_measurement_and_moves_none(idle_client, database):
    send(idle_client, HEAD + timed(10, 1) + FILLER + timed(30, 2))
    assert [row.index_in_upload for row in rows(database, MeasurementRow)] == [0, 2]
    assert trend(idle_client, database) == [10, 30]
    assert "fillers" in problem(upload(idle_client, (HEAD + FILLER).encode()), 422)["cause"]


@pytest.fixture
def send_without_keys(idle_client, database, monkeypatch):
    """As release 0.1.0 stored an upload."""

    def send_so(*texts, name):
        with monkeypatch.context() as patch:
            patch.setattr(intake, "gear_keys", lambda _: [])
            receipt = send(idle_client, *texts, name=name)
        with database.writing() as session:
            session.execute(update(MeasurementRow).values(results_key=None, ending_key=None))
        return receipt

    return send_so


@pytest.mark.parametrize("kind", [kind for kind in GROWING if kind not in ("dfx", "table")])
def test_gears_that_were_stored_without_keys_keep_their_ids(idle_client, database, send_without_keys, kind):
    *_, last = (send_without_keys(*GROWING[kind](gears), name=f"version {gears}") for gears in (1, 2))

    receipts = [send(idle_client, *GROWING[kind](gears)) for gears in (4, 3)]

    assert [each["ids"][:2] for each in receipts] == [last["ids"]] * 2
    assert count(database, MeasurementRow) == 3 + 2


@on_sqlite_only
def test_a_rewritten_file_finds_its_unkeyed_version_by_name(idle_client, send_without_keys):
    before = send_without_keys(HEAD + timed(10, 1) + timed(11, 2), name="g")
    assert send(idle_client, HEAD + timed(11, 2) + timed(12, 3))["earlier_ids"] == before["ids"][1:]
