import json
from pathlib import Path

import pytest

import flanklab
from flanklab import InputError
from flanklab.meshing.gaps import gap_table
from flanklab.model.sources import Sources
from flanklab.readers.validation import parse_document
from flanklab.tools.contact import solve as solver
from flanklab.tools.contact.tool import TOOL
from flanklab.tools.plot_picture import picture
from tests.contact_support import GEAR, MATE, contact
from tests.stiffness_cases import use_coarse_elements

EXAMPLES = Path(__file__).parents[4] / "examples"
PITCH_ONLY = json.dumps(
    {"format": "flanklab/1", "part": GEAR, "pitch": {"right": {"single_um": [1, -1] * 12}}}
).encode()


@pytest.mark.parametrize(
    ("case", "said"),
    [
        ({"torque_nm": -1}, "torque_nm: should be greater than or equal to 0"),
        ({"torque_nm": float("nan")}, "torque_nm: NaN"),
        ({"torque_nm": None}, "give torque_nm, a sweep"),
        ({"torque": 5}, "torque: unknown key"),
        ({"sweep": {"from_nm": 9, "to_nm": 9}}, "sweep: to_nm must lie above"),
        ({"part": None}, "give a part or a measurement"),
        ({"mate_part": MATE | {"teeth": 0}}, "mate_part.teeth"),
        ({"centre_distance_mm": 96}, "needs a mate"),
        ({"mate_part": MATE | {"module_mm": 2}}, "do not mesh"),
        ({"part": GEAR | {"teeth": 9}, "mate_part": MATE}, "interference"),
        ({"mate_part": MATE, "centre_distance_mm": 98.5}, "contact ratio is below 1"),
        ({"part": GEAR | {"master": {"teeth": 40, "centre_distance_mm": 98.5}}}, "contact ratio is below 1"),
        ({"mate_part": MATE, "centre_distance_mm": 95.4}, "jam"),
        ({"torque_nm": 1e5}, "load is too high"),
        ({"torque_nm": 15_000}, "load is too high"),
        ({"part": GEAR | {"helix_angle_deg": 30, "face_width_mm": 900}}, "overlap ratio"),
        (
            {"part": GEAR | {"helix_angle_deg": 30, "face_width_mm": 200, "single_flank": {"samples_per_pitch": 512}}},
            "too large",
        ),
        ({"measurement": "a", "flank": "left"}, "flank: the left flanks were not measured"),
    ],
)
def test_impossible_input_is_refused_with_its_cause(case, said):
    with pytest.raises(InputError, match=said):
        contact({"a": PITCH_ONLY}, **{"part": GEAR, "torque_nm": 100} | case)


def test_a_load_that_closes_gaps_beyond_the_table_is_refused(monkeypatch):
    monkeypatch.setattr(solver, "gap_table", lambda pair, samples, _reach_um: gap_table(pair, samples, 0))
    with pytest.raises(InputError, match="closes gaps further"):
        contact(part=GEAR, torque_nm=3000)


def test_what_was_assumed_of_either_gear_is_carried_into_the_result():
    result = contact({"a": PITCH_ONLY}, measurement="a", mate="a", torque_nm=10)
    assumed = [each.message for each in result.warnings if each.code == "assumed_perfect"]
    assert result.flank == "right"
    assert [each.startswith("The mate: ") for each in assumed] == [False, True]
    assert "left" not in assumed[0]


@pytest.mark.parametrize(
    ("case", "code"),
    [
        ({"part": GEAR | {"tip_diameter_mm": 79}}, "shift_assumed"),
        ({"part": GEAR, "mate_part": MATE, "centre_distance_mm": 95.9}, "no_backlash"),
        ({"part": MATE | {"master": {"teeth": 40, "tip_diameter_mm": 127.5}}}, "root_assumed"),
    ],
)
def test_what_the_parts_leave_in_doubt_is_warned_of(case, code, monkeypatch):
    use_coarse_elements(monkeypatch)
    result = contact(**case, torque_nm=10, pair_stiffness_n_per_mm_um=None)
    assert code in [each.code for each in result.warnings]


def test_a_pressure_that_no_steel_bears_is_warned_of():
    assert "beyond_elastic" in [each.code for each in contact(part=GEAR, torque_nm=2500).warnings]


@pytest.mark.parametrize(
    "document",
    [
        *(parse_document(path.read_text()) for path in sorted(EXAMPLES.glob("contact*.toml"))),
        TOOL.case.model_json_schema()["examples"][0],
        {"part": GEAR, "torque_nm": 0},
    ],
)
@pytest.mark.slow
def test_the_examples_are_answered_in_words_tables_and_plots(document):
    sources = Sources({}.__getitem__, lambda name, part: flanklab.read(EXAMPLES / name, part))
    case, result = TOOL.run(document, sources)
    assert TOOL.findings(case, result)
    assert all(len(row) == len(table.headings) for table in TOOL.tables(case, result) for row in table.rows)
    assert picture(TOOL.plots(case, result), "png")
