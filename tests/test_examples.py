from pathlib import Path

import flanklab
from service.demo import demo_files

EXAMPLES = Path(__file__).parents[1] / "examples"


def test_the_example_gear_passes_with_and_without_the_example_part():
    for part in (None, EXAMPLES / "part.toml"):
        assert flanklab.evaluate(flanklab.read(EXAMPLES / "gear.json", part)).verdict == "pass"


def test_the_demo_has_good_and_bad_gears():
    verdicts = [flanklab.evaluate(flanklab.read(file.content)).verdict for file in demo_files()]
    assert verdicts == ["pass", "pass", "fail", "fail", "incomplete"]
