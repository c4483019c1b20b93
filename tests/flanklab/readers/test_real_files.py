"""Real machines' files, against the machines' own results."""

import re

import numpy as np
import pytest

import flanklab
from tests.support import codes, found

NAMES = {
    "101": "helix_slope",
    "104": "helix_total",
    "107": "helix_form",
    "201": "profile_slope",
    "204": "profile_total",
    "207": "profile_form",
    "216": "tip_relief",
    "301": "single_pitch",
    "304": "pitch_jump",
    "307": "pitch_range",
    "310": "total_pitch",
    "313": "sector_pitch",
    "316": "runout",
    "319": "thickness_variation",
}


@pytest.fixture
def samples(shared):
    return shared / "samples" / "klingelnberg"


def printed(path):
    """The protocol, read without the reader under test."""
    for kind, side, label, number in re.findall(r"^(\d{3})([12])\d :(.*):(.*)$", path.read_text("utf-8"), re.MULTILINE):
        if kind in NAMES:
            flank = None if kind in ("316", "319") else {"1": "left", "2": "right"}[side]
            yield (NAMES[kind], flank, int(label.split()[-1]) if kind < "300" else None), float(number)


@pytest.mark.parametrize(("stem", "results"), [("steel-pinion", 54), ("plastic-wheel", 24)])
def test_curves_give_the_machines_results(samples, stem, results):
    evaluation = flanklab.evaluate(flanklab.read(samples / f"{stem}.mka"))
    ours = {(each.name, each.flank, each.tooth): each.value_um for each in evaluation.characteristics}
    theirs = {key: number for key, number in printed(samples / f"{stem}.mew") if key in ours}
    assert len(theirs) == results
    assert {key: ours[key] for key in theirs} == pytest.approx(theirs, abs=0.1)


@pytest.mark.parametrize(
    ("stem", "name"),
    [("steel-pinion", "profile_slope"), ("plastic-wheel", "helix_slope"), ("hobbed-helical", "thickness_variation")],
)
def test_each_sample_fails_its_own_limits(samples, stem, name):
    evaluation = flanklab.evaluate(flanklab.read(samples / f"{stem}.mka"))
    assert evaluation.verdict == "fail"
    assert (name, "file") in {(each.name, each.basis) for each in evaluation.characteristics if each.ok is False}
    assert set(evaluation.single_flank) == {"left", "right"}


@pytest.mark.parametrize("standard", ["din", "iso"])
@pytest.mark.parametrize("stem", ["steel-pinion", "plastic-wheel"])
def test_the_cross_check_agrees_whatever_is_required(samples, stem, standard):
    both = flanklab.read([samples / f"{stem}.mew", samples / f"{stem}.mka"])
    evaluation = flanklab.evaluate(both, class_required=8, standard=standard)
    assert "differs_from_machine" not in codes(evaluation)
    assert {size.name for size in evaluation.sizes} == {"span", "over_balls", "tip_diameter", "root_diameter"}


def test_a_result_file_alone_gives_its_values_and_twist(samples):
    evaluation = flanklab.evaluate(flanklab.read(samples / "plastic-wheel.mew"))
    for (name, flank, tooth), number in printed(samples / "plastic-wheel.mew"):
        assert found(evaluation, name, flank, tooth).value_um == number
    assert found(evaluation, "profile_twist", "right").tooth == 1
    assert evaluation.single_flank is None
    assert "unknown_results" not in codes(evaluation)


def test_the_damage_is_named(samples):
    evaluation = flanklab.evaluate(flanklab.read(samples / "hobbed-helical.mka"))
    assert {"suspect_undefined_value", "stray_text", "filler_samples"} <= set(codes(evaluation))
    assert not evaluation.incomplete_because


def test_the_burr_is_reported_but_not_graded(samples):
    evaluation = flanklab.evaluate(flanklab.read(samples / "plastic-wheel.mka"))
    assert {"excess_outside_range", "contact_outside_range"} <= set(codes(evaluation))


@pytest.mark.parametrize("stem", ["steel-pinion", "hobbed-helical"])
def test_runout_lies_in_the_gap_after_its_tooth_in_either_numbering(samples, stem):
    measurement = flanklab.read(samples / f"{stem}.mka")
    before, after = ("right", "left")[:: measurement.clockwise_sign]
    gap_width_um = np.roll(measurement.pitch[after].cumulative_um, -1) - measurement.pitch[before].cumulative_um
    assert np.corrcoef(measurement.runout_um, -gap_width_um)[0, 1] > 0.999


@pytest.mark.parametrize("name", ["steel-pinion.mka", "steel-pinion.mew"])
def test_a_file_that_lost_values_to_a_cut_never_passes(samples, name):
    content = (samples / name).read_bytes()
    whole = flanklab.evaluate(flanklab.read(content), class_required=9)
    assert whole.verdict == "pass"
    # What follows the last graded value of a result file is only sizes.
    end = content.index(b"\n32810") - 3 if name.endswith("mew") else len(content) - 12
    line_ends = [match.end() for match in re.finditer(rb"\n(?=\s*[A-Za-z]|\d{5})", content[:end])]
    for length in [*range(0, end, end // 150), *line_ends]:
        try:
            cut = flanklab.evaluate(flanklab.read(content[:length]), class_required=9)
        except flanklab.InputError:
            continue
        assert cut.verdict == "incomplete" or cut == whole, length
