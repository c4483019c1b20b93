"""Whatever is done to a result file, the outcome is a result or an `InputError`."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import flanklab
from flanklab.evaluation import analyse
from tests.result_files import PLAN, chr_file, dfq_file, exported, graded, hdr_file
from tests.support import SPUR

# Each fails by its last value alone.
FILES = {
    "chr": chr_file(MdK="80.2"),
    "dfq": dfq_file(PLAN, ("1.25", "20.00", "9.00", "20.05")),
    "export": exported(graded(chr_file(Ss="4.8"))),
}
WORDS = ["", "0", "-", "1e999", "1e-9999", "99999999", "-7", "NaN", "\t", "\n", "\x00", "\x0f", "\x14", '"', "²", "END"]


def verdicts(*texts, part=None):
    try:
        analyses = [analyse(each) for each in flanklab.read_all([text.encode() for text in texts], part)]
    except flanklab.InputError:
        return ["refused"]
    assert all(each.curves.model_dump_json() for each in analyses)
    return [flanklab.Evaluation.model_validate_json(each.evaluation.model_dump_json()).verdict for each in analyses]


@pytest.mark.parametrize("name", ["chr", "dfq"])
def test_no_cut_gives_a_pass(name):
    assert all("pass" not in verdicts(FILES[name][:length]) for length in range(len(FILES[name]) + 1))


@pytest.mark.parametrize("name", FILES)
@settings(max_examples=60)
@given(data=st.data())
def test_shuffled_lines(name, data):
    assert verdicts("\n".join(data.draw(st.permutations(FILES[name].split("\n")))))


@pytest.mark.parametrize("name", [*FILES, "hdr"])
@settings(max_examples=200)
@given(data=st.data())
@pytest.mark.slow
def test_corrupted_words(name, data):
    words = re.split(r"([\s/;()\x0f])", FILES.get(name, hdr_file()))
    for _ in range(data.draw(st.integers(1, 3))):
        words[data.draw(st.integers(0, len(words) - 1))] = data.draw(st.sampled_from(WORDS))
    companions = [chr_file()] * (name == "hdr")
    assert verdicts("".join(words), *companions, part=data.draw(st.sampled_from([None, SPUR])))
