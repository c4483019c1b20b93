"""Cases run to their end, with measurements taken from memory."""

import json
from functools import cache

import flanklab
from flanklab.studies.case import read_case
from flanklab.studies.study import Study
from tests.support import MASTER, SPUR

PART = SPUR | {"master": MASTER}


_read_once = cache(flanklab.read)


def read_gear(content, part=None):
    """Read a measurement. It is frozen, so tests that give no part share one."""
    return flanklab.read(content, part) if part else _read_once(content)


def study(gears=None, **case):
    """`gears` has the bytes of each measurement that the case names."""
    data = case if "measurement" in case else {"part": PART} | case
    return Study(read_case(data, lambda _number: None), lambda name, part: read_gear(gears[name], part))


def outcome(gears=None, **case):
    asked = study(gears, **case)
    asked.check()
    return asked.outcome([asked.step(index) for index in range(asked.steps)])


def gear_bytes(**case):
    return _gear_bytes(json.dumps(case))


@cache
def _gear_bytes(case_json):
    return json.dumps(study(**json.loads(case_json)).gear_document()).encode()


def harmonic(order, amplitude_um):
    return {"harmonics": [{"order": order, "amplitude_um": amplitude_um}]}
