import json
from pathlib import Path

from tests.servers import run_flanklab
from tests.service.support import gear

EXAMPLES = Path(__file__).parents[3] / "examples"


def test_the_manuals_noisy_gear(tmp_path):
    written, picture = tmp_path / "noisy.json", tmp_path / "noisy.png"
    assert run_flanklab("simulate", EXAMPLES / "noisy-gear.toml", "--write", written).returncode == 0
    graded = json.loads(run_flanklab("evaluate", written, "--json").stdout)
    assert graded["verdict"] == "pass"
    assert "ghost_order" in [each["code"] for each in graded["warnings"]]
    printed = run_flanklab("diagnose", written, "--speed", 3000, "--plot", picture).stdout
    assert printed.startswith("The main cause is uneven pitch")
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_files_are_found_beside_the_case_and_a_measurement_is_never_overwritten(tmp_path):
    for name, scale in (("pinion", 1), ("rough", 4), ("fine", 0.5)):
        (tmp_path / name).write_bytes(gear(name, scale=scale))
    (tmp_path / "mates.toml").write_text('measurement = "pinion"\nmates = ["rough", "gone", "fine"]')
    lines = run_flanklab("simulate", tmp_path / "mates.toml").stdout.splitlines()
    assert [line.split()[0] for line in lines[1:6:2]] == ["fine", "rough", "gone"]
    (tmp_path / "case.json").write_text('{"measurement": "pinion", "without": ["helix"]}')
    refused = run_flanklab("simulate", tmp_path / "case.json", "--write", tmp_path / "pinion")
    assert (refused.returncode, (tmp_path / "pinion").read_bytes()) == (2, gear("pinion"))


def test_monte_carlo(tmp_path):
    part = (EXAMPLES / "part.toml").as_posix()
    (tmp_path / "case.toml").write_text(f'part = "{part}"\nmonte_carlo = {{ gears = 10 }}')
    assert run_flanklab("simulate", tmp_path / "case.toml").stdout.startswith("10 random gears within class 7")


def test_stages_go_by_the_order_of_the_files_where_those_have_no_time(tmp_path):
    for stage, scale in (("shaved", 1), ("hardened", 2)):
        (tmp_path / stage).write_bytes(gear("7", scale=scale, stage=stage))
    assert run_flanklab("stages", tmp_path / "shaved", tmp_path / "hardened").stdout.startswith("shaved → hardened")
