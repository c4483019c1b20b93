import tomllib
from pathlib import Path

import pytest

from flanklab.tools.plot_picture import picture
from flanklab.tools.stiffness.tool import TOOL
from tests.stiffness_cases import use_coarse_elements

EXAMPLES = Path(__file__).parents[4] / "examples"
BARE = {
    "teeth": [60, 60],
    "module_mm": 2,
    "load_n_per_mm": 150,
    "profile_shift": [-1.1, 1.1],
    "elastic_modulus_gpa": 99,
}


@pytest.mark.parametrize("document", [*(tomllib.loads(path.read_text()) for path in EXAMPLES.glob("stiffness*")), BARE])
@pytest.mark.slow
def test_the_examples_and_a_pair_without_pitch_point_or_standard_are_shown(document, monkeypatch):
    use_coarse_elements(monkeypatch)
    case, result = TOOL.run(document, None)
    assert bool(result.warnings) == (document is BARE)
    assert "mesh stiffness" in " ".join(TOOL.findings(case, result))
    assert all(len(row) == len(table.headings) for table in TOOL.tables(case, result) for row in table.rows)
    assert picture(TOOL.plots(case, result), "png").startswith(b"\x89PNG")
