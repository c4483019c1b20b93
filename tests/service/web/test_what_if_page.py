import pytest

from service.web.formats import address
from tests.servers import on_sqlite_only
from tests.service.support import G24, PARTS, gear, upload
from tests.service.web.test_part_pages import HOSTILE, key_of, loaded

pytestmark = on_sqlite_only


def simulate(client, **case):
    record = client.post("/api/v1/simulations?wait=60", json=case).json()
    return record["result"], client.get(f"/what-if/{record['id']}")


def test_with_nothing_stored(client):
    assert "There is none yet" in client.get("/what-if").text
    assert client.get("/what-if/1").status_code == 404
    assert client.get("/what-if/1/curves").status_code == 404


def test_the_result_has_the_figures_and_curves_and_keeps_text_as_text(client):
    client.put(address(PARTS, HOSTILE), json=G24 | {"number": HOSTILE})
    result, page = simulate(client, part=HOSTILE, runout={"maximum_um": 80}, speed_rpm=3000)
    assert 'class="badge fail"' in page.text
    assert f"{result['single_flank']['left']['total_um']:.1f}</td>" in page.text
    assert "1 (50 Hz)" in page.text
    assert '<option value="registered" selected>' in page.text
    assert "<script>" not in page.text
    assert loaded(client, page).text.count('class="chart"') == 6


def test_the_next_try_keeps_the_gear_of_a_part_that_was_revised_since(client):
    client.put(f"{PARTS}/G-24", json=G24)
    simulate(client, part="G-24")
    client.put(f"{PARTS}/G-24", json=G24 | {"face_width_mm": 30})
    text = client.get("/what-if/1").text
    assert '<option value="typed" selected>' in text
    assert 'name="part.face_width_mm" value="20"' in text


@pytest.mark.parametrize(
    ("question", "expected"),
    [
        ({"without": ["eccentricity"]}, "the gear as it was measured"),
        ({"monte_carlo": {"gears": 3}}, "3 random gears that keep DIN 3962 class 7"),
        ({"mates": None}, "Mates, the best first"),
    ],
)
def test_each_kind_of_question_has_a_page(client, question, expected):
    measurement_id = upload(client, gear(), wait=30).json()["id"]
    asked = {key: value or [measurement_id] for key, value in question.items()}
    assert expected in simulate(client, measurement=measurement_id, **asked)[1].text


def test_a_viewer_only_reads_and_a_station_is_kept_out(client, database):
    simulate(client, part=G24)
    viewer, station = key_of(database, "viewer"), key_of(database, "station")
    for path in ("/what-if", "/what-if/1", "/what-if/1/curves"):
        answer = client.get(path, headers=viewer)
        assert answer.status_code == 200
        assert "data-api" not in answer.text
        assert client.get(path, headers=station).status_code == 403
