"""Cases run to their end, with measurements taken from memory."""

import json

import flanklab
from flanklab.studies.case import read_case
from flanklab.studies.study import Study
from tests.support import MASTER, SPUR

PART = SPUR | {"master": MASTER}


def study(gears=None, **case):
    """`gears` has the bytes of each measurement that the case names."""
    data = case if "measurement" in case else {"part": PART} | case
    return Study(read_case(data, lambda _number: None), lambda name, part: flanklab.read(gears[name], part))


def outcome(gears=None, **case):
    asked = study(gears, **case)
    asked.check()
    return asked.outcome([asked.step(index) for index in range(asked.steps)])


def gear_bytes(**case):
    return json.dumps(study(**case).gear_document()).encode()


def harmonic(order, amplitude_um):
    return {"harmonics": [{"order": order, "amplitude_um": amplitude_um}]}
