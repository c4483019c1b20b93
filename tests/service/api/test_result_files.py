from tests.result_files import PLAN, chr_file, dfq_file, hdr_file
from tests.service.support import MEASUREMENTS, gear, problem, run_queued_jobs, upload


def listed(client):
    return sorted((each["serial"], each["verdict"]) for each in client.get(MEASUREMENTS).json()["items"])


def test_each_run_of_a_file_is_listed_evaluated_and_trended(idle_client, database):
    content = dfq_file(PLAN, *((1, 20, runout_um, 15) for runout_um in (9, 26, 11))).encode()
    answer = upload(idle_client, content).json()
    assert (answer["id"], len(set(answer["ids"]))) == (answer["ids"][0], 3)
    assert upload(idle_client, content).json()["ids"] == answer["ids"]
    run_queued_jobs(database)
    assert listed(idle_client) == [("S1", "pass"), ("S2", "fail"), ("S3", "pass")]
    trend = idle_client.get("/api/v1/stats/trend", params={"characteristic": "runout"}).json()
    assert [point["value"] for point in trend["groups"][0]["points"]] == [9, 26, 11]


def test_results_and_header_are_one_upload(client):
    files = [("file", ("a_hdr.txt", hdr_file())), ("file", ("a_chr.txt", chr_file()))]
    answer = client.post(MEASUREMENTS, files=files, params={"wait": 20}).json()
    record = client.get(f"{MEASUREMENTS}/{answer['id']}").json()
    assert (record["station"], record["serial"], answer["evaluation"]["verdict"]) == ("9001", "12", "pass")
    assert "no gear characteristic" in problem(upload(client, dfq_file({"Bore": (1, 2)}, [1]).encode()), 422)["detail"]


def test_an_export_can_be_uploaded_again(idle_client, database):
    for content in (gear("1"), gear("2", scale=4), chr_file("3", Ss="4.8").encode(), chr_file("4", Fr="").encode()):
        upload(idle_client, content)
    run_queued_jobs(database)
    before = listed(idle_client)
    assert [verdict for _, verdict in before] == ["pass", "fail", "fail", "incomplete"]
    assert len(upload(idle_client, idle_client.get("/api/v1/exports/measurements.dfq").content).json()["ids"]) == 4
    run_queued_jobs(database)
    assert listed(idle_client) == sorted(before * 2)
