import hashlib

from tests.protocol_cases import sheet_texts
from tests.service.support import G24, gear, upload


def report(client, content, **query):
    return client.get(f"{upload(client, content, wait=60, **query).headers['location']}/report.pdf")


def test_the_protocol_names_its_measurement_and_its_source(client):
    content = gear('04"17/ü', scale=4)
    response = report(client, content, stage="honed")
    assert response.headers["content-type"] == "application/pdf"
    assert response.headers["content-disposition"].startswith('inline; filename="protocol-G-24-04_17_-')
    first, second, *_ = sheet_texts(response.content)
    assert first.startswith("FAIL")
    assert "Pitch and runout" in second
    public_id = response.url.path.split("/")[-2]
    assert all(each in first for each in (hashlib.sha256(content).hexdigest(), public_id, "honed", "z 24, m 3 mm"))


def test_the_protocol_keeps_the_revision_that_was_evaluated(client):
    client.put("/api/v1/parts/G-24", json=G24).raise_for_status()
    address = report(client, gear(), part="G-24").url
    client.put("/api/v1/parts/G-24", json=G24 | {"face_width_mm": 21}).raise_for_status()
    first = sheet_texts(client.get(address).content)[0]
    assert "revision 1" in first
    assert "b 20 mm" in first
