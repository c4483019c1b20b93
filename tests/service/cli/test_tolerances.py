import json

import pytest

from tests.servers import run_flanklab


@pytest.fixture
def part(tmp_path):
    (tmp_path / "part.json").write_text('{"teeth": 51, "module_mm": 1, "face_width_mm": 17}')
    return tmp_path / "part.json"


def test_json_names_each_limits_basis(part, tmp_path):
    (tmp_path / "plant.csv").write_text("name,class,tolerance_um\nrunout,6,15")
    limits = json.loads(
        run_flanklab(
            "tolerances", "--part", part, "--class", 6, "--json", tolerance_tables=tmp_path / "plant.csv"
        ).stdout
    )
    assert limits["total_pitch"] == {"tolerance_um": 25, "basis": "table"}
    assert limits["runout"] == {"tolerance_um": 15, "basis": "plant"}
    assert limits["single_flank_total"]["basis"] == "formula"


def test_the_table(part):
    lines = run_flanklab("tolerances", "--part", part, "--class", 7, "--standard", "iso").stdout.splitlines()
    assert lines[0].startswith("ISO 1328-1:2013, class 7")
    assert ["profile_slope", "fHα", "±9", "formula"] in [line.split() for line in lines]


def test_a_class_is_needed(part):
    run = run_flanklab("tolerances", "--part", part)
    assert run.returncode == 2
    assert "--class" in run.stderr
