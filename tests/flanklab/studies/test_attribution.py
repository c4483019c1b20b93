import numpy as np
import pytest

import flanklab
from flanklab.meshing.gear_flanks import GearFlanks
from flanklab.readers import ReadContext
from flanklab.readers.document import measurement_from
from flanklab.studies.causes import split_by_cause
from flanklab.studies.diagnosis import DiagnosisOptions, diagnose
from tests.noise_support import PART, gear_bytes, outcome, study
from tests.support import encoded, one_tooth_off, pitch

RELIEF = {"tip_relief": {"diameters_mm": [73, 78], "amount_um": -25}}


def planted_gear(seed):
    """Small faults of every kind, and one that is several times as large. Every fourth gear is helical."""
    random = np.random.default_rng(seed)
    size = random.uniform(0.8, 1.5)
    part = {
        "teeth": int(random.integers(19, 32)),
        "module_mm": 3,
        "face_width_mm": 20,
        "helix_angle_deg": 15 * (seed % 4 == 0),
    }
    part["single_flank"] = {"samples_per_pitch": 32}
    tip_mm = flanklab.Part(**part).gear.standard_tip_diameter_mm
    case = {"runout": {"maximum_um": 2}, "pitch": {"random_maximum_um": 1}, "helix_slope": {"random_maximum_um": 1}}
    case["profile_slope"] = {"maximum_um": random.uniform(-1, 1), "random_maximum_um": 1}
    cause, more = [
        ("eccentricity", {"runout": {"maximum_um": 25 * size}}),
        ("uneven_pitch", {"pitch": {"random_maximum_um": 7 * size}}),
        ("mean_profile", {"profile_slope": {"maximum_um": random.choice([-10, 10]) * size, "random_maximum_um": 1}}),
        ("tooth_variation", {"profile_slope": {"random_maximum_um": 10 * size}}),
        ("helix", {"helix_slope": {"random_maximum_um": 15 * size}}),
        (
            "design",
            {
                "part": part
                | {
                    "modifications": {
                        "profile_crowning_um": 10 * size,
                        "tip_relief": {"diameters_mm": [tip_mm - 4, tip_mm], "amount_um": -15},
                    }
                }
            },
        ),
    ][seed % 6]
    document = study(**{"part": part, "seed": seed} | case | more).gear_document()
    # As on a machine that measured one flank: half the work.
    document |= {"pitch": {"left": document["pitch"]["left"]}, "runout_um": None}
    return cause, document | {
        kind: [each for each in document[kind] if each["flank"] == "left"] for kind in ("profiles", "helices")
    }


@pytest.mark.slow
def test_a_planted_cause_is_named_first_in_95_of_100_gears():
    wrong = []
    for seed in range(100):
        cause, document = planted_gear(seed)
        named = diagnose(measurement_from(document, ReadContext()), DiagnosisOptions()).main_cause
        wrong += [(seed, cause, named)] * (named != cause)
    assert len(wrong) <= 5, wrong


def test_the_parts_add_up_to_the_flank():
    gear = GearFlanks.of(
        flanklab.read(gear_bytes(part=PART | {"modifications": RELIEF}, runout={"random_maximum_um": 9}))
    )
    whole = gear.surface("right")
    rest = whole - sum(split_by_cause(whole, gear.designed("right")).values(), whole.blank())
    assert max(np.abs(each).max() for each in (rest.pitch_um, rest.profile_um, rest.helix_um)) < 1e-9


def test_an_eccentric_gear_has_no_other_cause():
    first, *others = outcome(runout={"maximum_um": 20}).diagnosis.flanks["left"].causes
    assert (first.cause, first.alone.total_um) == ("eccentricity", pytest.approx(20 / np.cos(np.radians(20)), abs=0.01))
    assert max(first.without.total_um, *(each.alone.total_um for each in others)) < 0.01


@pytest.mark.parametrize("numbering", ["clockwise", "counterclockwise"])
def test_the_sentence_names_the_cause_and_the_tooth(numbering):
    measurement = flanklab.read(encoded(pitch=pitch(right=one_tooth_off(8)), numbering=numbering))
    diagnosis = diagnose(measurement, DiagnosisOptions())
    assert diagnosis.summary.startswith("The main cause is uneven pitch, worst at tooth 5: alone it gives the right")
    assert next(each for each in diagnosis.flanks["right"].causes if each.cause == "tooth_variation").weight < 1e-9


@pytest.mark.parametrize("flank", ["left", "right"])
def test_one_odd_profile_is_found_on_its_tooth(flank):
    main = outcome(profile_slope={"values_um": one_tooth_off(12).tolist()}).diagnosis.flanks[flank].causes[0]
    assert (main.cause, main.worst_teeth[0]) == ("tooth_variation", 5)


def test_a_perfect_gear_has_no_cause():
    assert outcome().diagnosis.main_cause is None


def test_real_gears(shared):
    folder = shared / "samples" / "klingelnberg"
    assert diagnose(flanklab.read(folder / "steel-pinion.mka"), DiagnosisOptions()).main_cause == "mean_profile"
    with pytest.raises(flanklab.InputError, match="needs curves"):
        diagnose(flanklab.read(folder / "steel-pinion.mew"), DiagnosisOptions())
