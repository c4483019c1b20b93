import flanklab
from service.store.jobs.lifecycle import next_queued_job_id
from tests.noise_support import outcome
from tests.servers import on_sqlite_only
from tests.service.support import G24, LEASE, MEASUREMENTS, PARTS, gear, problem, run_queued_jobs, upload
from workers import simulation_job
from workers.run_job import run_job

SIMULATIONS = "/api/v1/simulations"


def simulated(client, **case):
    response = client.post(SIMULATIONS, json=case, params={"wait": 60})
    assert (response.status_code, response.json().get("status")) == (202, "done"), response.text
    return response.json()


def test_a_stored_gear_without_its_runout_and_as_a_file(client):
    stored = upload(client, gear(), wait=60).json()
    answer = simulated(client, measurement=stored["id"], without=["eccentricity"])
    before, after = answer["result"]["before"]["left"], answer["result"]["single_flank"]["left"]
    assert before["total_um"] == stored["evaluation"]["single_flank"]["left"]["total_um"] > after["total_um"] + 3
    written = flanklab.read(client.get(f"{SIMULATIONS}/{answer['id']}/gear").content)
    assert flanklab.evaluate(written).single_flank["left"].total_um == after["total_um"]
    assert len(client.get(MEASUREMENTS).json()["items"]) == 1


def test_monte_carlo_shows_progress_makes_way_for_uploads_and_pins_its_part(idle_client, database, monkeypatch):
    monkeypatch.setattr(simulation_job, "STRETCH_SECONDS", 0)
    idle_client.put(f"{PARTS}/G-24", json=G24)
    address = idle_client.post(SIMULATIONS, json={"part": "G-24", "monte_carlo": {"gears": 5}}).headers["location"]
    idle_client.put(f"{PARTS}/G-24", json=G24 | {"tolerance": {"class": 3}})

    def run_one():
        with database.reading() as session:
            job_id = next_queued_job_id(session)
        run_job(database, job_id, LEASE)

    run_one()
    uploaded = upload(idle_client, gear()).headers["location"]
    run_one()
    assert idle_client.get(uploaded).json()["status"] == "done"
    (listed,) = idle_client.get(SIMULATIONS).json()["items"]
    assert (listed["status"], listed["steps_done"], listed["steps"]) == ("running", 1, 5)
    run_queued_jobs(database)
    expected = outcome(part=G24, monte_carlo={"gears": 5}).model_dump(mode="json")
    assert idle_client.get(address).json()["result"] == expected


@on_sqlite_only
def test_mates_are_ranked(client):
    pinion, rough, fine = (upload(client, gear(str(scale), scale=scale), wait=60).json()["id"] for scale in (1, 4, 0.5))
    mates = simulated(client, measurement=pinion, mates=[rough, fine])["result"]["mates"]
    assert [(each["mate"], each["serial"]) for each in mates] == [(fine, "0.5"), (rough, "4")]


@on_sqlite_only
def test_a_bad_case_is_refused_at_once_and_one_that_cannot_roll_fails_with_its_reason(client):
    assert problem(client.post(SIMULATIONS, json={"measurement": "none"}), 422)["field"] == "measurement"
    assert problem(client.post(SIMULATIONS, json={"part": "none"}), 422)["field"] == "part"
    problem(client.get(f"{SIMULATIONS}/1"), 404)
    failed = client.post(SIMULATIONS, json={"part": G24, "runout": {"maximum_um": 9000}}, params={"wait": 60}).json()
    assert (failed["status"], failed["result"]) == ("failed", None)
    assert "over half a module" in failed["error"]


@on_sqlite_only
def test_diagnosis(client):
    address = upload(client, gear(), wait=60).headers["location"]
    left = client.get(f"{address}/diagnosis", params={"speed_rpm": 600, "misalignment_um": 40}).json()["flanks"]["left"]
    assert (len(left["causes"]), left["contact_pattern"]["kind"]) == (6, "corner")
    assert left["single_flank"]["orders"][0]["frequency_hz"] == 10
    problem(client.get(f"{address}/diagnosis", params={"speed": 600}), 422)


def test_a_broken_noise_limit_is_in_the_pareto(client):
    upload(client, gear(part=G24 | {"tolerance": {"class": 7, "noise": [{"dynamic_um_per_rad2": 10}]}}), wait=60)
    (group,) = client.get("/api/v1/stats/pareto").json()["groups"]
    assert [(each["name"], each["gears"]) for each in group["causes"]] == [("dynamic_deviation", 1)]


@on_sqlite_only
def test_stages_of_one_serial(client):
    for day, (stage, scale) in enumerate((("hobbed", 4), ("honed", 1)), 1):
        upload(client, gear("7", scale=scale, measured_at=f"2026-03-0{day}T08:00"), stage=stage, wait=60)
    (step,) = client.get("/api/v1/stats/stages", params={"serial": "7"}).json()["steps"]
    assert (step["from"], step["to"], step["class_before"], step["class_after"]) == ("hobbed", "honed", 10, 5)
