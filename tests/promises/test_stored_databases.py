"""What was stored with a release opens, whole, in every later one."""

import pytest
from sqlalchemy import text

from flanklab import __version__
from service.api.access.roles import SIGN_IN_COOKIE
from service.store.database import open_database
from service.store.schema import upgrade_schema
from tests.promises.answers import answer_to, losses
from tests.promises.dumps import RELEASES, empty_tables, in_memory, record_of, restore
from tests.promises.idle import idle_service, work_off
from tests.promises.plant import API
from tests.servers import on_sqlite_only
from tests.service.support import MEASUREMENTS, small_gear, upload

each_release = pytest.mark.parametrize("release", sorted(RELEASES.iterdir()), ids=lambda folder: folder.name)


@pytest.fixture
def upgraded(release, settings):
    with open_database(settings.database) as database:
        restore(release, database)
        upgrade_schema(database)
        yield database


@pytest.fixture
def client(release, settings, upgraded):
    with idle_service(settings, upgraded) as client:
        client.headers["Authorization"] = f"Bearer {record_of(release)['access']['admin']}"
        yield client


def test_this_version_has_its_stored_database():
    assert (RELEASES / __version__).is_dir(), "run `python -m tests.promises.record --release`"


@each_release
def test_no_table_is_empty(release):
    with in_memory(release) as connection:
        assert empty_tables(connection) == []


@each_release
def test_every_recorded_answer_is_still_given(release, client, upgraded):
    answers = record_of(release)["answers"]
    if not upgraded.is_sqlite:
        # Drawing is slow, and reads nothing that the other answers do not.
        answers = {address: each for address, each in answers.items() if not address.endswith(".pdf")}
    assert [
        loss for address, each in answers.items() for loss in losses(address, each, answer_to(client, address))
    ] == []


@each_release
@on_sqlite_only
def test_a_migration_that_loses_a_column_would_be_noticed(release, client, upgraded):
    with upgraded.writing() as session:
        session.execute(text("UPDATE measurements SET stage = NULL"))
    found = losses("list", record_of(release)["answers"][MEASUREMENTS], answer_to(client, MEASUREMENTS))
    assert "stage: was 'honed', is None" in "\n".join(found)


@each_release
def test_keys_and_sign_ins_give_what_they_gave(release, client):
    access = record_of(release)["access"]
    del client.headers["Authorization"]

    def listed(**headers):
        response = client.get(MEASUREMENTS, headers=headers)
        return len(response.json()["items"]) if response.is_success else response.status_code

    seen = {name: listed(Authorization=f"Bearer {access[name]}") for name in ("admin", "viewer", "station", "revoked")}
    everything = len(record_of(release)["answers"][MEASUREMENTS]["body"]["items"])
    assert seen == {"admin": everything, "viewer": everything, "station": 1, "revoked": 401}
    assert (listed(), listed(Cookie=f"{SIGN_IN_COOKIE}={access['sign_in']}")) == (401, everything)


@each_release
def test_work_goes_on_where_the_release_left_it(client, upgraded):
    def statuses(name):
        return [each["status"] for each in client.get(f"{API}/{name}").json()["items"]]

    assert all({"queued", "running"} & set(statuses(name)) for name in ("measurements", "batches", "simulations"))
    (waiting,) = client.get(MEASUREMENTS, params={"serial": "queued"}).json()["items"]
    repeat = upload(client, client.get(f"{MEASUREMENTS}/{waiting['id']}/source").content)
    assert (repeat.status_code, repeat.json()["id"]) == (200, waiting["id"])
    assert upload(client, small_gear("new")).status_code == 202

    work_off(upgraded)
    assert [status for status in statuses("measurements") if status != "done"] == ["failed"]
    assert (set(statuses("batches")), set(statuses("simulations"))) == ({"done", "cancelled"}, {"done"})

    # Every stored file is read again, with its stored part and options.
    batch_id = client.post(f"{API}/batches", json={"dry_run": True}).json()["id"]
    work_off(upgraded)
    batch = client.get(f"{API}/batches/{batch_id}").json()
    assert (batch["processed"], batch["failed"]) == (len(statuses("measurements")), 0)


@each_release
def test_a_stored_result_file_that_has_grown_adds_only_its_new_gear(client):
    namesakes = client.get(MEASUREMENTS, params={"serial": "0418"}).json()["items"]
    sources = [client.get(f"{MEASUREMENTS}/{each['id']}/source").content for each in namesakes]
    (content,) = (each for each in sources if b"K0100" in each)
    before = {each["id"] for each in client.get(MEASUREMENTS).json()["items"]}
    third = b"K0001/1 1.0\r\nK0001/2 15.0\r\nK0001/3 11.0\r\nK0004/0 02.03.2026/07:15:00\r\nK0014/0 0419\r\n"

    *stored, new = upload(client, content + third).json()["ids"]

    assert (len(stored), before.issuperset(stored)) == (2, True)
    assert {each["id"] for each in client.get(MEASUREMENTS).json()["items"]} - before == {new}
