from datetime import datetime
from decimal import Decimal

import pytest

import flanklab
from flanklab.readers import SourceFile
from flanklab.readers.results.qdas_syntax import parse
from flanklab.readers.text.dates import read_qdas_dates


def values(characteristic):
    return [None if each.value is None else float(each.value) for each in characteristic.readings]


@pytest.fixture
def sample(shared):
    return lambda name: SourceFile.at(shared / "samples" / "q-das" / f"{name}.dfq")


def test_real_bare_lines_with_further_fields(sample):
    (part,) = parse(sample("testmeasures").text)
    first, second = part.characteristics
    assert (first.limits, second.limits, second[2142]) == ((200, 300), (None, None), "cm")
    assert (values(first)[::4], values(second)[::4]) == ([249.96, 249.78], [249.57, 249.34])
    assert (second.readings[4][4], second.readings[3][81]) == ("18.05.2002/18:14:57", "2")


def test_real_parts(sample):
    parts = parse(sample("threeParts").text)
    assert [[len(each.readings) for each in part.characteristics] for part in parts] == [[8], [1] * 3, [3] * 5]
    assert (values(parts[2].characteristics[4]), parts[2].characteristics[4].limits) == ([7.6, 7.7, 7.8], (5, 10))


def test_real_index_0_and_attributes(sample):
    (mixed,) = parse(sample("characteristics-mixed_structure").text)
    described = [(each[2002], each[2142], each.readings[0][1], each.readings[0][9]) for each in mixed.characteristics]
    assert described == [("Diameter", "mm", "20.500", "piece 1"), ("Length", "mm", "50.100", "piece 1")]
    (features,) = parse(sample("features").text)
    assert [values(each) for each in features.characteristics] == [[None]] * 8
    assert features.characteristics[2].limits == (Decimal("-820.365"), Decimal("-818.365"))


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("testmeasures", "1 part, 2 characteristics .* 10 values"),
        ("threeParts", "3 parts, 9 characteristics .* 26 values"),
        ("features", "1 part, 8 characteristics .* 8 values"),
        ("characteristics-mixed_structure", "1 part, 2 characteristics .* 2 values"),
    ],
)
def test_real_files_hold_no_gear(sample, name, counts):
    with pytest.raises(flanklab.InputError, match=f"no gear characteristic. It has {counts}"):
        flanklab.read(sample(name).content)


def test_empty_values_keep_their_place_and_index_0_its_run():
    text = "K2002 a\x0fb\nK0001/1\nK0001/2 1,5\nK0014/0 x\nK0001 2\x0f3\nK0014/0 y\nK0002/2/1 255\n4\n"
    first, second = parse(text)[0].characteristics
    assert (values(first), values(second)) == ([None, 2, 4], [None, 3, None])
    assert [each[14] for each in second.readings] == ["x", "y", ""]


def test_bare_lines_follow_their_part_or_the_whole_file():
    for text in (
        "K1001/1 A\nK2002/1 a\n1\nK1001/2 B\nK2002/2 b\n2\n",
        "K1001 A\nK2002/1 a\nK1001 B\nK2002/2 b\n1\x0f2\n",
    ):
        assert [(part[1001], values(*part.characteristics)) for part in parse(text)] == [("A", [1]), ("B", [2])]


def test_allowances_boundaries_and_counts():
    text = "K2101/1 4\nK2112/1 -1\nK2113/1 2\nK2110/2 0\nK2120/2 2\nK2004/2 1\n5\x0f1000\x142\x140\x140\n"
    measured, counted = parse(text)[0].characteristics
    assert (measured.limits, counted.limits, values(counted)) == ((3, 6), (None, None), [2])


@pytest.mark.parametrize(
    "text",
    ["13.03.2026/18:05:00", "13.3.26/18:05", "13/03/2026 6:05:00 PM", "3/13/26/6:05p", "2026-03-13T18:05:00"],
)
def test_date_spellings(text):
    assert read_qdas_dates([text])[text] == (datetime(2026, 3, 13, 18, 5), ())
