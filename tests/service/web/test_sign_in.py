from datetime import timedelta

import pytest
from sqlalchemy import update

from service.store.access import keys
from service.store.access.tables import SignInRow
from service.store.columns import now
from tests.servers import on_sqlite_only
from tests.service.support import G24, MEASUREMENTS, PARTS, rows, small_gear, upload

OWN_PAGE = {"Origin": "http://127.0.0.1"}


def new_key(database, role, name=None):
    with database.writing() as session:
        return keys.create_key(session, name=name or role, role=role)


def sign_in(client, key, headers=OWN_PAGE, **query):
    return client.post("/sign-in", data={"key": key}, headers=headers, params=query, follow_redirects=False)


def test_a_page_asks_for_a_key_and_then_opens(client, database):
    key = new_key(database, "viewer")

    asked = client.get("/measurements?verdict=fail")
    answer = sign_in(client, f" {key}\n", next=asked.url.params["next"])

    assert asked.url.path == "/sign-in"
    assert (answer.status_code, answer.headers["location"]) == (303, "/measurements?verdict=fail")
    cookie = answer.headers["set-cookie"]
    assert "HttpOnly" in cookie
    assert "SameSite=lax" in cookie
    assert key not in cookie
    assert rows(database, SignInRow)[0].sha256 not in cookie
    assert client.get("/measurements").url.path == "/measurements"


@on_sqlite_only
def test_behind_tls_the_cookie_is_secure(client, database):
    answer = sign_in(client, new_key(database, "viewer"), {"Origin": "https://127.0.0.1"})

    assert "Secure" in answer.headers["set-cookie"]


@on_sqlite_only
def test_a_wrong_key_is_explained(client, database):
    new_key(database, "admin")

    answer = sign_in(client, "flk_wrong")

    assert answer.status_code == 403
    assert "unknown or revoked" in answer.text
    assert "set-cookie" not in answer.headers


@on_sqlite_only
@pytest.mark.parametrize("elsewhere", ["//other.invalid", "/\\other.invalid", "https://other.invalid", "/\t/x", ""])
def test_signing_in_never_leads_to_another_site(client, database, elsewhere):
    assert sign_in(client, new_key(database, "viewer"), next=elsewhere).headers["location"] == "/"


@pytest.mark.parametrize("end", ["sign out", "revoke", "expire"])
def test_a_sign_in_ends(client, database, end):
    sign_in(client, new_key(database, "admin"))
    kept = dict(client.cookies)
    assert client.get(MEASUREMENTS).status_code == 200

    if end == "sign out":
        client.post("/sign-out", headers=OWN_PAGE)
    with database.writing() as session:
        if end == "revoke":
            keys.revoke_key(session, name="admin")
        if end == "expire":
            session.execute(update(SignInRow).values(expires_at=now() - timedelta(seconds=1)))
    client.cookies = kept

    assert client.get(MEASUREMENTS).status_code == 401


@on_sqlite_only
@pytest.mark.parametrize(
    "headers",
    [{}, {"Origin": "null"}, {"Origin": "http://127.0.0.1:81"}, OWN_PAGE | {"Sec-Fetch-Site": "same-site"}],
)
def test_another_site_can_neither_use_the_cookie_nor_sign_in(client, database, headers):
    key = new_key(database, "admin")
    sign_in(client, key)

    assert client.post(MEASUREMENTS, content=small_gear(), headers=headers).status_code == 403
    assert client.post("/sign-out", headers=headers).status_code == 403
    assert sign_in(client, key, headers).status_code == 403
    assert client.post(MEASUREMENTS, content=small_gear(), headers=OWN_PAGE).status_code == 202


@on_sqlite_only
def test_a_viewer_reads_and_changes_nothing(client, database):
    sign_in(client, new_key(database, "viewer"))

    assert client.get("/").status_code == 200
    assert 'id="upload"' not in client.get("/measurements").text
    assert client.put(f"{PARTS}/G-24", json=G24, headers=OWN_PAGE).status_code == 403


@on_sqlite_only
def test_a_station_sees_its_own_measurements_alone(client, database):
    theirs = upload(client, small_gear("their-gear", stage="secret-stage"), wait=60).json()["id"]
    sign_in(client, new_key(database, "station"))
    own = client.post(f"{MEASUREMENTS}?wait=60", content=small_gear("own-gear"), headers=OWN_PAGE).json()["id"]

    pages = [client.get(path).text for path in ("/", "/measurements?serial=gear", f"/measurements/{own}")]

    for page in pages:
        assert "own-gear" in page
        assert "their-gear" not in page
        assert "secret-stage" not in page
    for path in (theirs, f"{theirs}/diagnosis", f"{own}?overlay={theirs}"):
        assert client.get(f"/measurements/{path}").status_code == 404
    assert client.get("/parts").status_code == 403
