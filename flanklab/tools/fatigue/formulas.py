"""From pitch error to added load, from load to pressure and shear, and from pressure to life."""

import math

import numpy as np

from flanklab.schema import Floats

REFERENCE_CYCLES = 1e8
LIFE_EXPONENTS = (6, 14)
# This is in half-widths. Its square is the root of x² + x = 1, where the shear's slope is zero.
PEAK_SHEAR_DEPTH = math.sqrt((math.sqrt(5) - 1) / 2)
_N_PER_MM_IN_KP_PER_CM = 0.980665


def added_load_n_per_mm(error_um: float, speed_m_per_s: float, centre_distance_mm: float, ratio: float) -> float:
    """Return the tangential load that both gears' combined base pitch error adds, 0.8 v √(a Δ′ / i), for i ≥ 1."""
    beyond_oil_um = error_um - min(error_um / 2, 5)
    by_speed_kp_per_cm = 0.8 * speed_m_per_s * math.sqrt(centre_distance_mm / 10 * beyond_oil_um / ratio)
    # No blow is harder than the force that bends the teeth by the whole error.
    return min(by_speed_kp_per_cm, 16.5 * beyond_oil_um) * _N_PER_MM_IN_KP_PER_CM


def hertz_strip(load_n_per_mm: float, curvature_per_mm: float, modulus_mpa: float) -> tuple[float, float]:
    """Return Hertz's peak pressure in MPa and half-width in mm, for two bodies of one material with ν = 0.3."""
    pressure_mpa = math.sqrt(0.175 * modulus_mpa * load_n_per_mm * curvature_per_mm)
    return pressure_mpa, 2 * load_n_per_mm / (math.pi * pressure_mpa)


def shear_share(depth: Floats | float) -> Floats:
    """Return principal shear over peak pressure at s half-widths down: s (1 − s / √(1 + s²)), without cancelling."""
    root = np.hypot(1, depth)
    return np.asarray(depth / (root * (root + depth)))


def least_case_depth(allowed_share: float) -> float:
    """Return the depth in half-widths below which the shear stays under this share of the peak pressure, or 0."""
    from scipy.optimize import brentq

    if shear_share(PEAK_SHEAR_DEPTH) <= allowed_share:
        return 0.0
    return float(brentq(lambda depth: shear_share(depth) - allowed_share, PEAK_SHEAR_DEPTH, 1 / allowed_share))


def life_cycles(pressure_mpa: float, limit_mpa: float) -> tuple[float, float]:
    """Return the shorter and the longer life by N = 10⁸ (limit / p)^q, for q = 6 and q = 14."""
    shorter, longer = sorted(REFERENCE_CYCLES * (limit_mpa / pressure_mpa) ** each for each in LIFE_EXPONENTS)
    return shorter, longer
