import pytest

from flanklab.meshing.contact_pattern import contact_pattern, misaligned
from flanklab.meshing.engagements import Engagements
from flanklab.meshing.gear_flanks import master_pair
from flanklab.meshing.kinematic import kinematic_deviation_um
from flanklab.studies.what_if import surfaces_for
from tests.noise_support import PART, harmonic, outcome, study

HELICAL = {"teeth": 24, "module_mm": 3, "face_width_mm": 30, "helix_angle_deg": 20}


def pattern(flank="left", **case):
    return outcome(**case).diagnosis.flanks[flank].contact_pattern


@pytest.mark.parametrize("part", [PART, HELICAL], ids=["spur", "helical"])
@pytest.mark.parametrize(
    ("case", "kind"),
    [
        ({}, "full"),
        ({"add": {"helix_crowning_um": 15, "profile_crowning_um": 8}}, "central"),
        ({"profile_slope": {"maximum_um": 30}}, "tip"),
        ({"profile_slope": {"maximum_um": -30}}, "root"),
        ({"helix_slope": {"maximum_um": 40}}, "corner"),
        ({"add": {"helix_crowning_um": -25}}, "edges"),
        ({"misalignment_um": 9}, "conical"),
        ({"helix_slope": harmonic(1, 20)}, "wandering"),
    ],
)
def test_the_kinds(part, case, kind):
    asked = study(part=part, **case).case
    model = misaligned(surfaces_for(asked, asked.part, None)["left"].model(), asked.misalignment_um)
    pair = master_pair(asked.part)
    kinematic_um = kinematic_deviation_um(model, pair, asked.part.single_flank.samples_per_pitch)
    assert contact_pattern(Engagements(model), pair, kinematic_um, asked.compound_um).kind == kind


def test_a_slope_marks_as_far_as_the_compound_reaches_on_the_side_that_stands_out():
    left, right = (pattern(flank, helix_slope={"maximum_um": 24}) for flank in ("left", "right"))
    assert left.marked_share == right.marked_share == pytest.approx(6 / 24)
    assert (left.marked[12][0], left.marked[12][-1], right.marked[12][0], right.marked[12][-1]) == (0, 1, 1, 0)


def test_a_misalignment_can_cancel_a_slope():
    assert pattern("right", helix_slope={"maximum_um": 24}, misalignment_um=-24).marked_share == 1
