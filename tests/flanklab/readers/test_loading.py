import json
import subprocess
import sys
from types import SimpleNamespace

import pytest

import flanklab
from flanklab.model.measurement import MachineResults, Value
from flanklab.readers import formats
from tests.bevel_measurements import CASE
from tests.klingelnberg_files import mka

UNNEEDED = (
    "scipy",
    "matplotlib",
    "flanklab.grading.bevel",
    "flanklab.readers.bevel",
    "flanklab.readers.document",
    "flanklab.readers.points",
    "flanklab.readers.tables",
)


def test_a_klingelnberg_file_loads_no_other_reader(tmp_path):
    path = tmp_path / "gear.mka"
    path.write_bytes(mka().encode())
    script = "import sys, flanklab; flanklab.evaluate(flanklab.read(sys.argv[1])); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script, path], text=True).split()
    assert not set(UNNEEDED) & set(loaded)


def test_a_format_is_one_module_and_one_entry(monkeypatch):
    result = MachineResults(None, machine_values=(Value("runout", 12.0, origin="machine"),))
    module = SimpleNamespace(recognises=lambda source: source.text.startswith("MADE UP"), read=lambda *_: [result])
    monkeypatch.setitem(sys.modules, "flanklab.readers.made_up", module)
    monkeypatch.setattr(formats, "FORMATS", (formats.FileFormat("made-up", ".made_up"), *formats.FORMATS))
    assert flanklab.read(b"MADE UP", serial="17").machine_values == result.machine_values
    with pytest.raises(flanklab.InputError, match=r"Known formats: made-up, Klingelnberg .*bevel gears"):
        flanklab.read(b"neither")


def test_a_file_that_no_format_knows_goes_to_the_bevel_case_beside_it():
    with pytest.raises(flanklab.InputError, match="a bevel gear's table has flank, row and column"):
        flanklab.read([b"side,line,place\n", json.dumps(CASE).encode()])
