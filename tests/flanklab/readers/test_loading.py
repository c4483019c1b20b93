import subprocess
import sys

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
