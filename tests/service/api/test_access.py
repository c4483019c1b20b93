import pytest

from service.store.access import keys
from service.store.access.tables import KeyRow
from tests.servers import on_sqlite_only
from tests.service.support import G24, MEASUREMENTS, PARTS, problem, rows, small_gear, upload

READERS, EVERYONE = {"viewer", "admin"}, {"station", "viewer", "admin"}


def bearer(database, name, role):
    with database.writing() as session:
        return {"Authorization": f"Bearer {keys.create_key(session, name=name, role=role)}"}


def roles_allowed(method, path):
    """The rule as the manual states it, so that a route added later is held to it too."""
    noun = path.split("/")[3]
    if noun in ("geometry", "stiffness", "contact", "fatigue", "bevel"):
        return READERS
    if method != "get":
        return {"station", "admin"} if (method, path) == ("post", MEASUREMENTS) else {"admin"}
    if noun == "refusals":
        return {"admin"}
    return EVERYONE if path == MEASUREMENTS or path.startswith(MEASUREMENTS + "/{id}") else READERS


@on_sqlite_only
def test_every_route_with_every_role(idle_client, database):
    headers = {role: bearer(database, role, role) for role in EVERYONE}
    headers |= {"revoked": bearer(database, "gone", "admin"), "unknown": {"Authorization": "Bearer flk_x"}, "none": {}}
    with database.writing() as session:
        keys.revoke_key(session, name="gone")
    paths = idle_client.get("/openapi.json").json()["paths"]
    routes = [(method, path) for path in paths if path.startswith("/api/") for method in paths[path]]
    assert len(routes) > 12

    for method, path in routes:
        address = "/".join("1" if step.startswith("{") else step for step in path.split("/"))
        for who, header in headers.items():
            response = idle_client.request(method, address, headers=header)
            if who in roles_allowed(method, path):
                assert response.status_code in (200, 202, 204, 404, 422), (method, path, who)
            else:
                problem(response, 403 if who in EVERYONE else 401)
    for path in paths.keys() - {path for _, path in routes}:
        assert idle_client.get(path).status_code == 200


def test_a_station_reads_what_it_sent_and_nothing_else(client, database):
    first, second = bearer(database, "cmm-1", "station"), bearer(database, "cmm-2", "station")
    own = client.post(MEASUREMENTS, content=small_gear("a"), params={"wait": 60}, headers=first).json()["id"]
    # A label makes no owner.
    other = client.post(MEASUREMENTS, content=small_gear("b"), params={"station": "cmm-1", "wait": 60}, headers=second)

    (listed,) = client.get(MEASUREMENTS, headers=first).json()["items"]
    assert (listed["id"], listed["station"]) == (own, "cmm-1")
    for tail in ("", "/source", "/evaluation", "/evaluations", "/curves", "/report.pdf"):
        assert client.get(f"{MEASUREMENTS}/{own}{tail}", headers=first).status_code == 200
        problem(client.get(other.headers["location"] + tail, headers=first), 404)

    with database.writing() as session:
        keys.revoke_key(session, name="cmm-1")
    problem(client.get(MEASUREMENTS, headers=first), 401)
    renewed = bearer(database, "cmm-1", "station")
    client.post(MEASUREMENTS, content=small_gear("b"), headers=renewed)
    assert len(client.get(MEASUREMENTS, headers=renewed).json()["items"]) == 2


@on_sqlite_only
def test_the_first_key_closes_the_service_for_good_and_is_not_stored(idle_client, database):
    assert idle_client.get(MEASUREMENTS).status_code == 200
    header = bearer(database, "root", "admin")
    assert header["Authorization"].split()[1] not in str(vars(rows(database, KeyRow)[0]))
    with database.writing() as session:
        keys.revoke_key(session, name="root")
    assert idle_client.get(MEASUREMENTS).headers["www-authenticate"] == "Bearer"


@on_sqlite_only
def test_a_revision_records_who_made_it(idle_client, database):
    assert idle_client.put(f"{PARTS}/G-24", json=G24).json()["revised_by"] is None
    header = bearer(database, "quality", "admin")
    idle_client.put(f"{PARTS}/G-24", json=G24 | {"tolerance": {"class": 6}}, headers=header)
    assert idle_client.get(f"{PARTS}/G-24", headers=header).json()["revised_by"] == "quality"


@on_sqlite_only
@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "gears.example"},
        {"Host": "127.0.0.1.example:8000"},
        {"Host": "localhost:80@gears.example"},
        {"Origin": "https://gears.example"},
        {"Origin": "http://127.0.0.1:9"},
        {"Origin": "null"},
    ],
)
def test_foreign_hosts_and_origins_are_refused_until_there_is_a_key(idle_client, database, headers):
    problem(idle_client.post(MEASUREMENTS, content=small_gear(), headers=headers), 403)
    headers |= bearer(database, "root", "admin")
    assert idle_client.post(MEASUREMENTS, content=small_gear(), headers=headers).status_code == 202


@on_sqlite_only
@pytest.mark.parametrize("host", ["localhost:8000", "[::1]:8000", "127.0.0.1"])
def test_its_own_pages_are_not_foreign(idle_client, host):
    assert idle_client.get(MEASUREMENTS, headers={"Host": host, "Origin": f"http://{host}"}).status_code == 200


@on_sqlite_only
def test_only_the_named_origins_get_cors(request, settings, database):
    object.__setattr__(settings, "cors_origins", ("https://quality.example",))
    client = request.getfixturevalue("idle_client")
    asking = {"Access-Control-Request-Method": "GET", "Access-Control-Request-Headers": "authorization"}
    preflight = client.options(MEASUREMENTS, headers={"Origin": "https://quality.example"} | asking)
    assert preflight.headers["access-control-allow-origin"] == "https://quality.example"
    header = bearer(database, "board", "viewer")
    for origin, allowed in (("https://quality.example", True), ("https://other.example", False)):
        response = client.get(MEASUREMENTS, headers={"Origin": origin} | header)
        assert ("access-control-allow-origin" in response.headers) == allowed


@on_sqlite_only
def test_a_stations_time_zone_and_uncertainty(client):
    content = small_gear(measured_at="2026-07-01T08:00:00", runout_um=[0, 27] * 12)
    response = upload(client, content, time_zone="America/Detroit", uncertainty_um=2, wait=60)
    assert client.get(response.headers["location"]).json()["measured_at"] == "2026-07-01T12:00:00+00:00"
    assert "within_uncertainty" in [each["code"] for each in response.json()["evaluation"]["warnings"]]
    assert problem(upload(client, content, time_zone="../Mars"), 422)["field"] == "time_zone"
