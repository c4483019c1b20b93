import csv
import json
import math

import numpy as np
import pytest

import flanklab
from flanklab.geometry.gear import Gear
from flanklab.standards import ISO_1328_1995
from flanklab.standards.classes import class_limits
from tests.support import SPUR, SPUR_GEAR


def evaluated(standard, class_=None, part=SPUR, **members):
    content = json.dumps({"format": "flanklab/1", "part": part, **members}).encode()
    return flanklab.evaluate(flanklab.read(content), class_required=class_, standard=standard)


def pitch(cumulative_um):
    return {"left": {"cumulative_um": list(map(float, cumulative_um))}}


def test_every_printed_value_is_met(shared):
    with (shared / "reference" / "iso-1328-1995-values.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 72
    for row in rows:
        module_mm, diameter_mm = float(row["module_mm"] or 3), float(row["diameter_mm"])
        teeth = int(row["teeth"] or diameter_mm // module_mm)
        helix_deg = math.degrees(math.acos(min(teeth * module_mm / diameter_mm, 1)))
        gear = Gear(teeth, module_mm, 20, helix_deg, float(row["width_mm"] or 20))
        limits = class_limits(gear, ISO_1328_1995, None, float(row["total_contact_ratio"] or 0)).limits
        assert limits[row["name"]][int(row["class"])].tolerance_um == float(row["tolerance_um"]), row


def test_by_hand():
    """m √(2 · 3.5) and d √(50 · 125): fp = 0.3 (2.646 + 0.4 · 8.891) + 4 = 5.861 in class 5."""
    by_class = class_limits(SPUR_GEAR, ISO_1328_1995).limits["single_pitch"]
    assert [by_class[class_].tolerance_um for class_ in (0, 5, 7, 12)] == [1.0, 6.0, 12, 66]


def test_class_0_is_a_class_and_runout_is_not_required():
    wave_um = np.sin(np.arange(24) * np.pi / 12)
    members = {"pitch": pitch(wave_um), "runout_um": (30 * wave_um).tolist()}
    evaluation = evaluated("iso1995", 0, **members)
    assert (evaluation.verdict, evaluation.standard, evaluation.class_achieved) == ("pass", "ISO 1328-1:1995", 0)
    assert evaluated("iso1995", 0, pitch=pitch(3 * wave_um)).verdict == "fail"
    assert evaluated("iso", 1, **members).standard == "ISO 1328-1:2013"


def test_the_single_flank_limits_need_a_master():
    def class_of_total(part):
        characteristics = evaluated("iso1995", part=part, pitch=pitch(np.arange(24) % 2)).characteristics
        return next(each.class_ for each in characteristics if each.name == "single_flank_total")

    assert (class_of_total(SPUR), class_of_total(SPUR | {"master": {"teeth": 40}})) == (None, 0)


@pytest.mark.parametrize(("standard", "sector_um"), [("din", 6), ("iso1995", 6), ("iso", 12)])
def test_only_the_2013_edition_takes_the_range_within_a_sector(standard, sector_um):
    characteristics = evaluated(standard, pitch=pitch([0, 6, -6, *[0] * 21])).characteristics
    assert next(each.value_um for each in characteristics if each.name == "sector_pitch") == sector_um
