import hashlib
import json
from pathlib import Path

import pytest

from tests.example_gear import example_document
from tests.protocol_cases import sheet_texts
from tests.servers import run_flanklab


@pytest.fixture
def gear(tmp_path):
    path = tmp_path / "gear.json"
    path.write_text(json.dumps(example_document("first")))
    return path


def test_one_pdf_holds_every_result_and_a_refused_file_holds_none_up(gear, tmp_path):
    bad, out = tmp_path / "bad.json", tmp_path / "out.pdf"
    bad.write_text(json.dumps(example_document("second", scale=4)))
    out.write_bytes(b"%PDF an earlier one")
    run = run_flanklab("evaluate", gear, tmp_path / "gone.json", bad, "--json", "--report", out)
    assert (run.returncode, len(run.stdout.splitlines())) == (2, 2)
    firsts = [sheet for sheet in sheet_texts(out.read_bytes()) if "Sheet 1 of" in sheet]
    for sheet, verdict, path in zip(firsts, ("PASS", "FAIL"), (gear, bad), strict=True):
        assert sheet.startswith(verdict)
        assert hashlib.sha256(path.read_bytes()).hexdigest() in sheet


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("gear.json", "one of the inputs"),
        ("other.mka", "is no PDF"),
        ("nowhere/out.pdf", "folder does not exist"),
        (".", "is a folder"),
        ("x" * 300, "too long"),
    ],
)
def test_a_wrong_place_is_refused_before_any_work(gear, tmp_path, name, cause):
    (tmp_path / "other.mka").write_text("HEADER")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    run = run_flanklab("evaluate", gear, "--report", tmp_path / name)
    assert (run.returncode, run.stdout) == (2, "")
    assert cause in run.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_write_that_fails_is_a_refusal(gear, tmp_path):
    (out := tmp_path / "out.pdf").symlink_to(Path("nowhere", "out.pdf"))
    run = run_flanklab("evaluate", gear, "--report", out)
    assert run.returncode == 2
    assert "the protocol was not written" in run.stderr


def test_without_a_result_there_is_no_pdf(tmp_path):
    run = run_flanklab("evaluate", tmp_path / "gone.json", "--report", tmp_path / "out.pdf")
    assert "no file could be evaluated" in run.stderr
    assert not (tmp_path / "out.pdf").exists()
