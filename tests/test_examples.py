from pathlib import Path

import flanklab

EXAMPLES = Path(__file__).parents[1] / "examples"


def test_the_example_gear_passes_with_and_without_the_example_part():
    for part in (None, EXAMPLES / "part.toml"):
        assert flanklab.evaluate(flanklab.read(EXAMPLES / "gear.json", part)).verdict == "pass"
