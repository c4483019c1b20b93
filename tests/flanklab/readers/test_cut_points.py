"""Lists of points that are cut off."""

import numpy as np
import pytest

import flanklab
from tests.point_clouds import Cloud


def verdict(cloud, *pieces):
    return flanklab.evaluate(cloud.read(np.vstack(pieces)), class_required=7).verdict


@pytest.mark.parametrize("cloud", [Cloud(stylus_mm=2), Cloud(helix_deg=-20, stylus_mm=1.5)])
@pytest.mark.parametrize("count", [1, 2, 3, 4, 5, 8, 30, 150])
@pytest.mark.parametrize("direction", [1, -1])
def test_a_list_that_ends_within_a_scan_does_not_pass(cloud, count, direction):
    probes = cloud.probes(-1), cloud.probes(1)
    from_below_mm = cloud.at(1, -1, np.linspace(cloud.start_roll - 1.5, cloud.tip_roll, 200), 10.0)
    for earlier in (probes, (*probes, cloud.profile(9, 1))):
        for scan in (from_below_mm, cloud.helix(1, 1)):
            assert verdict(cloud, *earlier, scan[::direction][:count]) == "incomplete"


@pytest.mark.parametrize("count", [1, 2, 3, 5, 23])
def test_a_list_that_ends_within_a_circle_does_not_pass(count):
    cloud = Cloud(stylus_mm=2)
    for circle in (cloud.probes(1), cloud.balls(5)):
        assert (
            verdict(cloud, cloud.profile(1, -1), cloud.profile(1, 1), cloud.probes(-1), circle[:count]) == "incomplete"
        )


@pytest.mark.parametrize("by_tooth", [True, False])
def test_a_last_round_of_scans_that_breaks_off_does_not_pass(by_tooth):
    cloud = Cloud()
    kinds = [(scan, side) for scan in (cloud.profile, cloud.helix) for side in (-1, 1)]
    grid = [[scan(tooth, side) for scan, side in kinds] for tooth in (1, 9, 17)]
    scans = [scan for row in (grid if by_tooth else zip(*grid, strict=True)) for scan in row]
    verdicts = [verdict(cloud, cloud.probes(-1), cloud.probes(1), *scans[:count]) for count in (10, 11, 12)]
    assert verdicts == ["incomplete", "incomplete", "pass"]


def test_whole_programs_with_other_endings_pass():
    cloud = Cloud()
    gap_rad = cloud.tooth_rad(np.arange(1.5, 24, 6), 10.0)
    endings = [
        cloud.polar(np.array([60.0]), 0.0, 50.0),  # Where the stylus parks.
        cloud.polar(32.9, gap_rad),  # The root circle.
        cloud.polar(32.9, gap_rad[:1]),
        cloud.polar(10.0, np.linspace(0, 6, 200)),  # The bore.
        cloud.profile(17, 1, face=4.0),  # A further plane.
    ]
    assert [verdict(cloud, cloud.whole(), ending) for ending in endings] == ["pass"] * 5
    profiles = [cloud.profile(tooth, side) for tooth in (1, 9, 17) for side in (-1, 1)]
    assert verdict(cloud, *profiles, cloud.helix(1, -1), cloud.helix(1, 1)) == "pass"


def test_a_last_scan_that_stops_beyond_its_range_but_short_of_the_others_does_not_pass():
    cloud = Cloud()
    assert verdict(cloud, cloud.whole()[:-10]) == "incomplete"


def test_a_last_flank_without_its_helix_does_not_pass():
    cloud = Cloud()
    scans = [scan(tooth, side) for side in (-1, 1) for tooth in (1, 9) for scan in (cloud.profile, cloud.helix)]
    assert [verdict(cloud, *scans[:count]) for count in (7, 8)] == ["incomplete", "pass"]
