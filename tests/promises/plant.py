"""Fills an empty database with one synthetic record of every kind. A new kind of record belongs here."""

import json
from datetime import UTC, datetime
from unittest.mock import patch

import numpy as np
from sqlalchemy import update

from service.actions.resources import adopt_plant_tables
from service.store.access import keys
from service.store.access.tables import SignInRow
from service.store.jobs import lifecycle
from tests import bevel_measurements as bevel
from tests.klingelnberg_files import mew, mka
from tests.promises.idle import idle_service, work_off
from tests.service.support import G24, LEASE, gear, small_gear
from tests.support import helix, pitch, profile
from workers import simulation_job
from workers.batches import fire_schedules
from workers.run_job import run_job

API = "/api/v1"
_TABLES = """\
name,module_over,module_to,diameter_over,diameter_to,width_over,width_to,class,tolerance_um
runout,2,3.55,50,125,,,7,28
"""
_HELICAL = {
    "number": "H/31 é",
    "teeth": 31,
    "module_mm": 2,
    "helix_angle_deg": -18,
    "face_width_mm": 20,
    "modifications": {"helix_crowning_um": 3, "tip_relief": {"diameters_mm": [68, 69], "amount_um": -2}},
    "tolerance": {
        "standard": "ISO 1328-1:2013",
        "class": 6,
        "limits": {"helix_slope": {"lower_um": -3, "upper_um": 5}},
    },
}


def fill(settings, database):
    """Returns the keys and the sign-in that open this database, and no other."""
    tables_file = settings.data_dir / "plant.csv"
    tables_file.write_text(_TABLES)
    access = _grant_access(database)
    with idle_service(settings, database, adopt_plant_tables(database, tables_file)) as client:
        client.headers["Authorization"] = f"Bearer {access['admin']}"
        plant = _Plant(client, database)
        plant.register_parts()
        spur_id, mate_id = plant.measure(access["station"])
        plant.refuse_and_fail()
        plant.run_batches()
        plant.simulate(spur_id, mate_id)
        plant.leave_work_waiting()
    return access


def _grant_access(database):
    with database.writing() as session:
        access = {
            role: keys.create_key(session, name=f"the-{role}", role=role) for role in ("admin", "viewer", "station")
        }
        access["revoked"] = keys.create_key(session, name="former", role="admin")
        keys.revoke_key(session, name="former")
        access["sign_in"] = keys.sign_in(session, key=access["viewer"])
        session.flush()
        # Or the test would start to fail in a month.
        session.execute(update(SignInRow).values(expires_at=datetime(2999, 1, 1, tzinfo=UTC)))
    return access


class _Plant:
    def __init__(self, client, database):
        self.client, self.database = client, database

    def call(self, method, path, **request):
        response = self.client.request(method, API + path, **request)
        assert response.is_success, response.text
        return response.json()

    def upload(self, files, headers=None, **query):
        fields = [("file", each) for each in files.items()]
        measurement_id = self.call("POST", "/measurements", files=fields, params=query, headers=headers)["id"]
        work_off(self.database)
        assert self.call("GET", f"/measurements/{measurement_id}")["status"] == "done"
        return measurement_id

    def register_parts(self):
        self.call("PUT", "/parts/G-24", json=G24)
        tolerance = {"class": 7, "limits": {"runout": {"class": 8}}, "noise": [{"order": 24, "upper_um": 3}]}
        self.call("PUT", "/parts/G-24", json=G24 | {"tolerance": tolerance, "master": {"teeth": 40}})
        self.call("PUT", f"/parts/{_HELICAL['number']}", json=_HELICAL)

    def measure(self, station_key):
        spur = {"0417.json": gear(stage="honed", measured_at="2026-03-02T06:41:00+01:00")}
        spur_id = self.upload(spur, {"Authorization": f"Bearer {station_key}"})
        self.upload(spur, **{"class": 4, "standard": "iso", "uncertainty_um": 1})
        mate_id = self.upload({"0418.json": small_gear("0418")})
        self.upload({"helical.json": _helical_gear()})
        self.upload({"roll.csv": _tester_curve()}, part="G-24", serial="0417", stage="honed")
        self.upload({"made-up.mka": mka(), "made-up.mew": mew()}, time_zone="America/Chicago")
        for names in (["gear-pro_chr.txt", "gear-pro_hdr.txt"], ["two-gears.dfq"]):
            self.upload({name: (bevel.EXAMPLES / name).read_bytes() for name in names})
        table = "tooth,Kanal 3\n" + "".join(f"{tooth},{40 * (tooth % 2)}\n" for tooth in range(1, 25))
        self.upload({"table.csv": table.encode()}, part="G-24", columns='{"Kanal 3": "cumulative_left_um"}')
        self.upload({"bevel.json": bevel.document(bevel.probed(stylus_mm=1))}, stylus_diameter_mm=1)
        return spur_id, mate_id

    def refuse_and_fail(self):
        for _ in range(2):
            assert self.client.post(f"{API}/measurements?class=7", content=b'{"format": 1}').status_code == 422
        self.call("POST", "/measurements", content=small_gear("failed"))
        with self.database.writing() as session:
            attempt = lifecycle.claim(session, job_id=lifecycle.next_queued_job_id(session), lease=LEASE)
            lifecycle.fail(session, attempt=attempt, reason="a made-up failure")

    def run_batches(self):
        self.call("POST", "/batches", json={"serial": "0418", "class": 2})
        work_off(self.database)
        self.call("POST", "/batches", json={"serial": "0417", "class": 9, "dry_run": True})
        work_off(self.database)
        cancelled = self.call("POST", "/batches", json={"part": "G-24", "since": "2026-01-01"})
        self.call("POST", f"/batches/{cancelled['id']}/cancel")
        nightly = {"name": "nightly", "cron": "30 2 * * *", "time_zone": "Europe/Berlin", "batch": {"serial": "0418"}}
        due = self.call("POST", "/schedules", json=nightly)["next_run_at"]
        self.call("POST", "/schedules", json=nightly | {"name": None, "enabled": False, "batch": {"last_hours": 24}})
        fire_schedules(self.database, datetime.fromisoformat(due))
        work_off(self.database)

    def simulate(self, spur_id, mate_id):
        for case in (
            {"part": "G-24", "pitch": {"random_maximum_um": 4}, "runout": {"maximum_um": 20}, "speed_rpm": 3000},
            {"measurement": spur_id, "without": ["eccentricity"], "add": {"helix_crowning_um": 4}},
            {"part": "G-24", "monte_carlo": {"gears": 3}},
            {"measurement": spur_id, "mates": [mate_id]},
        ):
            simulation_id = self.call("POST", "/simulations", json=case)["id"]
            work_off(self.database)
            assert self.call("GET", f"/simulations/{simulation_id}")["status"] == "done"

    def leave_work_waiting(self):
        begun = self.call("POST", "/simulations", json={"part": "G-24", "monte_carlo": {"gears": 12}})
        with self.database.reading() as session:
            job_id = lifecycle.next_queued_job_id(session)
        with patch.object(simulation_job, "STRETCH_SECONDS", 0):
            run_job(self.database, job_id, LEASE)
        assert 0 < self.call("GET", f"/simulations/{begun['id']}")["steps_done"] < begun["steps"]
        self.call("POST", "/batches", json={"serial": "0418", "dry_run": True})
        self.call("POST", "/measurements", content=small_gear("queued"))


def _helical_gear():
    roll_mm, face_mm = np.linspace(6, 17, 45), np.linspace(0, 20, 41)
    holed = helix(lambda face: 0.1 * face, face_mm=face_mm)
    holed["deviation_um"][7] = None
    measured = {
        "pitch": pitch(left=3 * np.sin(np.arange(31) * 2 * np.pi / 31)),
        "profiles": [profile(np.sin, roll_mm=roll_mm)],
        "helices": [holed],
    }
    labels = {"format": "flanklab/1", "part": _HELICAL["number"], "numbering": "counterclockwise"}
    return json.dumps(labels | measured).encode()


def _tester_curve():
    angle_deg = np.arange(0, 360, 0.5)
    deviation_um = 4 * np.sin(np.radians(angle_deg)) + np.sin(24 * np.radians(angle_deg))
    rows = [f"{angle},{deviation:.2f}" for angle, deviation in zip(angle_deg, deviation_um, strict=True)]
    return "\n".join(["angle_deg,deviation_left_um", *rows, ""]).encode()
