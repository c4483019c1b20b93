"""Whatever is done to a file, the outcome is a result or an `InputError`."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import flanklab
from flanklab.evaluation import analyse
from tests.example_gear import example_document
from tests.klingelnberg_files import mew, mka
from tests.support import MASTER

FILES = {"mka": mka().encode(), "mew": mew().encode(), "json": json.dumps(example_document(), indent=0).encode()}
WORDS = [b"", b"0", b"-", b"1e999", b"99999999", b"-7", b".0001", b"NaN", b":", b"\n", b"\x00", b"\xff", b"null"]


def assert_result_or_refusal(content):
    try:
        analysis = analyse(flanklab.read(content))
    except flanklab.InputError as error:
        outcome = error.cause
    else:
        outcome = flanklab.Evaluation.model_validate_json(analysis.evaluation.model_dump_json()).verdict
        analysis.curves.model_dump_json()
    assert outcome


@pytest.mark.parametrize("name", FILES)
@settings(max_examples=150)
@given(data=st.data())
@pytest.mark.slow
def test_corrupted_files(name, data):
    lines = FILES[name].split(b"\n")
    for _ in range(data.draw(st.integers(1, 3))):
        index = data.draw(st.one_of(st.integers(0, 45), st.integers(0, len(lines) - 1)))
        words = lines[index].split(b" ")
        words[-data.draw(st.integers(1, len(words)))] = data.draw(st.sampled_from(WORDS))
        lines[index] = data.draw(st.sampled_from([b" ".join(words), b"", lines[index - 1]]))
    assert_result_or_refusal(b"\n".join(lines))


@settings(max_examples=150)
@given(
    st.fixed_dictionaries(
        {"teeth": st.integers(3, 90), "module_mm": st.floats(0.05, 100), "face_width_mm": st.floats(0.1, 300)},
        optional={
            "pressure_angle_deg": st.floats(10, 45),
            "helix_angle_deg": st.floats(-60, 60),
            "profile_shift": st.floats(-3, 3),
            "master": st.fixed_dictionaries({"teeth": st.integers(3, MASTER["teeth"])}),
        },
    ),
    st.floats(0, 1e5),
)
@pytest.mark.slow
def test_odd_gears(part, runout_um):
    values_um = [runout_um * (tooth % 3) for tooth in range(part["teeth"])]
    assert_result_or_refusal(json.dumps({"format": "flanklab/1", "part": part, "runout_um": values_um}).encode())
