import re

from tests.service.support import MEASUREMENTS, gear, small_gear, upload


def test_the_list_words_each_class_by_its_own_standard(client):
    # Both gears have the number 12, which is a class of DIN 3962 and lies past the last of ISO 1328-1.
    upload(client, gear("iso", scale=40), standard="iso", wait=60)
    upload(client, small_gear("din", runout_um=[0, 115] * 12), standard="din", wait=60)

    page, items = client.get("/measurements").text, client.get(MEASUREMENTS).json()["items"]

    assert re.findall(r'<td class="number">(.*?)</td>', page) == ["12", "&gt; 11"]
    assert [(item["serial"], item["class_achieved"]) for item in items] == [("din", 12), ("iso", 12)]
    assert "standard" not in items[0]
