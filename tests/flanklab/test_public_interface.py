import subprocess
import sys

import pytest

import flanklab
from flanklab.evaluation import analyse
from tests.support import encoded, helix


def test_every_public_name_loads():
    assert all(getattr(flanklab, name) for name in flanklab.__all__)
    with pytest.raises(AttributeError):
        flanklab.nothing  # noqa: B018


def test_the_command_starts_without_heavy_imports():
    script = "import sys, service.cli.main; print({'numpy', 'pydantic', 'sqlalchemy', 'celery'} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "set()\n"
    )


def test_curves_show_a_missed_sample_as_a_hole():
    trace = helix(lambda face: face)
    trace["deviation_um"][7] = None
    (curve,) = analyse(flanklab.read(encoded(helices=[trace]))).curves.model_dump(mode="json")["helices"]
    assert curve["face_mm"][6:9] == [0.3, 0.35, 0.4]
    assert curve["deviation_um"][6:9] == [-9.7, None, -9.6]
    assert curve["evaluation_range_mm"] == [1, 19]
