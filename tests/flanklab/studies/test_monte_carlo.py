import pytest

import flanklab
from flanklab.readers import ReadContext
from flanklab.readers.document import measurement_from
from flanklab.studies.monte_carlo import RandomGears
from flanklab.studies.synthetic_measurement import measurement_document
from tests.noise_support import PART, outcome


@pytest.mark.parametrize("standard", ["din", "iso", "iso1995"])
@pytest.mark.slow
def test_every_gear_keeps_the_class_and_many_need_all_of_it(standard):
    part = flanklab.Part(**PART, tolerance={"standard": standard, "class": 7})
    gears = RandomGears.of(part, None, 0, None)
    documents = (measurement_document({"left": gears.gear(index)}, part) for index in range(25))
    achieved = [flanklab.evaluate(measurement_from(each, ReadContext())).class_achieved for each in documents]
    assert max(achieved) == 7
    assert achieved.count(7) > 12


def test_two_classes_double_the_spread_and_the_seed_repeats_it():
    fine, coarse, again = (outcome(monte_carlo={"class": class_, "gears": 60}).monte_carlo for class_ in (6, 8, 8))
    assert coarse == again
    assert coarse.total_um.median / fine.total_um.median == pytest.approx(1.4**2, rel=0.15)
    assert sum(coarse.dynamic_um_per_rad2.histogram) == 60
