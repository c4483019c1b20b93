import math

import numpy as np
import pytest

from flanklab.meshing.contact_pattern import misaligned
from flanklab.meshing.gear_flanks import GearFlanks, master_pair
from flanklab.meshing.kinematic import kinematic_deviation_um
from flanklab.meshing.loaded import spring_grid
from flanklab.meshing.loaded.tooth_springs import ToothSprings, virtual_spur_pair
from flanklab.meshing.mating_pair import mating_pair
from flanklab.meshing.stiffness.hertz import STEEL
from flanklab.model.part import Part
from flanklab.tools.contact import work_limit
from flanklab.tools.contact.figures import mean_pitch_um
from tests.contact_support import GEAR, MATE, STIFFNESS, contact, error_um
from tests.noise_support import gear_bytes, read_gear

PAIR = mating_pair(Part(**GEAR), Part(**MATE), None)
BASE_RADIUS_MM, COS_ALPHA = PAIR.gear.base_radius_mm, math.cos(math.radians(20))
CONTACT_MODULUS_MPA = 210_000 / (2 * (1 - 0.3**2))
COARSE = {"single_flank": {"samples_per_pitch": 32}}


def force_n(torque_nm, gear=PAIR.gear):
    return 1000 * torque_nm / gear.base_radius_mm


def rough(teeth=24, helix_deg=0, seed=0):
    part = GEAR | COARSE | {"teeth": teeth, "helix_angle_deg": helix_deg}
    return gear_bytes(
        part=part,
        seed=seed,
        add={"helix_crowning_um": 5, "profile_crowning_um": 4},
        runout={"maximum_um": 15},
        **{name: {"random_maximum_um": 6} for name in ("pitch", "profile_slope", "helix_slope")},
    )


def relieved(gear, roll_mm, amount_um):
    diameters_mm = [gear.diameter_mm(roll_mm), gear.diameter_mm(gear.tip_roll_mm)]
    return {"modifications": {"tip_relief": {"diameters_mm": diameters_mm, "amount_um": -amount_um}}}


def long_relief(amount_um):
    length_mm = (PAIR.transverse_contact_ratio - 1) * PAIR.gear.base_pitch_mm
    return {
        key: part | relieved(gear, gear.tip_roll_mm - length_mm, amount_um)
        for key, part, gear in (("part", GEAR, PAIR.gear), ("mate_part", MATE, PAIR.mate))
    }


def test_perfect_spur_teeth_give_way_as_one_spring_or_as_two():
    result = contact(part=GEAR, mate_part=MATE, torque_nm=50)
    one_pair_um = force_n(50) / (STIFFNESS * 20) / COS_ALPHA
    assert error_um(result).min() == pytest.approx(-one_pair_um, abs=1e-6)
    assert error_um(result).max() == pytest.approx(-one_pair_um / 2, abs=1e-6)
    assert set(np.round(result.curves.stiffness_n_per_mm_um, 6)) == {STIFFNESS, 2 * STIFFNESS}


def test_the_pressure_at_the_pitch_point_is_hertzs():
    pressure = contact(part=GEAR, mate_part=MATE, torque_nm=50).pressure
    row = np.abs(np.array(pressure.roll_mm) - PAIR.pitch_point_roll_mm).argmin()
    curvature_per_mm = (1 / 36 + 1 / 60) / math.sin(math.radians(20))
    hertz_mpa = 0.418 * math.sqrt(force_n(50) / 20 * 210_000 * curvature_per_mm)
    assert pressure.pressure_mpa[row] == pytest.approx([hertz_mpa] * len(pressure.face_mm), rel=0.005)


def test_load_draws_contact_past_the_path_by_the_root_of_the_deflection():
    result = contact(part=GEAR, mate_part=MATE, torque_nm=100)
    line_mm, tip_mm = PAIR.line_of_action_mm, PAIR.gear.tip_roll_mm
    # The gap of a tip corner, to the second order in its overrun.
    growth_per_mm = tip_mm * line_mm / (2 * BASE_RADIUS_MM**2 * (line_mm - tip_mm))
    overrun_mm = math.sqrt(force_n(100) / (STIFFNESS * 20) / 1000 / growth_per_mm)
    assert result.load_sharing.roll_mm[-1] - tip_mm == pytest.approx(overrun_mm, abs=PAIR.gear.base_pitch_mm / 128)
    assert "corner_contact" in [each.code for each in result.warnings]


def test_a_whole_overlap_ratio_gives_a_constant_stiffness_and_hertzs_pressure_in_the_normal_section():
    width_mm = math.pi * 3 / math.sin(math.radians(25))
    parts = [each | {"face_width_mm": width_mm, "helix_angle_deg": angle} for each, angle in ((GEAR, 25), (MATE, -25))]
    pair = mating_pair(*(Part(**each) for each in parts), None)
    result = contact(part=parts[0], mate_part=parts[1], torque_nm=0.01)
    load_n_per_mm = force_n(0.01, pair.gear) / (width_mm * pair.transverse_contact_ratio)
    deflection_um = load_n_per_mm / STIFFNESS / math.cos(pair.gear.transverse_pressure_angle_rad)
    assert error_um(result) == pytest.approx(-deflection_um, rel=0.01)
    radii_mm = np.array([pair.start_roll_mm, pair.mate.tip_roll_mm]) / math.cos(pair.gear.base_helix_angle_rad)
    hertz_mpa = math.sqrt(load_n_per_mm * CONTACT_MODULUS_MPA / math.pi * (1 / radii_mm).sum())
    assert result.figures.peak_pressure_mpa == pytest.approx(hertz_mpa, rel=0.01)


@pytest.mark.parametrize("helix_deg", [0, 22])
@pytest.mark.parametrize("flank", ["left", "right"])
@pytest.mark.parametrize("with_mate", [False, True])
def test_it_becomes_the_rigid_curve_as_the_load_vanishes(helix_deg, flank, with_mate):
    gears = {"a": rough(helix_deg=helix_deg), "b": rough(36, -helix_deg, seed=1)}
    gear, mate = (GearFlanks.of(read_gear(each)) for each in gears.values())
    pair = mating_pair(gear.part, mate.part, None) if with_mate else master_pair(gear.part)
    model = misaligned(gear.models[flank], 3)
    rigid_um = kinematic_deviation_um(model, pair, 32, mate.models[flank] if with_mate else None)
    case = {"measurement": "a", "mate": "b" if with_mate else None, "flank": flank, "misalignment_um": 3}
    assert error_um(contact(gears, **case, torque_nm=0)) == pytest.approx(rigid_um, abs=1e-9)
    assert error_um(contact(gears, **case, torque_nm=1e-6)) == pytest.approx(rigid_um, abs=1e-4)
    assert contact(gears, **case, torque_nm=200).curves.kinematic_um == pytest.approx(rigid_um, abs=1e-9)


@pytest.mark.parametrize("helix_deg", [0, -22])
def test_the_pairs_together_carry_the_torque(helix_deg):
    result = contact({"a": rough(helix_deg=helix_deg)}, measurement="a", torque_nm=150)
    shares = np.array(result.load_sharing.mean)
    assert np.bincount(np.arange(len(shares)) % 32, shares) == pytest.approx(1, abs=1e-8)


def test_the_stiffness_is_the_slope_of_force_over_deflection():
    gears = {"a": rough(helix_deg=22)}
    low, high = (contact(gears, measurement="a", torque_nm=torque_nm) for torque_nm in (100, 100.0001))
    gear = read_gear(gears["a"]).part.gear
    further_um = (error_um(low) - error_um(high)) * math.cos(gear.transverse_pressure_angle_rad)
    assert force_n(0.0001, gear) / further_um / 20 == pytest.approx(low.curves.stiffness_n_per_mm_um, rel=0.02)


@pytest.mark.parametrize("amount_um", [10, 20])
def test_a_long_relief_is_quietest_at_the_load_that_it_was_sized_for(amount_um):
    design_nm = amount_um * STIFFNESS * 20 * BASE_RADIUS_MM / 1000
    result = contact(**long_relief(amount_um), sweep={"to_nm": 2 * design_nm, "points": 41})
    assert result.quietest.torque_nm == pytest.approx(design_nm)
    assert not result.quietest.at_end_of_sweep
    assert result.figures.mesh_ripple_um < 0.05 * result.sweep[0].mesh_ripple_um


def test_with_finite_elements_it_is_quietest_near_that_load():
    # Where the relief starts, one pair carries it all.
    springs = ToothSprings(PAIR, (STEEL, STEEL), None)
    at_mm = PAIR.start_roll_mm + PAIR.gear.base_pitch_mm
    amount_um = force_n(180) / 20 / np.interp(at_mm, springs.roll_mm, springs.stiffness_n_per_mm_um(force_n(180)))
    result = contact(**long_relief(amount_um), sweep={"to_nm": 360, "points": 41}, pair_stiffness_n_per_mm_um=None)
    assert result.quietest.torque_nm == pytest.approx(180, rel=0.1)


def test_a_minimum_at_an_end_of_the_sweep_is_marked():
    assert contact(**long_relief(20), sweep={"to_nm": 100}).quietest.at_end_of_sweep
    assert contact(part=GEAR, sweep={"from_nm": 10, "to_nm": 100}).quietest.model_dump() == {
        "torque_nm": 10,
        "figure": "mesh_ripple_um",
        "at_end_of_sweep": True,
    }


@pytest.mark.parametrize(("flank", "face_mm"), [("left", 20), ("right", 0)])
@pytest.mark.parametrize("by", [{"misalignment_um": 30}, {"part": GEAR | {"modifications": {"helix_slope_um": 30}}}])
def test_a_slope_loads_a_spur_gear_as_a_wedge(flank, face_mm, by):
    result = contact(**{"part": GEAR} | by, mate_part=MATE, flank=flank, torque_nm=30)
    assert result.pressure.peak_at.face_mm == face_mm
    assert not np.array(result.pressure.pressure_mpa)[:, 0 if face_mm else -1].any()
    if "misalignment_um" in by:
        deepest_um = math.sqrt(2 * force_n(30) * 30 / (STIFFNESS * 20))
        assert (result.curves.kinematic_um - error_um(result)).max() == pytest.approx(deepest_um / COS_ALPHA, rel=1e-3)


def test_a_crowned_spur_gear_converges_on_the_parabolas_closed_form():
    part = GEAR | {"modifications": {"helix_crowning_um": 20}, "evaluation": {"helix_mm": [0, 20]}}
    exact_um = (3 * force_n(20) / (4 * STIFFNESS) * math.sqrt(20 / 10**2)) ** (2 / 3) / COS_ALPHA
    results = [contact(part=part | {"single_flank": {"samples_per_pitch": n}}, torque_nm=20) for n in (32, 256)]
    coarse, fine = (abs(error_um(each).min() + exact_um) for each in results)
    assert fine < coarse < 0.01
    assert results[1].pressure.peak_at.face_mm == pytest.approx(10)


def test_a_helical_pair_converges_under_refinement():
    part = GEAR | {"helix_angle_deg": 18, "modifications": {"helix_crowning_um": 6, "profile_crowning_um": 5}}
    results = [contact(part=part | {"single_flank": {"samples_per_pitch": n}}, torque_nm=200) for n in (32, 128, 512)]
    coarse, usual, fine = (error_um(each)[:: len(error_um(each)) // 32] for each in results)
    assert np.abs(usual - fine).max() < min(np.abs(coarse - fine).max() / 4, 0.01)
    assert results[1].figures.peak_pressure_mpa == pytest.approx(results[2].figures.peak_pressure_mpa, rel=0.005)


@pytest.mark.parametrize("flank", ["left", "right"])
def test_the_peak_is_on_the_tooth_that_stands_out(flank):
    pitch_um = [0] * 24
    pitch_um[6] = -10 if flank == "left" else 10
    gears = {"a": gear_bytes(part=GEAR | COARSE | {"helix_angle_deg": 20}, pitch={"values_um": pitch_um})}
    assert contact(gears, measurement="a", flank=flank, torque_nm=100).pressure.peak_at.tooth == 7


def test_part_of_a_cycle_is_its_beginning_and_says_so(monkeypatch):
    gears, case = {"a": rough(), "b": rough(28, seed=1)}, {"measurement": "a", "mate": "b", "torque_nm": 100}
    whole = contact(gears, **case)
    monkeypatch.setattr(work_limit, "_MOST_SAMPLES", 32 * 60)
    monkeypatch.setattr(spring_grid, "_LEADS_AT_ONCE", 1)
    part = contact(gears, **case)
    assert (whole.mesh.pitches, part.mesh.pitches, part.mesh.cycle_pitches) == (168, 48, 168)
    assert error_um(part) == pytest.approx(error_um(whole)[: 48 * 32], abs=1e-6)
    assert part.figures.tooth_to_tooth_um <= whole.figures.tooth_to_tooth_um + 1e-6
    assert "part_of_cycle" in [each.code for each in part.warnings]


def test_an_open_curves_drift_is_no_ripple():
    assert np.ptp(mean_pitch_um(np.arange(320.0).reshape(10, 32), closes=False)) == pytest.approx(0)


def test_the_virtual_pair_has_the_contact_ratio_of_iso_6336():
    pair = mating_pair(Part(**GEAR, helix_angle_deg=25), Part(**MATE, helix_angle_deg=-25), None)
    expected = pair.transverse_contact_ratio / math.cos(pair.gear.base_helix_angle_rad) ** 2
    assert virtual_spur_pair(pair).transverse_contact_ratio == pytest.approx(expected, rel=0.01)


def test_the_mean_stiffness_is_near_that_of_iso_6336():
    """Method B: c' = 0.8 · 0.975 cos β / q' and cγα = c' (0.75 εα + 0.25), for solid steel gears."""
    case = {"part": GEAR, "mate_part": MATE, "torque_nm": 100, "pair_stiffness_n_per_mm_um": None}
    result = contact(**case)
    single = 0.8 * 0.975 / (0.04723 + 0.15551 / 24 + 0.25791 / 40)
    assert result.mesh.pair_stiffness_n_per_mm_um == pytest.approx(single, rel=0.1)
    mesh = single * (0.75 * PAIR.transverse_contact_ratio + 0.25)
    assert result.figures.mean_stiffness_n_per_mm_um == pytest.approx(mesh, rel=0.1)


def test_halving_both_moduli_and_the_torque_leaves_the_deflection():
    case = {"part": GEAR, "mate_part": MATE, "pair_stiffness_n_per_mm_um": None}
    soft = {"elastic_modulus_gpa": 105}
    steel, halved = contact(**case, torque_nm=100), contact(**case, torque_nm=50, elasticity=soft, mate_elasticity=soft)
    assert error_um(halved) == pytest.approx(error_um(steel))
    assert halved.figures.peak_pressure_mpa == pytest.approx(steel.figures.peak_pressure_mpa / 2)
