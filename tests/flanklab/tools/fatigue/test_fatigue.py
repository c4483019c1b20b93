import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import flanklab
from flanklab import InputError
from flanklab.model.sources import Sources
from flanklab.tools.fatigue import formulas
from flanklab.tools.fatigue.tool import TOOL
from tests.service.support import gear

# The book's rig: pitch radii of 50 and 94 mm.
RIG = {
    "module_mm": 4,
    "face_width_mm": 15,
    "gears": [{"teeth": 25}, {"teeth": 47}],
    "torque_nm": 150,
    "speed_rpm": 1500,
}
SOURCES = Sources(part=None, measurement=lambda _name, _part: flanklab.read(gear()))


def estimated(**changes):
    return TOOL.run(RIG | changes, SOURCES)[1]


def codes(result):
    return {warning.code for warning in result.warnings}


def test_the_pressure_is_that_of_hertz_and_of_iso_6336_with_its_factors_at_one():
    result = estimated(elastic_modulus_gpa=206)

    # The standard's ZH for 20° and ZE for steel.
    by_iso_mpa = 2.495 * 189.8 * math.sqrt(3000 / (15 * 100) * (47 / 25 + 1) / (47 / 25))
    assert result.hertz_pressure_mpa == pytest.approx(by_iso_mpa, rel=1e-3)
    assert math.pi / 2 * result.half_width_mm * result.hertz_pressure_mpa == pytest.approx(result.normal_load_n_per_mm)
    assert {"advisory", "assumed_perfect"} <= codes(result)


def test_a_helical_pair_with_whole_overlap_meets_the_iso_form():
    beta_rad = math.radians(20)
    width_mm = 2 * math.pi * 4 / math.sin(beta_rad)
    result = estimated(helix_angle_deg=20, face_width_mm=width_mm, elastic_modulus_gpa=206)

    alpha_rad = math.atan(math.tan(math.radians(20)) / math.cos(beta_rad))
    base_helix_rad = math.atan(math.tan(beta_rad) * math.cos(alpha_rad))
    diameter_mm = 100 / math.cos(beta_rad)
    contact_ratio = result.contact_length_mm * math.cos(base_helix_rad) / width_mm
    zone = math.sqrt(2 * math.cos(base_helix_rad) / (math.cos(alpha_rad) * math.sin(alpha_rad)))
    nominal = math.sqrt(2 * 150e3 / diameter_mm / (width_mm * diameter_mm) * (1 + 25 / 47))
    assert contact_ratio == pytest.approx(1.54, abs=0.01)
    assert result.hertz_pressure_mpa == pytest.approx(zone * 189.8 * nominal / math.sqrt(contact_ratio), rel=1e-3)


@pytest.mark.parametrize(
    ("error_um", "speed", "kp_per_cm"),
    [(14, 10, 0.8 * 10 * math.sqrt(20 * 9 / 2)), (8, 10, 0.8 * 10 * math.sqrt(20 * 4 / 2)), (8, 100, 66), (0, 10, 0)],
)
def test_the_added_load_by_hand(error_um, speed, kp_per_cm):
    assert formulas.added_load_n_per_mm(error_um, speed, 200, 2) == pytest.approx(0.981 * kp_per_cm, rel=1e-3)


def test_the_shear_converges_on_the_sum_of_line_loads_and_peaks_where_the_books_say():
    def summed(loads):
        x = (np.arange(loads) + 0.5) / loads * 2 - 1
        # Flamant: on the axis, half the difference of the two normal stresses under each line load.
        each = np.sqrt(1 - x**2) * 0.5 * (0.5**2 - x**2) / (x**2 + 0.5**2) ** 2 / math.pi
        return each.sum() * 2 / loads

    errors = [abs(summed(loads) - formulas.shear_share(0.5)) for loads in (50, 500, 5000)]
    assert errors[0] > 10 * errors[1] > 100 * errors[2]
    assert (formulas.PEAK_SHEAR_DEPTH, formulas.shear_share(0.786)) == pytest.approx((0.786, 0.300), abs=5e-4)


@given(st.floats(1e-3, 0.3))
def test_the_case_ends_at_the_deeper_of_the_two_crossings(share):
    depth = formulas.least_case_depth(share)

    assert depth > formulas.PEAK_SHEAR_DEPTH
    assert depth * (1 - depth / math.sqrt(1 + depth**2)) == pytest.approx(share, rel=1e-6)


def test_a_strong_core_needs_no_case_and_a_thin_case_is_named():
    assert estimated(core_yield_mpa=900).case_depth_min_mm == 0
    assert "case_too_thin" in codes(estimated(core_yield_mpa=300, case_depth_mm=0.1))


def test_life_spans_the_exponents_and_counts_the_smaller_gears_hours():
    pressure_mpa = estimated().hertz_pressure_mpa
    life = estimated(limit_mpa=pressure_mpa / 2).life
    turned = estimated(gears=RIG["gears"][::-1], torque_nm=282, speed_rpm=1500 * 25 / 47, limit_mpa=pressure_mpa / 2)

    assert (life.cycles_min, life.cycles_max, life.hours_max) == pytest.approx((1e8 / 2**14, 1e8 / 64, 1e8 / 64 / 9e4))
    assert turned.life.hours_max == pytest.approx(life.hours_max)


def test_the_error_comes_from_a_measurement_of_this_very_gear():
    measured = {"gears": [{"teeth": 24, "measurement": "a"}, {"teeth": 47, "base_pitch_error_um": 0}], "module_mm": 3}
    fpe = [each.value_um for each in flanklab.evaluate(flanklab.read(gear())).characteristics if each.symbol == "fpe"]

    result = estimated(**measured)

    assert result.base_pitch_errors_um == (max(fpe), 0)
    assert result.hertz_pressure_mpa > result.nominal_hertz_pressure_mpa
    for name, value in {"module_mm": 4, "helix_angle_deg": 10, "pressure_angle_deg": 25, "face_width_mm": 30}.items():
        with pytest.raises(InputError, match=f"{name} is .* in the measurement, and {value} in the case"):
            estimated(**measured | {name: value})


def test_long_teeth_share_the_load_and_a_slight_helix_changes_nothing():
    long_teeth = {
        "module_mm": 2,
        "gears": [{"teeth": 40, "tip_diameter_mm": 85.2}, {"teeth": 60, "tip_diameter_mm": 125.2}],
    }

    spur, helical = estimated(**long_teeth), estimated(**long_teeth, helix_angle_deg=0.001)

    assert spur.contact_length_mm == 2 * RIG["face_width_mm"]
    assert helical.hertz_pressure_mpa == pytest.approx(spur.hertz_pressure_mpa, rel=1e-4)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"torque_nm": -5}, "torque_nm"),
        ({"torque_nm": 1e7}, "no tooth bears"),
        ({"gears": [{"teeth": 8}, {"teeth": 80}]}, "contact ratio.*undercut takes"),
        ({"gears": [{"teeth": 12, "profile_shift": 1.2}, {"teeth": 47}]}, "point"),
        ({"centre_distance_mm": 148}, "contact ratio"),
        ({"centre_distance_mm": 143}, "centre distance"),
        ({"material": "cheese"}, "material"),
    ],
)
def test_impossible_input_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        estimated(**change)
