"""The figures of a kinematic curve: one turn in even steps, with a whole number of them to a pitch."""

from typing import Literal

import numpy as np

from flanklab.meshing.orders import Evidence, listed_orders
from flanklab.model.curves import RollCurve
from flanklab.model.part import SingleFlankSettings
from flanklab.model.results import FlankRoll
from flanklab.schema import Floats


def analyse_roll(
    kinematic_um: Floats,
    teeth: int,
    settings: SingleFlankSettings,
    origin: Literal["simulated", "measured"] = "simulated",
    *,
    evidence: Evidence = None,
) -> tuple[FlankRoll, RollCurve]:
    """Compute F'i, f'i, the long and short waves, the orders, and d²Θ/dφ² by Gaussian low-pass and by spline."""
    samples = len(kinematic_um)
    spectrum = np.fft.rfft(kinematic_um)
    order = np.arange(len(spectrum), dtype=float)
    weight = np.exp2(-((order / (settings.cutoff_mesh_harmonics * teeth)) ** 2))
    dynamic = np.fft.irfft(-(order**2) * weight * spectrum, samples)
    long_wave_um = _mean_over_a_pitch(kinematic_um, samples // teeth)
    figures = FlankRoll(
        origin=origin,
        total_um=float(np.ptp(kinematic_um)),
        tooth_to_tooth_um=largest_range_within_a_pitch(kinematic_um, teeth),
        long_wave_um=float(np.ptp(long_wave_um)),
        short_wave_um=float(np.ptp(kinematic_um - long_wave_um)),
        dynamic_um_per_rad2=largest_range_within_a_pitch(dynamic, teeth),
        dynamic_spline_um_per_rad2=_spline_dynamic(kinematic_um, teeth, settings.spline_samples_per_pitch),
        orders=listed_orders(2 * np.abs(spectrum[:-1]) / samples, teeth, evidence),
    )
    return figures, RollCurve(
        origin=origin, angle_step_deg=360 / samples, kinematic_um=kinematic_um, dynamic_um_per_rad2=dynamic
    )


def largest_range_within_a_pitch(curve: Floats, teeth: int) -> float:
    """Return the largest range in any window of one pitch, both ends included. The windows grow by doubling."""
    steps = len(curve) // teeth
    highest = lowest = np.concatenate([curve, curve[:steps]])
    window = 1
    while window <= steps:
        growth = min(window, steps + 1 - window)
        highest = np.maximum(highest[:-growth], highest[growth:])
        lowest = np.minimum(lowest[:-growth], lowest[growth:])
        window += growth
    return float((highest - lowest).max())


def _mean_over_a_pitch(curve: Floats, samples_per_pitch: int) -> Floats:
    """Return the centred moving mean over one pitch, by the trapezoidal rule."""
    half = samples_per_pitch // 2
    wrapped = np.concatenate([curve[-half:], curve, curve[:half]])
    area: Floats = np.cumsum(wrapped) - wrapped / 2
    return (area[samples_per_pitch:] - area[:-samples_per_pitch]) / samples_per_pitch


def spline_second_derivative(knots: Floats) -> Floats:
    """Differentiate a periodic cubic spline twice at its knots. Its equations are circulant, so an FFT solves them."""
    step_rad = 2 * np.pi / len(knots)
    cosine = np.cos(step_rad * np.arange(len(knots) // 2 + 1))
    return np.fft.irfft(np.fft.rfft(knots) * (6 / step_rad**2 * (cosine - 1) / (cosine + 2)), len(knots))


def _spline_dynamic(kinematic_um: Floats, teeth: int, knots_per_pitch: int) -> float:
    """Return the largest range of the spline's d²Θ/dφ², linear between knots, from a pitch point to the next."""
    knots_um = kinematic_um[:: len(kinematic_um) // (teeth * knots_per_pitch)]
    curvature = spline_second_derivative(knots_um)
    windows = np.arange(knots_per_pitch + 1)[:, None] + np.arange(0, len(curvature), knots_per_pitch)
    return float(np.ptp(curvature.take(windows, mode="wrap"), axis=0).max())
