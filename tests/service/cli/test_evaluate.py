import json
import os
import subprocess

import pytest
from pypdf import PdfReader

from tests.example_gear import example_document
from tests.klingelnberg_files import mew, mka
from tests.result_files import chr_file, dfq_file, fet_file, hdr_file
from tests.servers import FLANKLAB, environment, run_flanklab
from tests.service.support import gear
from tests.support import encoded, one_tooth_off, pitch, profile


@pytest.fixture
def files(tmp_path):
    contents = {
        "good.json": json.dumps(example_document("[bold]g")),
        "bad.json": json.dumps(example_document("b", scale=4)),
        "cut.json": json.dumps(example_document())[:500],
        "k.mka": mka(),
        "k.mew": mew(),
    }
    for name, text in contents.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path


def test_the_verdict_comes_first_and_text_stays_text(files):
    run = run_flanklab("evaluate", files / "good.json")
    assert run.returncode == 0
    assert run.stdout.startswith("PASS  DIN 3962: class 7 required")
    assert "serial [bold]g" in run.stdout
    titles = ("Profile", "Helix", "Pitch and runout", "Single-flank test, simulated")
    assert all(title in run.stdout for title in titles)


def test_a_failure_says_what_is_out(files):
    run = run_flanklab("evaluate", files / "k.mka", "--class", "3")
    assert run.returncode == 1
    assert run.stdout.splitlines()[0].startswith("FAIL")
    assert "  Out: fHα left, tooth 1: 4.0 µm, limit ±2\n" in run.stdout


def test_a_refused_file_does_not_hold_up_the_others(files):
    run = run_flanklab(
        "evaluate", "--json", *(files / name for name in ("good.json", "cut.json", "gone.json", "bad.json"))
    )
    assert run.returncode == 2
    assert [json.loads(line)["verdict"] for line in run.stdout.splitlines()] == ["pass", "fail"]
    cut, gone = run.stderr.splitlines()
    assert cut.endswith("cut.json, line 1: the JSON ends too early: the file is cut off")
    assert "gone.json: cannot be read" in gone


def test_companions_are_one_result_in_the_contracts_shape(files):
    result = json.loads(run_flanklab("evaluate", "--json", files / "k.mew", files / "k.mka", "--class", "7").stdout)
    assert result["sizes"][0]["name"] == "span"
    assert {"name", "symbol", "flank", "tooth", "value_um", "lower_um", "upper_um", "basis", "class", "ok"} <= set(
        result["characteristics"][0]
    )


def test_a_folder_of_result_files_gives_one_pass_for_each_set(tmp_path):
    texts = {"a_chr.txt": chr_file(), "a_fet.txt": fet_file(), "a_hdr.txt": hdr_file()}
    for name, text in (texts | {"g.dfd": dfq_file({"Fr": (0, 28)}), "g.dfx": "K0001 12.1\n"}).items():
        (tmp_path / name).write_bytes(text.encode())
    run = run_flanklab("evaluate", "--json", tmp_path)
    assert (run.returncode, [json.loads(line)["verdict"] for line in run.stdout.splitlines()]) == (0, ["pass"] * 2)


def test_merge_with_a_part_file_and_many_teeth(tmp_path):
    (tmp_path / "a").write_bytes(encoded("T-24", pitch=pitch(left=one_tooth_off(1))))
    (tmp_path / "b").write_bytes(
        encoded("T-24", profiles=[profile(lambda roll, k=k: roll * (k == 13) / 9, k) for k in range(1, 25)])
    )
    part = "teeth = 24\nmodule_mm = 3\nface_width_mm = 20\n[tolerance]\nclass = 7\nrequired = ['runout', 'total_pitch']"
    (tmp_path / "part.toml").write_text(part)
    run = run_flanklab("evaluate", "--merge", "--part", tmp_path / "part.toml", tmp_path / "a", tmp_path / "b")
    assert run.returncode == 1
    assert run.stdout.startswith("INCOMPLETE")
    assert "Not measured: Fr; right flank: Fp" in run.stdout
    assert ["fHα", "slope", "left", "1.6", "13"] in [line.split()[:5] for line in run.stdout.splitlines()]


def test_an_impossible_class_is_refused(files):
    run = run_flanklab("evaluate", files / "good.json", "--class", "13")
    assert (run.returncode, run.stdout) == (2, "")
    assert "classes 1 to 12, not 13" in run.stderr


def test_a_folder_gives_what_its_files_give_one_by_one(tmp_path):
    folder = tmp_path / "lot"
    (folder / "night").mkdir(parents=True)
    for index in range(12):
        (folder / f"{index:02}.json").write_bytes(gear(str(index), scale=4 if index == 7 else 1))
    for name, content in {"night/a.json": gear("12"), "05.txt": b"no gear", ".hidden": b"", "old.PDF": b""}.items():
        (folder / name).write_bytes(content)

    run = run_flanklab("evaluate", folder, "--json", "--report", tmp_path / "all.pdf")

    results = [json.loads(line) for line in run.stdout.splitlines()]
    assert [each["serial"] for each in results] == [str(index) for index in range(13)]
    assert results[7] == json.loads(run_flanklab("evaluate", folder / "07.json", "--json").stdout)
    assert (run.returncode, ["05.txt" in line for line in run.stderr.splitlines()]) == (2, [True])
    assert len(PdfReader(tmp_path / "all.pdf").pages) >= 3 * 13


def test_an_empty_folder_is_no_pass(tmp_path):
    run = run_flanklab("evaluate", tmp_path)
    assert (run.returncode, "no measurement files" in run.stderr) == (2, True)


def test_a_terminal_gets_a_progress_bar_and_a_pipe_only_the_results(files):
    ours, theirs = os.openpty()
    command = [*FLANKLAB, "evaluate", "--json", files / "good.json", files / "bad.json"]
    run = subprocess.run(command, stdout=subprocess.PIPE, stderr=theirs, env=environment() | {"TERM": "xterm"})
    shown = os.read(ours, 100_000)
    for each in (ours, theirs):
        os.close(each)

    assert b"Grading" in shown
    assert [json.loads(line)["verdict"] for line in run.stdout.splitlines()] == ["pass", "fail"]


def test_a_linked_folder_is_not_passed_over_in_silence(tmp_path, files):
    (tmp_path / "lot").mkdir()
    (tmp_path / "lot" / "a.json").write_bytes(gear())
    (tmp_path / "lot" / "more").symlink_to(files)
    run = run_flanklab("evaluate", tmp_path / "lot")
    assert (run.returncode, "more: a link to a folder" in run.stderr) == (2, True)


def test_a_killed_command_leaves_no_process_holding_its_pipe(tmp_path):
    for index in range(200):
        (tmp_path / f"{index}.json").write_bytes(gear())
    with subprocess.Popen([*FLANKLAB, "evaluate", "--json", tmp_path], stdout=subprocess.PIPE) as command:
        command.stdout.readline()
        command.kill()
        assert command.communicate(timeout=60)[0].count(b"\n") < 200
