from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

from tests.service.support import PARTS, problem

DRAWING = {
    "teeth": 24,
    "module_mm": 3,
    "face_width_mm": 20,
    "tolerance": {"class": 7, "limits": {"profile_slope": {"left": {"lower_um": -3, "upper_um": 5}}}},
}


def test_only_a_change_makes_a_revision_and_old_ones_stay_readable(idle_client):
    address = f"{PARTS}/G-24"
    first = idle_client.put(address, json=DRAWING)
    assert (first.status_code, first.json()["revision"], first.json()["number"]) == (201, 1, "G-24")
    assert first.json()["tolerance"]["limits"] == DRAWING["tolerance"]["limits"]

    for same in (DRAWING | {"module_mm": 3.0, "pressure_angle_deg": 20}, idle_client.get(address).json()):
        unchanged = idle_client.put(address, json=same)
        assert (unchanged.status_code, unchanged.json()) == (200, first.json())

    second = idle_client.put(address, json=first.json() | {"tolerance": {"class": 6}}).json()
    assert (second["revision"], second["tolerance"]["class"]) == (2, 6)
    assert idle_client.get(address).json() == second
    assert idle_client.get(PARTS).json() == {"items": [second], "next_cursor": None}
    assert idle_client.get(f"{address}?revision=1").json() == first.json()
    problem(idle_client.get(f"{address}?revision=3"), 404)


def test_numbers_as_drawings_spell_them_are_listed_page_by_page(idle_client):
    numbers = ["0815", "12/345.6 B", "A/B/C", "Rad ä 100%", "\U0001f600" * 200]
    for number in numbers:
        assert idle_client.put(f"{PARTS}/{quote(number)}", json=DRAWING).status_code == 201
        assert idle_client.get(f"{PARTS}/{quote(number, safe='')}").json()["number"] == number

    listed, cursor = [], ""
    while cursor is not None:
        page = idle_client.get(PARTS, params={"limit": 2, "cursor": cursor}).json()
        listed += [item["number"] for item in page["items"]]
        cursor = page["next_cursor"]
    assert listed == numbers


def test_concurrent_revisions_are_numbered_without_gaps(idle_client):
    def revise(accuracy_class):
        return idle_client.put(f"{PARTS}/G-24", json=DRAWING | {"tolerance": {"class": accuracy_class}}).json()

    with ThreadPoolExecutor(8) as pool:
        assert sorted(part["revision"] for part in pool.map(revise, range(1, 9))) == list(range(1, 9))


def test_a_bad_part_is_refused_and_not_stored(idle_client):
    address = f"{PARTS}/G-24"
    for change, field in (({"teeth": 10**30}, "teeth"), ({"tolerence": {}}, "tolerence"), ({"number": "G"}, "number")):
        assert problem(idle_client.put(address, json=DRAWING | change), 422)["field"] == field
    for body, cause in ((b'{"teeth": 24, "teeth": 25}', "twice"), (b"[]", "object"), (b"", "JSON"), (b"\xff", "JSON")):
        assert cause in problem(idle_client.put(address, content=body), 422)["cause"]
    for number in ("a%00b", "x" * 201, "%20", ""):
        assert problem(idle_client.put(f"{PARTS}/{number}", json=DRAWING), 422)["field"] == "number"

    problem(idle_client.get(address), 404)
    assert idle_client.get(PARTS).json()["items"] == []


def test_a_part_in_inches_is_stored_in_mm(idle_client):
    stored = idle_client.put(f"{PARTS}/I-24", json={"teeth": 24, "diametral_pitch": 8, "face_width_in": 0.75}).json()
    assert (stored["module_mm"], stored["face_width_mm"], "diametral_pitch" in stored) == (3.175, 19.05, False)
    put = idle_client.get("/openapi.json").json()["paths"][f"{PARTS}/{{number}}"]["put"]
    schema = put["requestBody"]["content"]["application/json"]["schema"]
    assert ({"diametral_pitch", "face_width_in"} <= set(schema["properties"]), schema["required"]) == (True, ["teeth"])
