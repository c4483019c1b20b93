"""Loaded contact cases, with measurements taken from memory."""

import numpy as np

from flanklab.model.sources import Sources
from flanklab.tools.contact.tool import TOOL
from tests.noise_support import read_gear

GEAR = {"teeth": 24, "module_mm": 3, "face_width_mm": 20}
MATE = GEAR | {"teeth": 40}
STIFFNESS = 14.0


def contact(gears=None, **case):
    """`gears` has the bytes of each measurement that the case names. The stiffness is a stated one by default."""
    sources = Sources({}.__getitem__, lambda name, part: read_gear(gears[name], part))
    return TOOL.run({"pair_stiffness_n_per_mm_um": STIFFNESS} | case, sources)[1]


def error_um(result):
    return np.array(result.curves.transmission_error_um)
