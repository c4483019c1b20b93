import numpy as np
import pytest

from flanklab import Part
from flanklab.inspection.smoothing import cutoff_mm, smoothed
from flanklab.model.ranges import evaluation_range
from flanklab.standards import DIN_3962, ISO_1328_2013
from tests.support import MASTER, RANGED, ROLL_MM, SPUR, SPUR_GEAR, codes, evaluated, helix, profile, value

ISO = {"standard": "iso"}


def values(evaluation, kind, flank="left"):
    return [value(evaluation, f"{kind}_{name}", flank) for name in ("total", "form", "slope", "crowning")]


def test_a_sloped_profile():
    assert values(evaluated(profiles=[profile(lambda roll: 7 + roll / 2)]), "profile") == pytest.approx([6, 0, 6, 0])


def test_a_crowned_profile():
    evaluation = evaluated(profiles=[profile(lambda roll: -5 * ((roll - 12) / 6) ** 2)])
    assert values(evaluation, "profile") == pytest.approx([5, 5, 0, 5])


@pytest.mark.parametrize(("flank", "sign"), [("left", 1), ("right", -1)])
def test_helix_slope_is_over_the_face_and_positive_when_right_handed(flank, sign):
    evaluation = evaluated(helices=[helix(lambda face: face / 2, flank=flank)])
    assert values(evaluation, "helix", flank) == pytest.approx([9, 0, 10 * sign, 0])


def test_the_slope_of_a_cubic_converges_to_its_integral():
    """The least-squares line through x³ on −1…1 has the gradient 3/5."""
    errors = [
        abs(
            value(evaluated(profiles=[profile(lambda roll: ((roll - 12) / 6) ** 3, roll_mm=roll_mm)]), "profile_slope")
            - 1.2
        )
        for roll_mm in (np.linspace(6, 18, samples) for samples in (51, 501, 5001))
    ]
    assert errors[2] < errors[1] / 9 < errors[0] / 81


def test_standard_ranges():
    start_mm = 96 * np.sin(np.radians(20)) - np.sqrt(63**2 - (60 * np.cos(np.radians(20))) ** 2)
    active_mm = SPUR_GEAR.tip_roll_mm - start_mm
    part = Part(**SPUR, master=MASTER)
    din, iso = (evaluation_range(part, "profile", "left", each.recipe) for each in (DIN_3962, ISO_1328_2013))
    assert (din.start_mm, din.length_mm, din.reference_length_mm) == pytest.approx((start_mm, *[0.92 * active_mm] * 2))
    assert (iso.length_mm, iso.reference_length_mm) == pytest.approx((0.95 * active_mm, active_mm))
    assert evaluation_range(Part(**SPUR), "profile", "left", DIN_3962.recipe).start_mm == pytest.approx(
        3.5413, abs=1e-4
    )
    assert evaluation_range(Part(**SPUR | {"face_width_mm": 100}), "helix", "left", DIN_3962.recipe).start_mm == 3


def test_each_flank_may_have_its_own_range():
    part = SPUR | {"evaluation": {"helix_mm": [2, 18], "right": {"helix_mm": [5, 15]}}}
    evaluation = evaluated(part, helices=[helix(lambda face: face, flank=flank) for flank in ("left", "right")])
    assert [value(evaluation, "helix_total", flank) for flank in ("left", "right")] == pytest.approx([16, 10])


def test_excess_beyond_the_range_counts_under_iso_and_warns_under_din():
    burr = [helix(lambda face: 8.0 * (face < 0.5) - 30.0 * (face > 19.5))]
    din, iso = evaluated(helices=burr), evaluated(helices=burr, options=ISO)
    assert values(din, "helix")[:2] == pytest.approx([0, 0])
    assert values(iso, "helix")[:2] == pytest.approx([8, 8])
    assert "excess_outside_range" in codes(din)


def test_the_fillet_is_no_excess():
    assert value(evaluated(profiles=[profile(lambda roll: 50.0 * (roll < 4))], options=ISO), "profile_total") == 0


@pytest.mark.parametrize("filtered", [True, False])
@pytest.mark.parametrize(("shape", "power"), [("linear", 1), ("parabolic", 2)])
def test_design_modifications_are_taken_out_and_their_amounts_reported(shape, power, filtered):
    relief = {"diameters_mm": [SPUR_GEAR.diameter_mm(15), SPUR_GEAR.diameter_mm(19)], "amount_um": -20, "shape": shape}
    modifications = {"profile_crowning_um": 4, "profile_slope_um": 6, "tip_relief": relief}
    modifications |= {"right": {"helix_slope_um": 10, "end_relief": {"length_mm": 4, "amount_um": -9}}}

    def as_drawn(roll):
        return roll / 2 - 4 * ((roll - 12) / 6) ** 2 - 20 * (np.maximum(roll - 15, 0) / 4) ** power

    evaluation = evaluated(
        RANGED | {"modifications": modifications, "tolerance": {"class": 3}},
        profiles=[profile(as_drawn)],
        helices=[helix(lambda face: -face / 2 - 9 * np.maximum(abs(face - 10) - 6, 0) / 4, flank="right")],
        filtered=filtered,
    )
    assert evaluation.verdict == "pass"
    assert values(evaluation, "profile") == pytest.approx([0, 0, 0, 4], abs=1e-9)
    assert values(evaluation, "helix", "right") == pytest.approx([0, 0, 0, 0], abs=1e-9)
    assert value(evaluation, "tip_relief") == pytest.approx(-20)


@pytest.mark.parametrize(
    ("lower_um", "upper_um", "form_um", "verdict"),
    [(4, 40, 0, "pass"), (0, 12, 0, "pass"), (4, 9, 2, "fail"), (-12, 12, 11, "fail")],
)
def test_a_crowning_that_the_limits_ask_for_is_no_form_deviation(lower_um, upper_um, form_um, verdict):
    tolerance = {"class": 5, "limits": {"helix_crowning": {"left": {"lower_um": lower_um, "upper_um": upper_um}}}}
    evaluation = evaluated(SPUR | {"tolerance": tolerance}, helices=[helix(lambda face: -11 * ((face - 10) / 9) ** 2)])
    assert values(evaluation, "helix") == pytest.approx([form_um, form_um, 0, 11])
    assert evaluation.verdict == verdict


def test_twist_is_bottom_minus_top_and_summaries_use_the_middle():
    planes = [profile(lambda roll, face=face: roll * (12 - face) / 12, face_mm=face) for face in (18, 10, 2)]
    evaluation = evaluated(profiles=[*planes, profile(lambda roll: roll / 2, tooth=9)])
    assert value(evaluation, "profile_twist") == pytest.approx(16)
    (summary,) = (each for each in evaluation.summaries if each.name == "profile_slope")
    assert (summary.teeth, summary.mean_um, summary.spread_um) == pytest.approx((2, 4, 4))


@pytest.mark.parametrize(
    ("trace", "verdict"),
    [
        (profile(lambda roll: np.where(abs(roll - 10) < 0.24, np.nan, 0)), "pass"),
        (profile(lambda roll: np.where(abs(roll - 10) < 0.36, np.nan, 0)), "incomplete"),
        (profile(np.zeros_like, roll_mm=ROLL_MM[ROLL_MM < 17.6]), "pass"),
        (profile(np.zeros_like, roll_mm=ROLL_MM[ROLL_MM < 17.2]), "incomplete"),
        (profile(np.zeros_like, roll_mm=ROLL_MM[abs(ROLL_MM - 10) > 0.5]), "incomplete"),
        (profile(np.zeros_like, roll_mm=np.array([6.0, 18.0])), "incomplete"),
        (profile(lambda roll: roll * np.nan), "incomplete"),
    ],
)
def test_a_trace_may_lack_five_percent(trace, verdict):
    assert evaluated(profiles=[trace], options={"class_required": 7}).verdict == verdict


@pytest.mark.parametrize("wavelengths", [0.5, 1, 2, 5])
def test_the_filter_has_the_gaussian_transmission(wavelengths):
    along_mm = np.linspace(0, 30, 6001)
    passed = smoothed(along_mm, np.sin(2 * np.pi * along_mm / wavelengths), 1)
    assert passed[1000:-1000].max() == pytest.approx(0.5 ** (1 / wavelengths**2), abs=0.002)


def test_the_filter_converges_on_uneven_samples():
    def error(samples):
        along_mm = np.sort(np.random.default_rng(0).uniform(0, 10, samples))
        wave = np.sin(2 * np.pi * along_mm)
        return np.std((smoothed(along_mm, wave, 1) - wave / 2)[abs(along_mm - 5) < 4])

    assert error(50_000) < error(5000) / 2 < error(500) / 4


@pytest.mark.parametrize("samples", [5, 40, 3000])
def test_the_filter_does_not_bend_a_line(samples):
    along_mm = np.sort(np.random.default_rng(0).uniform(0, 10, samples))
    np.testing.assert_allclose(smoothed(along_mm, 3 * along_mm - 900, 0.3), 3 * along_mm - 900, atol=1e-4)


def test_only_raw_traces_are_filtered():
    ripple = [helix(lambda face: np.cos(2 * np.pi * face / 0.6))]
    assert (cutoff_mm(18), cutoff_mm(3)) == (0.6, 0.25)
    assert value(evaluated(helices=ripple, filtered=False), "helix_total") == pytest.approx(1, abs=0.01)
    assert value(evaluated(helices=ripple), "helix_total") == pytest.approx(2)
