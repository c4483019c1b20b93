import numpy as np
import pytest

import flanklab
from flanklab.readers.klingelnberg.fixed_columns import numbers_in_columns
from tests.klingelnberg_files import UNDEFINED, mka, rising


def in_columns(words):
    return ["".join(word.rjust(13) for word in words[start : start + 12]) for start in range(0, len(words), 12)]


def test_the_floats_are_those_of_single_conversions_to_the_last_bit():
    random = np.random.default_rng(0)
    words = [f"{number:.3f}" for number in random.uniform(-1, 1, 5000) * 10.0 ** random.integers(-3, 8, 5000)]
    words += [".103", "-.014", "-.000", "007.000", "99999999.999", UNDEFINED]
    assert numbers_in_columns([*in_columns(words), ""]).tobytes() == np.array(words, float).tobytes()


@pytest.mark.parametrize(
    "word",
    ["", "1 2.000", "- 1.000", "--1.000", "1-1.000", "1.1.000", "1,000", "1.00", "1.0e1", "1.00٣", "-21474836.480"],
)
def test_any_other_cell_is_left_to_the_careful_reader(word):
    assert numbers_in_columns(in_columns(["1.000", word, "2.000"])) is None


def test_a_number_broken_over_two_lines_is_not_mended():
    assert numbers_in_columns(["       1", "2.000"]) is None


def test_a_file_reads_the_same_in_columns():
    words = [UNDEFINED, *(f"{number:.3f}" for number in rising(-5)[1:])]
    spaced = mka(left_profile=words)
    aligned = "\n".join(
        in_columns(line.split())[0] if line.count(".") == 12 and ":" not in line else line
        for line in spaced.split("\n")
    )
    assert aligned != spaced
    for one, other in zip(*(flanklab.read(text.encode()).traces for text in (spaced, aligned)), strict=True):
        np.testing.assert_array_equal(one.deviation_um, other.deviation_um)
