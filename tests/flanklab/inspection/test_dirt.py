import json

import numpy as np
import pytest

import flanklab
from flanklab.inspection.dirt import find_bumps
from flanklab.inspection.prepared_traces import prepare_traces
from tests.example_gear import example_document
from tests.support import RANGED, codes, encoded, evaluated, helix, profile, value

TEETH = (1, 7, 13, 19)


def speck(along_mm, at_mm, height_um, width_mm):
    return height_um * 0.5 ** ((2 * (along_mm - at_mm) / width_mm) ** 2)


def rough_gear(seed, height_um=0.0):
    """Raw traces with slope, crowning, relief, waviness and noise; perhaps a speck on the helix of tooth 7."""
    random = np.random.default_rng(seed)

    def shape(along_mm, tooth):
        wave = random.uniform(0, 0.4) * np.sin(random.uniform(0.5, 4) * along_mm + random.uniform(0, 6))
        curve = random.normal(0, 0.3) * along_mm - random.uniform(0, 0.06) * (along_mm - 11) ** 2 + wave
        return curve + random.normal(0, 0.3, len(along_mm)) + speck(along_mm, 8, height_um * (tooth == 7), 0.7)

    return {
        "filtered": False,
        "helices": [helix(lambda face, k=k: shape(face, k), k) for k in TEETH],
        "profiles": [profile(lambda roll: shape(roll, 0) - 6 * np.maximum(roll - 16, 0), k) for k in TEETH],
    }


def specks_in(content):
    """Search as an evaluation does, but without rolling and grading the gear."""
    measurement = flanklab.read(content)
    return [bump.speck for bump in find_bumps(prepare_traces(measurement, measurement.part, measurement.part.recipe))]


@pytest.mark.slow
def test_100_clean_gears_raise_no_warning():
    documents = [json.dumps(example_document(seed=seed, scale=1 + seed % 3)).encode() for seed in range(100)]
    assert not [each for each in documents if specks_in(each)]
    assert not [seed for seed in range(100) if specks_in(encoded(**rough_gear(seed)))]


def test_a_speck_of_2_um_is_found_on_rough_traces():
    found = [specks_in(encoded(**rough_gear(seed, 2))) for seed in range(40)]
    assert sum(map(bool, found)) >= 36
    assert all((each.tooth, each.trace, round(each.at_mm)) == (7, "helix", 8) for specks in found for each in specks)


@pytest.mark.parametrize(
    ("height_um", "width_mm", "teeth", "is_dirt"),
    [
        (1.5, 0.2, [7], True),
        (1.5, 1.2, [7], True),
        (30, 0.5, [7], True),
        (1, 0.5, [7], False),
        (-4, 0.5, [7], False),
        (4, 6, [7], False),
        (4, 0.5, TEETH, False),
    ],
)
def test_only_a_narrow_bump_on_one_trace(height_um, width_mm, teeth, is_dirt):
    helices = [
        helix(lambda face, k=k: face / 3 + speck(face, 12, height_um * (k in teeth), width_mm), k) for k in TEETH
    ]
    dirt = evaluated(helices=helices).possible_dirt
    assert bool(dirt) == is_dirt
    if is_dirt:
        assert [(each.at_mm, each.height_um) for each in dirt.specks] == [pytest.approx((12, height_um), rel=0.1)]


def test_the_speck_stays_in_the_verdict_and_the_warning_says_what_cleaning_would_do():
    profiles = [profile(lambda roll, k=k: speck(roll, 10, 14 * (k == 13), 0.4), k) for k in TEETH]
    evaluation = evaluated(RANGED | {"tolerance": {"class": 7}}, profiles=profiles)
    assert (evaluation.verdict, evaluation.possible_dirt.verdict_without) == ("fail", "pass")
    assert value(evaluation, "profile_total", tooth=13) == pytest.approx(14)
    assert "left profile of tooth 13, at 10.00 mm" in evaluation.warnings[0].message
    assert "change from fail to pass" in evaluation.warnings[0].message


def test_scallops_are_no_dirt():
    helices = [helix(lambda face, k=k: 4 * (((face + k / 5) % 2.5) / 1.25 - 1) ** 2, k) for k in TEETH]
    assert evaluated(helices=helices).possible_dirt is None


@pytest.mark.parametrize("name", ["hobbed-helical", "steel-pinion", "plastic-wheel"])
def test_real_gears_and_their_feed_marks_are_no_dirt(shared, name):
    assert "possible_dirt" not in codes(
        flanklab.evaluate(flanklab.read(shared / "samples" / "klingelnberg" / f"{name}.mka"))
    )


@pytest.mark.parametrize("heights_um", [(30, 14), (20, 20, 20)])
def test_several_specks_on_one_trace(heights_um):
    def specks(face_mm, tooth):
        return sum(
            speck(face_mm, 4 + 5 * index, height_um * (tooth == 7), 0.5) for index, height_um in enumerate(heights_um)
        )

    dirt = evaluated(
        helices=[helix(lambda face, k=k: specks(face, k), k) for k in TEETH], options={"class_required": 7}
    ).possible_dirt
    assert (len(dirt.specks), dirt.verdict_without) == (len(heights_um), "pass")


def test_chatter_on_one_tooth_is_no_dirt():
    assert (
        evaluated(helices=[helix(lambda face, k=k: 3 * np.sin(3 * face) * (k == 7), k) for k in TEETH]).possible_dirt
        is None
    )
