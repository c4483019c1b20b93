"""A message's remedy is told in the terms of the place where the user is."""

from tests.servers import on_sqlite_only, run_flanklab
from tests.service.support import MEASUREMENTS, problem
from tests.table_files import pitch_rows, text

MISSPELT = text(pitch_rows(["tooth", "cumulative_left_um", "cumulative_right_um", "runuot"]))


@on_sqlite_only
def test_the_api_and_the_browser(client):
    by_program = problem(client.post(MEASUREMENTS, content=MISSPELT), 422)
    by_page = problem(client.post(MEASUREMENTS, content=MISSPELT, headers={"Sec-Fetch-Site": "same-origin"}), 422)
    assert by_program["cause"] == by_page["cause"]
    assert "in the parameter columns" in by_program["detail"]
    assert "in the options for the upload" in by_page["detail"]
    assert "--column" not in by_program["detail"] + by_page["detail"]


def test_the_command(tmp_path):
    (tmp_path / "misspelt.csv").write_bytes(MISSPELT)
    (tmp_path / "unknown.csv").write_bytes(MISSPELT.replace(b"runuot", b"Schlag"))
    (tmp_path / "part.toml").write_text("teeth = 24\nmodule_mm = 3\nface_width_mm = 20\n[tolerance]\nclass = 10\n")
    run = run_flanklab("evaluate", "misspelt.csv", "unknown.csv", "--part", "part.toml", folder=tmp_path)
    assert run.stdout.startswith("INCOMPLETE")
    assert "--column 'HEADING=NAME'" in run.stdout
    assert "--column 'HEADING=NAME'" in run.stderr
