import math
from functools import partial

import numpy as np
import pytest

from flanklab import InputError
from flanklab.meshing.stiffness.compliance import solve_tooth
from flanklab.meshing.stiffness.hertz import STEEL, Material
from flanklab.meshing.stiffness.pair_stiffness import finite_elements, pair_stiffness_n_per_mm_um, tooth_compliances
from flanklab.tools.stiffness.curves import stiffness_curves
from flanklab.tools.stiffness.documents import StiffnessCase
from flanklab.tools.stiffness.load_sharing import mesh_stiffness
from flanklab.tools.stiffness.meshed_teeth import meshed_teeth
from tests.stiffness_cases import REFERENCES, case, deflections, stiffnesses, use_coarse_elements

SHIFTED = case((14, 45), 3, 250, tooth_form="generated", profile_shift=(0.45, -0.1))


@pytest.mark.parametrize(("given", "pair", "tooth_only"), REFERENCES)
def test_the_references_are_met(given, pair, tooth_only):
    point = stiffness_curves(given).pitch_point
    assert (point.pair_n_per_mm_um, point.tooth_only_n_per_mm_um) == pytest.approx((pair, tooth_only), rel=0.02)


@pytest.mark.parametrize("given", [case(), SHIFTED])
@pytest.mark.slow
def test_the_whole_curve_converges_under_refinement_at_any_load(given):
    meshed = meshed_teeth(given)
    roll_mm = np.tile(np.linspace(meshed.start_mm, meshed.end_mm, 31), 3)
    loads = np.repeat([0.01, 150, 1500], 31)
    *coarser, finest = (
        tooth_compliances(
            meshed.pair, meshed.teeth, roll_mm, loads, (STEEL, STEEL), partial(finite_elements, refinement=refinement)
        ).sum(axis=1)
        for refinement in (0.25, 0.5, 1.0, 2.0)
    )
    misses = [np.abs(each / finest - 1) for each in coarser]
    assert misses[0].mean() > 2 * misses[1].mean() > 4 * misses[2].mean()
    assert misses[2].max() < 0.003


def test_swapping_the_gears_mirrors_the_curves():
    forward, backward = (deflections(stiffness_curves(case(teeth))) for teeth in ((20, 30), (30, 20)))
    assert forward == pytest.approx(backward[:, ::-1, ::-1])


def test_load_module_and_modulus_enter_only_as_ratios():
    plain = stiffnesses(stiffness_curves(case()))
    assert stiffnesses(stiffness_curves(case(module_mm=8, load_n_per_mm=600))) == pytest.approx(plain)
    assert stiffnesses(stiffness_curves(case(load_n_per_mm=75, elastic_modulus_gpa=105))) == pytest.approx(plain / 2)


def test_a_wider_bore_stiffens_the_pair_and_hardly_touches_the_teeth():
    usual, wide = (stiffness_curves(case(bore_diameter_mm=(bore, bore))).pitch_point for bore in (14, 22))
    assert wide.pair_n_per_mm_um > 1.1 * usual.pair_n_per_mm_um
    assert wide.tooth_only_n_per_mm_um == pytest.approx(usual.tooth_only_n_per_mm_um, rel=0.02)


def test_the_springs_are_those_of_the_tool_and_another_load_solves_nothing():
    result, pair = stiffness_curves(SHIFTED), meshed_teeth(SHIFTED).pair
    solved, roll_mm = solve_tooth.cache_info().misses, np.array(result.single_pair.roll_mm)
    light, full = pair_stiffness_n_per_mm_um(pair, roll_mm, result.normal_load_n_per_mm * np.array([[0.1], [1]]))
    assert full == pytest.approx(result.single_pair.pair_n_per_mm_um)
    assert (light < full).all()
    assert (pair_stiffness_n_per_mm_um(pair, roll_mm, 26.6, (STEEL, Material(100_000))) < 0.8 * light).all()
    assert solve_tooth.cache_info().misses == solved


@pytest.mark.parametrize("ratio", [1.0, 1.6, 2.3])
def test_equal_springs_have_a_mean_of_the_contact_ratio(ratio):
    mesh = mesh_stiffness(lambda roll, _load: np.full_like(roll, 10), 1, 1 + 4 * ratio, 4, 100)
    assert mesh.mean_n_per_mm_um == pytest.approx(10 * ratio)
    assert mesh.stiffness_n_per_mm_um == pytest.approx(10 * np.array(mesh.pairs_in_contact))


def test_pairs_that_stiffen_under_load_share_it_at_one_approach():
    mesh = mesh_stiffness(lambda roll, load: roll * load**0.04, 8, 14, 4, 100)
    approach = (100 / (8 ** (1 / 0.96) + 12 ** (1 / 0.96))) ** 0.96
    assert mesh.stiffness_n_per_mm_um[0] == pytest.approx(100 / approach, rel=1e-4)


def test_the_standard_s_values_stand_beside_ours_only_within_its_range():
    iso = stiffness_curves(case()).iso_6336
    assert (iso.theoretical_n_per_mm_um, iso.single_n_per_mm_um) == pytest.approx((14.73, 11.49), abs=0.005)
    assert stiffness_curves(case((30, 20))).iso_6336 == stiffness_curves(case((20, 30))).iso_6336
    plastic = stiffness_curves(case(load_n_per_mm=2, elastic_modulus_gpa=3))
    assert (plastic.iso_6336, [each.code for each in plastic.warnings]) == (None, ["outside_iso_range"])


@pytest.mark.parametrize(
    ("given", "code"),
    [
        (case(load_n_per_mm=2000), "beyond_elastic"),
        (case((12, 12), tooth_form="generated", tip_diameter_mm=(27.8, 27.8)), "undercut"),
        (case((60, 60), profile_shift=(1.1, -1.1)), "no_pitch_point"),
    ],
)
def test_a_doubtful_case_is_marked(given, code, monkeypatch):
    use_coarse_elements(monkeypatch)
    result = stiffness_curves(given)
    assert code in [each.code for each in result.warnings]
    assert (result.pitch_point is None) == (code == "no_pitch_point")


@pytest.mark.parametrize("method", ["fe", "network"])
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"teeth": (10, 60)}, "second gear's tip reaches below"),
        ({"teeth": (60, 10)}, "first gear's tip reaches below"),
        ({"dedendum": 0.9}, "strikes"),
        ({"profile_shift": (1.5, 0)}, "pointed"),
        ({"profile_shift": (-0.9, -0.9)}, "cannot mesh"),
        ({"tip_diameter_mm": (41, 41)}, "contact ratio"),
        ({"tip_diameter_mm": (30, None)}, "no involute"),
        ({"centre_distance_mm": 39}, "jam"),
        ({"centre_distance_mm": 400}, "contact ratio"),
        ({"bore_diameter_mm": (34, None)}, "bore must be"),
        ({"root_radius": 0.55}, "fits"),
        ({"load_n_per_mm": 1e5}, "contact strip"),
        ({"load_n_per_mm": 1e4}, "give way"),
    ],
)
def test_an_impossible_pair_is_refused(method, change, cause):
    with pytest.raises(InputError, match=cause):
        stiffness_curves(case(method=method, **change))


@pytest.mark.parametrize(
    "change", [{"load_n_per_mm": -1}, {"load_n_per_mm": math.nan}, {"teeth": [20]}, {"method": "guess"}, {"lod": 1}]
)
def test_a_bad_member_is_refused_by_name(change):
    with pytest.raises(ValueError, match=next(iter(change))):
        StiffnessCase.model_validate(case().model_dump() | change)
